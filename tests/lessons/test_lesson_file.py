import json
import tomllib
from dataclasses import replace

import msgspec
import pytest

from tests.oracles import ROOT
from viewer.errors import InputError
from viewer.exhibits import showing
from viewer.lessons import course, lesson_file
from viewer.lessons.drafting import Draft
from viewer.notation import captions


@pytest.mark.parametrize(
    ("second", "message"),
    [
        ("text = 3", "Step 2, field text: expected 'str'"),
        ('txt = "a"', "Step 2, .*txt"),
        ('text = "a"\nmethod = "slurp"', "Step 2, field method: .*slerp"),
        ('text = "a"\nstage = { top_speed = 0 }', "Step 2, field stage.top_speed"),
        ('text = "a"\nstage = { p = "1/0" }', "Step 2, field stage.p: .*zero"),
        ("text = 'a'\nformula = '\\frac{1}'", "Step 2, field formula"),
        ('text = "a"\nkeys = [{ t = 0 }]', r"Step 2, field keys\[0\]"),
        ('text = "a"\nangles = [nan, 0, 0]', r"Step 2, field angles\[0\]"),
        ('text = "a"\nmodel = "/etc/a.obj"', "Step 2, field model"),
        (
            'text = "a"\ntask = { ask = "a", done = "b", checks = [{ measure = "nose", max = 1 }] }',
            r"Step 2, field task.checks\[0\]: nose",
        ),
        ('text = "a"\nstage = { miror_angle = 3 }', "Step 2, field stage: .*mirror_angle"),
        ('text = "a"\nstage = { exhibit = "cub" }', "Step 2, field stage.exhibit: .*cube"),
        ('text = "a"\ncontrols = ["angels"]', r"Step 2, field controls\[0\]: .*angles"),
        ('text = "a"\n[[step.reveal]]\ntxt = "b"', "Step 2, reveal 1, .*txt"),
        ('text = "a"\nreveal = 3', "Step 2, field reveal"),
        ('text = "a"\nviews = ["rgi"]', "Step 2, field views: .*rig"),
        ('text = "a"\nbeside = "squad"', "Step 2, field beside"),
        (
            'text = "a"\nquestion = { ask = "?", answers = [{ text = "a", why = "b" }] }',
            "Step 2, field question: Exactly one",
        ),
        ('text = "a', "not valid TOML.*line 6"),
    ],
)
def test_mistakes_are_reported_by_step_and_field(write, second, message):
    with pytest.raises(InputError, match=message):
        course.named(
            str(write(f'version = 1\ntitle = "Mine"\n[[step]]\ntext = "a"\n[[step]]\n{second}\n', "mine.toml"))
        )


def test_a_version_1_lesson_opens_whole():
    """The fixture uses every field of the first release. It must never be edited."""
    first, second = (
        step.pages[0] for step in lesson_file.read(ROOT / "tests/lessons/fixtures/lesson-version-1.toml").steps
    )
    assert (first.scene.method, first.scene.compare, first.scene.model.source) == ("squad", "euler", "cube")
    assert (first.scene.order.name, first.scene.convention.name, len(first.scene.keys)) == ("extrinsic-xyz", "ros", 2)
    assert second.scene == first.scene
    assert second.stage == replace(first.stage, progress=1)
    assert (second.record.task, second.record.axis, second.record.angle) == (None, (0, 1, 0), 400)


def test_every_flat_stage_field_of_version_1_reaches_its_exhibit():
    path = ROOT / "tests/lessons/fixtures/lesson-version-1.toml"
    written, stage = tomllib.loads(path.read_text())["step"][0]["stage"], lesson_file.read(path).steps[0].pages[0].stage
    assert (stage.exhibit, stage.progress) == (written.pop("exhibit"), written.pop("progress"))
    assert json.loads(json.dumps({name: showing.setting(stage, name) for name in written})) == written


def test_braces_in_a_version_1_caption_stay_as_typed():
    lesson = lesson_file.decode('version = 1\ntitle = "a"\n[[step]]\ntext = "the set {x|x > 0}"')
    assert captions.runs(lesson.steps[0].pages[0].record.text, lesson.is_marked) == [("the set {x|x > 0}", "")]
    assert captions.runs("a {blue|b} {nil|c}") == [("a ", ""), ("b", "blue"), (" {nil|c}", "")]


@pytest.mark.parametrize(
    "path",
    [*course.built_in_paths().values(), *sorted((ROOT / "tests/lessons/fixtures").glob("*.toml"))],
    ids=lambda path: path.stem,
)
def test_a_lesson_that_is_edited_and_turned_back_to_front_keeps_every_step(path):
    def pages(lesson):
        return [
            [(page.scene, page.stage, msgspec.structs.replace(page.record, fresh=True)) for page in step.pages]
            for step in lesson.steps
        ]

    draft = Draft.of(path.read_text(encoding="utf-8"))
    assert pages(replace(draft, steps=draft.steps[::-1]).lesson())[::-1] == pages(lesson_file.read(path))
