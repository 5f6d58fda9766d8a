"""Reading and answering a handout in Chromium."""

import json
import os

import pytest

from tests.browser import CHROMIUM, Browser
from viewer.errors import InputError
from viewer.lessons import handout, lesson_file, typed_answers
from viewer.lessons.records import Answer, Question

pytestmark = [pytest.mark.slow, pytest.mark.skipif(not CHROMIUM or os.name != "posix", reason="needs Chromium")]

MARKUP = "</template></script><img src=x onerror=alert(1)>"
LESSON = f"""
version = 3
title = "Products"
[[step]]
text = "First."
question.ask = "Which?"
question.answers = [{{ text = "One", why = "{MARKUP}" }}, {{ text = "Two", right = true, why = "Because two." }}]
[[step.reveal]]
text = "So it was two."
question.ask = "What is the k part?"
question.unit = "k"
question.answers = [{{ number = 14, right = true, why = "Seven twos." }}, {{ number = -14, why = "Mind the sign." }}]
[[step.reveal]]
text = "So it was fourteen."
[[step]]
text = "Last."
further = true
"""
TYPED = [
    "14",
    "14k",
    "14 k",
    "-1+0k",
    "−1/2",
    "0,5",
    "1e-3",
    "cos 60",
    "cos60°",
    "COS(60)",
    "sin(pi/6)",
    "cos -60",
    "tan 1 rad",
    "2 cos 60",
    "cos 60 + k sin 0",
    "sqrt(2)/2",
    "3pi/4",
    "2π",
    "90°",
    "90 degrees",
    "2 s",
    "2^3",
    "-2^2",
    "2**-1",
    "i²",
    "ij",
    "ji",
    "ijk",
    "2(3+4)k",
    "1/k",
    "14j",
    "1+k",
    "1 - 3",
    "1/0",
    "1 2",
    "(1",
    "cos",
    "cos()",
    "fourteen",
    "1+",
    "nan",
    "constructor",
    "<b>",
]


@pytest.fixture(scope="module")
def browser(tmp_path_factory):
    browser = Browser(tmp_path_factory.mktemp("profile"))
    yield browser
    browser.close()


@pytest.fixture
def path(write, browser):
    lesson = lesson_file.read(write(LESSON, "a.toml"))
    yield write(handout.html_document(lesson, handout.Figures({}, {})), "a.html")
    assert not browser.problems


def submit(browser, text):
    """Type over what is in the focused box and press Enter. Return the text that can then be seen."""
    browser.evaluate("document.activeElement.select()")
    browser.send("Input.insertText", text=text)
    browser.press("Enter")
    return browser.text


def test_questions_are_answered_by_keyboard_and_only_a_right_answer_unfolds_the_step(browser, path):
    browser.open(path)
    assert "Step 2 Going further" in browser.text
    browser.press("Tab", "Enter")
    assert f"Wrong. {MARKUP}" in browser.text
    assert "two" not in browser.text
    browser.press("Tab", " ")
    assert "Correct. Because two." in browser.text
    assert "So it was two." in browser.text
    browser.press("Tab", "Tab", "Tab")
    assert "Wrong. Mind the sign." in submit(browser, "-14k")
    assert "Try again." in submit(browser, "14j")
    assert "That is not a number" in submit(browser, MARKUP)
    assert "fourteen" not in browser.text
    assert "Correct. Seven twos." in submit(browser, "28k cos 60")
    assert "So it was fourteen." in browser.text
    assert "is not a number" not in browser.text


def test_showing_the_answer_unfolds_the_step(browser, path):
    browser.open(path)
    browser.evaluate(
        "new Promise(done => { const answer = document.querySelector('.answer');"
        "answer.addEventListener('toggle', () => done()); answer.firstChild.click(); })"
    )
    assert "So it was two." in browser.text
    assert "fourteen" not in browser.text


def test_the_page_reads_typed_answers_as_the_window_does(browser, path):
    browser.open(path)
    question = Question("?", (Answer("Yes.", number=14, right=True),), unit="k")
    for text in TYPED:
        try:
            expected = typed_answers.number_in(text, question)
        except InputError:
            expected = "SyntaxError"
        in_page = browser.evaluate(f"try {{ numberIn({json.dumps(text)}, 'k') }} catch (error) {{ error.name }}")
        assert in_page == pytest.approx(expected), text


def test_with_scripts_off_the_answer_can_be_unfolded(browser, path):
    browser.open(path, scripts=False)
    assert "One\nTwo" in browser.text
    assert "two" not in browser.text
    browser.press("Tab", "Enter")
    assert "The answer is B (Two). Because two." in browser.text


def test_on_paper_each_answer_is_on_a_later_sheet_than_its_question(browser, path):
    browser.open(path, media="print")
    lesson, first_sheet, second_sheet = browser.text.split("Answers, part")
    assert "Which?" in lesson
    assert "two" not in lesson
    assert all(text in first_sheet for text in ("Because two.", "So it was two.", "What is the k part?"))
    assert "14" not in first_sheet
    assert all(text in second_sheet for text in ("The answer is 14.", "So it was fourteen."))
