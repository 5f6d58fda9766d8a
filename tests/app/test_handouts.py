"""Exporting a lesson as an HTML handout."""

import base64
import io
from html.parser import HTMLParser

import numpy as np
import pytest
from PIL import Image

from tests.needs import run_program
from viewer.lessons import lesson_file, running

pytestmark = pytest.mark.slow

HTML_LIKE_TEXT = "<script>alert(1)</script> & 'x' \"y\""
LESSON = f"""
version = 2
title = '''{HTML_LIKE_TEXT} '''
recap = ['''{HTML_LIKE_TEXT} ''']
[[step]]
text = '''{{blue|{HTML_LIKE_TEXT}}}'''
formula = '''\\frac{{<img src=x>}}{{2}}'''
notes = "Only for me."
keys = [{{ t = 0, euler = [0, 0, 0] }}, {{ t = 0.5, euler = [90, 0, 0] }}]
play = "keys"
question.ask = '''{HTML_LIKE_TEXT} '''
question.answers = [{{ text = "One", why = "Not one." }}, {{ text = "Two", right = true, why = "Because two." }}]
[[step.reveal]]
text = "More words."
[[step]]
text = "A still."
"""


class ParsedHtml(HTMLParser):
    """A document's `tags` with their attributes, and its `texts` with the class or tag of each enclosing element."""

    def __init__(self, text):
        super().__init__()
        self.tags = []
        self.texts = []
        self.open_elements = []
        self.feed(text)

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))
        if tag not in ("meta", "img"):
            self.open_elements.append(dict(attributes).get("class") or tag)

    def handle_endtag(self, tag):
        self.open_elements.pop()

    def handle_data(self, data):
        self.texts.append((data, tuple(self.open_elements)))


@pytest.mark.usefixtures("gl")
def test_a_handout_is_self_contained_collapses_its_answers_and_escapes_text(write, tmp_path):
    result = run_program("render", "--lesson", write(LESSON, "a.toml"), "-o", tmp_path / "a.html")
    assert result.returncode == 0, result.stderr
    page = ParsedHtml((tmp_path / "a.html").read_text(encoding="utf-8"))
    assert not page.open_elements
    assert not {"script", "link", "a"} & {tag for tag, _ in page.tags}
    assert sum(HTML_LIKE_TEXT in text for text, _ in page.texts) == 5
    assert not any("Only for me" in text for text, _ in page.texts)
    assert all({"details", "key"} & set(enclosing) for text, enclosing in page.texts if "Because two" in text)
    sources = [
        attributes["src"].removeprefix("data:image/webp;base64,") for tag, attributes in page.tags if tag == "img"
    ]
    images = [Image.open(io.BytesIO(base64.b64decode(source, validate=True))) for source in sources]
    assert [image.n_frames for image in images] == [5, 1, 1]
    assert all(np.asarray(image.convert("L")).std() > 5 for image in images)


def test_a_handout_needs_a_lesson(cli, tmp_path):
    _, _, errors = cli("render", "-o", tmp_path / "a.html")
    assert "--lesson" in errors


def test_the_lesson_bars_handout_button_writes_a_handout(user, write, tmp_path):
    from viewer.app.export_runner import ExportRunner

    running.start(user.lab, lesson_file.read(write(LESSON, "a.toml")))
    user.settle()
    user.click("handout")
    user.type("file name", tmp_path / "out")
    runner = ExportRunner()
    while user.ui.render_request:
        runner.update(user.ui)
    assert "Because two." in (tmp_path / "out.html").read_text(encoding="utf-8")
