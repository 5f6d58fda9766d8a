import base64
import io
from html.parser import HTMLParser

import numpy as np
import pytest
from PIL import Image

from tests.needs import run_program
from viewer.lessons import lesson_file, running

HOSTILE = "<script>alert(1)</script> & 'x' \"y\""
LESSON = f"""
version = 2
title = '''{HOSTILE} '''
recap = ['''{HOSTILE} ''']
[[step]]
text = '''{{blue|{HOSTILE}}}'''
formula = '''\\frac{{<img src=x>}}{{2}}'''
notes = "Only for me."
keys = [{{ t = 0, euler = [0, 0, 0] }}, {{ t = 0.5, euler = [90, 0, 0] }}]
play = "keys"
question.ask = '''{HOSTILE} '''
question.answers = [{{ text = "One", why = "Not one." }}, {{ text = "Two", right = true, why = "Because two." }}]
[[step.reveal]]
text = "More words."
[[step]]
text = "A still."
"""


class Page(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.tags, self.open, self.texts = [], [], []
        self.feed(text)

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))
        self.open += [dict(attributes).get("class") or tag] * (tag not in ("meta", "img"))

    def handle_endtag(self, tag):
        self.open.pop()

    def handle_data(self, data):
        self.texts.append((data, tuple(self.open)))


@pytest.mark.usefixtures("gl")
def test_a_handout_stands_alone_folds_its_answers_and_keeps_text_as_text(write, tmp_path):
    done = run_program("render", "--lesson", write(LESSON, "a.toml"), "-o", tmp_path / "a.html")
    assert done.returncode == 0, done.stderr
    page = Page((tmp_path / "a.html").read_text(encoding="utf-8"))
    assert not page.open and not {"script", "link", "a"} & {tag for tag, _ in page.tags}
    assert sum(HOSTILE in text for text, _ in page.texts) == 5
    assert not any("Only for me" in text for text, _ in page.texts)
    assert all({"details", "key"} & set(within) for text, within in page.texts if "Because two" in text)
    sources = [
        attributes["src"].removeprefix("data:image/webp;base64,") for tag, attributes in page.tags if tag == "img"
    ]
    images = [Image.open(io.BytesIO(base64.b64decode(source, validate=True))) for source in sources]
    assert [image.n_frames for image in images] == [5, 1, 1]
    assert all(np.asarray(image.convert("L")).std() > 5 for image in images)


def test_a_handout_needs_a_lesson(cli, tmp_path):
    assert "--lesson" in cli("render", "-o", tmp_path / "a.html")[2]


def test_from_the_lessons_own_bar(user, write, tmp_path):
    from viewer.app.recorder import Recorder

    running.start(user.lab, lesson_file.read(write(LESSON, "a.toml")))
    user.settle()
    user.click("handout")
    user.type("file name", tmp_path / "out")
    recorder = Recorder()
    while user.ui.shot:
        recorder.update(user.ui)
    assert "Because two." in (tmp_path / "out.html").read_text(encoding="utf-8")
