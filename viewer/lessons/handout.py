"""A lesson as one web page that needs no program and no network."""

import base64
import html
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

from viewer.lessons.lesson import Lesson, Page
from viewer.lessons.records import Question, Task
from viewer.lessons.running import Place
from viewer.notation import captions, mathml
from viewer.render.palette import THEMES
from viewer.resources import ASSETS

SUFFIX = ".html"

_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"


class Handout(NamedTuple):
    """One to be made."""

    lesson: Lesson
    path: Path


class Figure(NamedTuple):
    """WebP files. A clip has a still too, for paper."""

    still: bytes
    clip: bytes = b""


def _words(lesson: Lesson, text: str) -> str:
    runs = ((html.escape(words), ink) for words, ink in captions.runs(text, lesson.is_marked))
    return "".join(f"<b class='{ink}'>{words}</b>" if ink else words for words, ink in runs)


def _image(data: bytes, kind: str, description: str) -> str:
    source = f"data:image/webp;base64,{base64.b64encode(data).decode()}"
    return f"<img class='{kind}' alt='{html.escape(description)}' src='{source}'>"


def _figure(figure: Figure, name: str) -> str:
    if figure.clip:
        return _image(figure.clip, "clip", f"{name}, moving") + _image(figure.still, "still", name)
    return _image(figure.still, "picture", name)


def _question(lesson: Lesson, question: Question) -> tuple[str, str]:
    """What is asked, and its answer."""
    asked, right = f"<p><b>Question.</b> {_words(lesson, question.ask)}</p>", question.right
    if question.is_typed:
        return asked, f"<p><b>{right.number:g}.</b> {_words(lesson, right.why)}</p>"
    choices = "".join(f"<li>{_words(lesson, answer.text)}</li>" for answer in question.answers)
    lettered = sorted(zip("ABCDEFGHI", question.answers, strict=False), key=lambda pair: not pair[1].right)
    reasons = (
        f"<p><b>{letter}{' is right.' if one.right else ':'}</b> {_words(lesson, one.why)}</p>"
        for letter, one in lettered
    )
    return f"{asked}<ol>{choices}</ol>", "".join(reasons)


def _task(lesson: Lesson, task: Task) -> tuple[str, str]:
    return f"<p><b>Your turn:</b> {_words(lesson, task.ask)}</p>", f"<p>{_words(lesson, task.done)}</p>"


def _folded(title: str, content: str) -> str:
    return f"<details><summary>{title}</summary>{content}</details>"


def _page(lesson: Lesson, page: Page, figure: Figure | None, name: str) -> tuple[str, str]:
    """Its HTML, and that of its answer alone."""
    record, answer = page.record, ""
    parts = [_figure(figure, name) if figure else "", f"<p>{_words(lesson, record.text)}</p>"]
    if record.formula:
        parts.append(mathml.of(record.formula))
    if activity := record.question or record.task:
        asked, answer = _question(lesson, activity) if isinstance(activity, Question) else _task(lesson, activity)
        hint = _folded("Hint", f"<p>{_words(lesson, activity.hint)}</p>") if activity.hint else ""
        parts.append(f"<div class='ask'>{asked}{hint}{_folded('Answer', answer)}</div>")
    return f"<div class='page'>{''.join(parts)}</div>", answer


def _style() -> str:
    inks = THEMES["light"].inks.items()
    colours = (f".{name} {{ color: #{''.join(f'{round(255 * part):02x}' for part in ink)}; }}" for name, ink in inks)
    return (ASSETS / "handout.css").read_text(encoding="utf-8") + "\n".join(colours)


def page_of(lesson: Lesson, figures: Mapping[Place, Figure]) -> str:
    """Speaker's notes are left out. On paper, where nothing unfolds, the answers are on the last sheet."""
    title = html.escape(lesson.title)
    body, key = [f"<h1>{title}</h1><p class='summary'>{html.escape(lesson.summary)}</p>"], []
    for index, step in enumerate(lesson.steps):
        body.append(f"<h2>Step {index + 1}</h2>")
        for reveal, page in enumerate(step.pages):
            content, answer = _page(lesson, page, figures.get((index, reveal)), f"The picture of step {index + 1}")
            body.append(content)
            key += [f"<h2>Step {index + 1}</h2>{answer}"] * bool(answer)
    if lesson.recap:
        body.append(
            f"<h2>What you learned</h2><ul>{''.join(f'<li>{_words(lesson, line)}</li>' for line in lesson.recap)}</ul>"
        )
    if key:
        body.append(f"<div class='key'><h1>Answers</h1>{''.join(key)}</div>")
    head = (
        f'<meta charset="utf-8"><meta http-equiv="Content-Security-Policy" content="{_POLICY}">'
        f'<meta name="viewport" content="width=device-width"><title>{title}</title><style>{_style()}</style>'
    )
    return "\n".join(["<!doctype html>", f"<html><head>{head}</head><body>", *body, "</body></html>\n"])
