"""A lesson's handout: one HTML page that needs no program and no network."""

import base64
import hashlib
import html
import itertools
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

from viewer.lessons import tasks
from viewer.lessons.lesson import Lesson, PagePosition
from viewer.lessons.records import Answer, Question
from viewer.notation import captions, mathml
from viewer.render.palette import THEMES
from viewer.resources import ASSETS

SUFFIX = ".html"

_FURTHER_MARK = "<span class='further'>Going further: optional</span>"
_CHOICE_LETTERS = "ABCDEFGHI"


class HandoutRequest(NamedTuple):
    """A request to write a lesson's handout to a file."""

    lesson: Lesson
    path: Path


class Figure(NamedTuple):
    """An illustration, as WebP data. One that has an animated clip also has a still picture, for printing."""

    description: str
    """What it shows, as plain text, for someone who cannot see it."""
    still: bytes
    clip: bytes = b""


class Figures(NamedTuple):
    """All of a handout's illustrations, by the positions of their pages."""

    pages: Mapping[PagePosition, Figure]
    solutions: Mapping[PagePosition, Figure]


def _caption_html(lesson: Lesson, text: str) -> str:
    """Convert caption text to escaped HTML, with its marked words in bold and in colour."""
    parts = []
    for words, colour_name in captions.styled_runs(text, lesson.has_markup):
        escaped = html.escape(words)
        parts.append(f"<b class='{colour_name}'>{escaped}</b>" if colour_name else escaped)
    return "".join(parts)


def _image_html(webp: bytes, css_class: str, description: str) -> str:
    """Return an <img> element with the WebP image embedded in it."""
    source = f"data:image/webp;base64,{base64.b64encode(webp).decode()}"
    return f"<img class='{css_class}' alt='{html.escape(description)}' src='{source}'>"


def _figure_html(figure: Figure | None, on_paper: bool) -> str:
    """Return a figure's <img> elements: one picture, or a clip and a still, of which the stylesheet shows one."""
    if figure is None:
        return ""
    if on_paper or not figure.clip:
        return _image_html(figure.still, "picture", figure.description)
    return _image_html(figure.clip, "clip", figure.description) + _image_html(figure.still, "still", figure.description)


def _folded_html(css_class: str, title: str, content: str) -> str:
    """Wrap HTML in a <details> element, which hides it until its title is clicked."""
    return f"<details class='{css_class}'><summary>{title}</summary>{content}</details>"


def _prompt_html(lesson: Lesson, question: Question) -> str:
    """Return the HTML of what a question asks, with its choices or with a line on which to write a number."""
    prompt = f"<p><b>Question.</b> {_caption_html(lesson, question.ask)}</p>"
    if question.is_typed:
        return f"{prompt}<p class='blank'>Your answer:</p>"
    choices = "".join(f"<li>{_caption_html(lesson, answer.text)}</li>" for answer in question.answers)
    return f"{prompt}<ol>{choices}</ol>"


def _reason_template(lesson: Lesson, answer: Answer) -> str:
    """Return a <template> of what the script shows to a learner who gives this answer."""
    attributes = "" if answer.number is None else f" data-number='{answer.number!r}'"
    if answer.right:
        attributes += " data-right"
    verdict = "✓ Correct." if answer.right else "✗ Wrong."
    return f"<template{attributes}><b>{verdict}</b> {_caption_html(lesson, answer.why)}</template>"


def _question_html(lesson: Lesson, question: Question) -> str:
    """Return the HTML of a question, with all that the script needs to judge an answer to it."""
    answers, attributes = question.answers, ""
    if question.is_typed:
        listed = [answer for answer in answers if answer.number is not None]
        answers = (*listed, tasks.matching_answer(question, None))
        attributes = f" data-within='{question.within!r}' data-unit='{question.unit}'"
    reasons = "".join(_reason_template(lesson, answer) for answer in answers)
    feedback = "<p class='feedback' role='status'></p>"
    return f"<div class='question'{attributes}>{_prompt_html(lesson, question)}{feedback}{reasons}</div>"


def _explanations_html(lesson: Lesson, question: Question) -> str:
    """Return the HTML of a question's right answer and its reason, and then of why each other answer is wrong."""
    explanations: list[str] = []
    for letter, answer in zip(_CHOICE_LETTERS, question.answers, strict=False):
        if not question.is_typed:
            name = f"{letter} ({_caption_html(lesson, answer.text)})"
        elif answer.number is not None:
            name = f"{answer.number:g}"
        else:
            continue
        why = _caption_html(lesson, answer.why)
        if answer.right:
            explanations.insert(0, f"<p><b>The answer is {name}.</b> {why}</p>")
        else:
            explanations.append(f"<p><b>Not {name}:</b> {why}</p>")
    return "".join(explanations)


def _answer_html(lesson: Lesson, figures: Figures, position: PagePosition, on_paper: bool) -> str:
    """Return the HTML of the answer to a page's question, or of its task's solution and conclusion."""
    step_index, reveal_index = position
    record = lesson.steps[step_index].pages[reveal_index].record
    if record.question:
        return _explanations_html(lesson, record.question)
    assert record.task
    return _figure_html(figures.solutions.get(position), on_paper) + f"<p>{_caption_html(lesson, record.task.done)}</p>"


def _page_html(lesson: Lesson, figures: Figures, position: PagePosition, on_paper: bool) -> str:
    """Return the HTML of one page of a lesson. Unless it is only for paper, it has its hint and answer, folded away."""
    step_index, reveal_index = position
    record = lesson.steps[step_index].pages[reveal_index].record
    parts = [_figure_html(figures.pages.get(position), on_paper), f"<p>{_caption_html(lesson, record.text)}</p>"]
    if record.formula:
        parts.append(mathml.from_markup(record.formula))
    activity = record.question or record.task
    if activity:
        if isinstance(activity, Question):
            box = _prompt_html(lesson, activity) if on_paper else _question_html(lesson, activity)
        else:
            box = f"<p><b>Think how you would do this:</b> {_caption_html(lesson, activity.ask)}</p>"
        if not on_paper:
            if activity.hint:
                box += _folded_html("hint", "Hint", f"<p>{_caption_html(lesson, activity.hint)}</p>")
            title = "Show the solution" if position in figures.solutions else "Show the answer"
            box += _folded_html("answer", title, _answer_html(lesson, figures, position, on_paper))
        parts.append(f"<div class='ask'>{box}</div>")
    return f"<div class='page'>{''.join(parts)}</div>"


def _page_groups(lesson: Lesson, step_index: int) -> list[list[PagePosition]]:
    """Split a step's pages after each question or task. The last group, which may be empty, asks nothing."""
    groups: list[list[PagePosition]] = [[]]
    for reveal_index, page in enumerate(lesson.steps[step_index].pages):
        groups[-1].append((step_index, reveal_index))
        if page.record.question or page.record.task:
            groups.append([])
    return groups


def _heading_html(lesson: Lesson, step_index: int) -> str:
    """Return a step's heading, which says if the step goes further."""
    mark = f" {_FURTHER_MARK}" if lesson.steps[step_index].goes_further else ""
    return f"<h2>Step {step_index + 1}{mark}</h2>"


def _step_html(lesson: Lesson, figures: Figures, step_index: int) -> str:
    """Return the HTML of a step. Whatever follows a question or task is folded away, since it may hold the answer."""
    content = ""
    for group in reversed(_page_groups(lesson, step_index)):
        if content:
            content = _folded_html("rest", "The rest of this step (may give the answer away)", content)
            content += "<p class='continued'>This step continues on the answer sheet.</p>"
        content = "".join(_page_html(lesson, figures, position, on_paper=False) for position in group) + content
    return f"<section>{_heading_html(lesson, step_index)}{content}</section>"


def _answer_sheets_html(lesson: Lesson, figures: Figures) -> str:
    """Return the sheets that are only printed: each answer, and the pages that follow it in its step.

    If those pages ask something more, its answer is on the next sheet.
    """
    sheets: dict[int, str] = {}
    for step_index in range(len(lesson.steps)):
        groups = _page_groups(lesson, step_index)
        for sheet_index, (asking, following) in enumerate(itertools.pairwise(groups)):
            answer = _answer_html(lesson, figures, asking[-1], on_paper=True)
            entry = f"<div class='page'>{_heading_html(lesson, step_index)}{answer}</div>"
            entry += "".join(_page_html(lesson, figures, position, on_paper=True) for position in following)
            sheets[sheet_index] = sheets.get(sheet_index, "") + entry
    parts = []
    for sheet_index, entries in sheets.items():
        title = f"Answers, part {sheet_index + 1}" if len(sheets) > 1 else "Answers"
        parts.append(f"<div class='key'><h1>{title}</h1>{entries}</div>")
    return "".join(parts)


def _stylesheet() -> str:
    """Return the handout's CSS, with a class for each colour that a caption can name."""
    colour_rules = []
    for name, colour in THEMES["light"].markup_colours.items():
        hex_digits = "".join(f"{round(255 * channel):02x}" for channel in colour)
        colour_rules.append(f".{name} {{ color: #{hex_digits}; }}")
    return (ASSETS / "handout.css").read_text(encoding="utf-8") + "\n".join(colour_rules)


def _hash_source(text: str) -> str:
    """Return the source by which a content security policy allows an inline element with exactly this text."""
    return f"'sha256-{base64.b64encode(hashlib.sha256(text.encode()).digest()).decode()}'"


def html_document(lesson: Lesson, figures: Figures) -> str:
    """Return a lesson's whole handout as HTML, with the figures embedded and the speaker's notes left out.

    The script is the same for every lesson, and the page's content security policy allows no other.
    """
    title = html.escape(lesson.title)
    sections = [f"<h1>{title}</h1><p class='summary'>{html.escape(lesson.summary)}</p>"]
    if lesson.goes_further:
        sections.append(f"<p>{_FURTHER_MARK}</p>")
    sections += [_step_html(lesson, figures, step_index) for step_index in range(len(lesson.steps))]
    if lesson.recap:
        items = "".join(f"<li>{_caption_html(lesson, line)}</li>" for line in lesson.recap)
        sections.append(f"<h2>What you learned</h2><ul>{items}</ul>")
    sections.append(_answer_sheets_html(lesson, figures))
    stylesheet, script = _stylesheet(), (ASSETS / "handout.js").read_text(encoding="utf-8")
    policy = (
        "default-src 'none'; base-uri 'none'; form-action 'none'; img-src data:; "
        f"style-src {_hash_source(stylesheet)}; script-src {_hash_source(script)}"
    )
    head = (
        f'<meta charset="utf-8"><meta http-equiv="Content-Security-Policy" content="{policy}">'
        f'<meta name="viewport" content="width=device-width"><title>{title}</title><style>{stylesheet}</style>'
    )
    ending = f"<script>{script}</script></body></html>\n"
    return "\n".join(["<!doctype html>", f"<html><head>{head}</head><body>", *sections, ending])
