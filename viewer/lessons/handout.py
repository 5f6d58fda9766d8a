"""A lesson's handout: one HTML page that needs no program and no network."""

import base64
import html
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

from viewer.lessons.lesson import Lesson, Page, PagePosition
from viewer.lessons.records import Question, Task
from viewer.notation import captions, mathml
from viewer.render.palette import THEMES
from viewer.resources import ASSETS

SUFFIX = ".html"

_CONTENT_SECURITY_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"
_CHOICE_LETTERS = "ABCDEFGHI"


class HandoutRequest(NamedTuple):
    """A request to write a lesson's handout to a file."""

    lesson: Lesson
    path: Path


class Figure(NamedTuple):
    """A page's illustration, as WebP data. One that has an animated clip also has a still picture, for printing."""

    still: bytes
    clip: bytes = b""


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


def _figure_html(figure: Figure, description: str) -> str:
    """Return a figure's <img> elements: one picture, or a clip for the screen and a still for paper."""
    if not figure.clip:
        return _image_html(figure.still, "picture", description)
    return _image_html(figure.clip, "clip", f"{description}, moving") + _image_html(figure.still, "still", description)


def _question_html(lesson: Lesson, question: Question) -> tuple[str, str]:
    """Return the HTML of a question with any choices, and the HTML of its answer with the explanations."""
    prompt = f"<p><b>Question.</b> {_caption_html(lesson, question.ask)}</p>"
    if question.is_typed:
        right_answer = question.right_answer
        return prompt, f"<p><b>{right_answer.number:g}.</b> {_caption_html(lesson, right_answer.why)}</p>"
    choices = []
    explanations: list[str] = []
    for letter, answer in zip(_CHOICE_LETTERS, question.answers, strict=False):
        choices.append(f"<li>{_caption_html(lesson, answer.text)}</li>")
        why = _caption_html(lesson, answer.why)
        if answer.right:
            explanations.insert(0, f"<p><b>{letter} is right.</b> {why}</p>")
        else:
            explanations.append(f"<p><b>{letter}:</b> {why}</p>")
    return f"{prompt}<ol>{''.join(choices)}</ol>", "".join(explanations)


def _task_html(lesson: Lesson, task: Task) -> tuple[str, str]:
    """Return the HTML of what a task asks for, and the HTML of what is said when the task is done."""
    prompt = f"<p><b>Your turn:</b> {_caption_html(lesson, task.ask)}</p>"
    return prompt, f"<p>{_caption_html(lesson, task.done)}</p>"


def _collapsed_html(title: str, content: str) -> str:
    """Wrap HTML in a <details> element, which hides it until its title is clicked."""
    return f"<details><summary>{title}</summary>{content}</details>"


def _page_html(lesson: Lesson, page: Page, figure: Figure | None, figure_description: str) -> tuple[str, str]:
    """Return the HTML of one page of a lesson, and the HTML of its answer alone, which is "" if it asks nothing."""
    record = page.record
    parts = []
    if figure:
        parts.append(_figure_html(figure, figure_description))
    parts.append(f"<p>{_caption_html(lesson, record.text)}</p>")
    if record.formula:
        parts.append(mathml.from_markup(record.formula))
    answer = ""
    if activity := record.question or record.task:
        if isinstance(activity, Question):
            prompt, answer = _question_html(lesson, activity)
        else:
            prompt, answer = _task_html(lesson, activity)
        hint = _collapsed_html("Hint", f"<p>{_caption_html(lesson, activity.hint)}</p>") if activity.hint else ""
        parts.append(f"<div class='ask'>{prompt}{hint}{_collapsed_html('Answer', answer)}</div>")
    return f"<div class='page'>{''.join(parts)}</div>", answer


def _stylesheet() -> str:
    """Return the handout's CSS, with a class for each colour that a caption can name."""
    colour_rules = []
    for name, colour in THEMES["light"].markup_colours.items():
        hex_digits = "".join(f"{round(255 * channel):02x}" for channel in colour)
        colour_rules.append(f".{name} {{ color: #{hex_digits}; }}")
    return (ASSETS / "handout.css").read_text(encoding="utf-8") + "\n".join(colour_rules)


def html_document(lesson: Lesson, figures: Mapping[PagePosition, Figure]) -> str:
    """Return a lesson's whole handout as HTML, with the figures embedded and the speaker's notes left out.

    Answers are collapsed on screen. On paper, where nothing can be expanded, they are on the last sheet.
    """
    title = html.escape(lesson.title)
    sections = [f"<h1>{title}</h1><p class='summary'>{html.escape(lesson.summary)}</p>"]
    answer_key = []
    for step_index, step in enumerate(lesson.steps):
        heading = f"<h2>Step {step_index + 1}</h2>"
        sections.append(heading)
        for reveal_index, page in enumerate(step.pages):
            figure = figures.get((step_index, reveal_index))
            content, answer = _page_html(lesson, page, figure, f"The picture of step {step_index + 1}")
            sections.append(content)
            if answer:
                answer_key.append(heading + answer)
    if lesson.recap:
        items = "".join(f"<li>{_caption_html(lesson, line)}</li>" for line in lesson.recap)
        sections.append(f"<h2>What you learned</h2><ul>{items}</ul>")
    if answer_key:
        sections.append(f"<div class='key'><h1>Answers</h1>{''.join(answer_key)}</div>")
    head = (
        f'<meta charset="utf-8"><meta http-equiv="Content-Security-Policy" content="{_CONTENT_SECURITY_POLICY}">'
        f'<meta name="viewport" content="width=device-width"><title>{title}</title><style>{_stylesheet()}</style>'
    )
    return "\n".join(["<!doctype html>", f"<html><head>{head}</head><body>", *sections, "</body></html>\n"])
