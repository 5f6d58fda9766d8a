"""Exporting a lesson as an HTML handout."""

import base64
import hashlib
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
version = 3
title = '''{HTML_LIKE_TEXT} '''
recap = ['''{HTML_LIKE_TEXT} ''']
[[step]]
text = '''{{blue|{HTML_LIKE_TEXT}}}'''
formula = '''\\frac{{<img src=x>}}{{2}}'''
description = '''{HTML_LIKE_TEXT} '''
notes = "Only for me."
keys = [{{ t = 0, euler = [0, 0, 0] }}, {{ t = 0.5, euler = [90, 0, 0] }}]
play = "keys"
question.ask = '''{HTML_LIKE_TEXT} '''
question.answers = [{{ text = "One", why = "Not one." }}, {{ text = "Two", right = true, why = "Because two." }}]
[[step.reveal]]
text = "More words."
[[step]]
text = "A still."
angles = [10, 0, 0]
views = ["rig"]
task.ask = "turn."
task.done = "Now it is turned."
task.checks = [{{ measure = "outer_angle", equals = 80 }}]
task.solution = [{{ angles = [80, 0, 0], seconds = 0.25 }}, {{ angles = [80, -30, 0], seconds = 0.25 }}]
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
    assert not {"link", "a"} & {tag for tag, _ in page.tags}
    [script] = [text for text, enclosing in page.texts if "script" in enclosing]
    [policy] = [attributes["content"] for _, attributes in page.tags if "http-equiv" in attributes]
    assert policy.startswith("default-src 'none';")
    assert policy.endswith(f"script-src 'sha256-{base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()}'")
    assert sum(HTML_LIKE_TEXT in text for text, _ in page.texts) == 5
    assert not any("Only for me" in text for text, _ in page.texts)
    for secret in ("Because two", "More words", "Now it is turned"):
        places = [set(enclosing) for text, enclosing in page.texts if secret in text]
        assert any("key" in place for place in places)
        assert all({"answer", "rest", "template", "key"} & place for place in places)
    rig = "The picture shows the aircraft inside its gimbal rings. The aircraft has"
    assert [attributes["alt"].strip() for tag, attributes in page.tags if tag == "img"] == [
        *[HTML_LIKE_TEXT] * 2,
        f"{rig} yaw 10°, pitch 0°, roll 0°.",
        *[f"The task, solved. {rig} yaw 80°, pitch -30°, roll 0°."] * 3,
    ]
    sources = [
        attributes["src"].removeprefix("data:image/webp;base64,") for tag, attributes in page.tags if tag == "img"
    ]
    images = [Image.open(io.BytesIO(base64.b64decode(source, validate=True))) for source in sources]
    assert [image.n_frames for image in images] == [5, 1, 1, 5, 1, 1]
    assert all(np.asarray(image.convert("L")).std() > 5 for image in images)


def test_a_handout_needs_a_lesson(cli, tmp_path):
    _, _, errors = cli("render", "-o", tmp_path / "a.html")
    assert "--lesson" in errors


def test_the_lesson_bars_handout_button_writes_a_handout_and_leaves_the_users_progress(user, write, tmp_path):
    from viewer.app.export_runner import ExportRunner

    running.start(user.lab, lesson_file.read(write(LESSON, "a.toml")))
    user.settle()
    bookmarks = user.lab.preferences.bookmarks
    user.click("handout")
    user.type("file name", tmp_path / "out")
    runner = ExportRunner()
    while user.ui.render_request:
        runner.update(user.ui)
    assert "Because two." in (tmp_path / "out.html").read_text(encoding="utf-8")
    assert user.lab.preferences.bookmarks == bookmarks
    assert not user.lab.preferences.finished
