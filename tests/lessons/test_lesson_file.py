"""Reading lesson files: how mistakes are reported, and that old versions and edited drafts lose nothing."""

import json
import tomllib
from dataclasses import replace

import msgspec
import pytest

from tests.oracles import ROOT
from viewer.errors import InputError
from viewer.exhibits import runtime
from viewer.exhibits.registry import catalogue
from viewer.lessons import course, lesson_file
from viewer.lessons.drafting import Draft
from viewer.notation import captions

FIXTURES = ROOT / "tests/lessons/fixtures"
VERSION_1_LESSON = FIXTURES / "lesson-version-1.toml"


def two_step_lesson(second_step):
    """Return the text of a lesson whose first step is valid, and whose second step has these lines."""
    return f'version = 1\ntitle = "Mine"\n[[step]]\ntext = "a"\n[[step]]\n{second_step}\n'


def page_contents(lesson):
    """Return what each page of each step shows, ignoring whether a step inherits its fields or spells them out."""
    steps = []
    for step in lesson.steps:
        pages = []
        for page in step.pages:
            state = page.exhibit_state
            settings = {name: runtime.read_setting(state, name) for name in catalogue().settings}
            record = msgspec.structs.replace(page.record, fresh=True, stage={})
            pages.append((page.scene, replace(state, values={}), settings, record))
        steps.append(pages)
    return steps


@pytest.mark.parametrize(
    ("second_step", "message"),
    [
        ("text = 3", "Step 2, field text: expected 'str'"),
        ('txt = "a"', "Step 2: .*txt"),
        ('text = "a"\nmethod = "slurp"', "Step 2, field method: .*slerp"),
        ('text = "a"\nstage = { top_speed = 0 }', "Step 2, field stage.top_speed"),
        ('text = "a"\nstage = { p = "1/0" }', "Step 2, field stage.p: .*zero"),
        ("text = 'a'\nformula = '\\frac{1}'", "Step 2, field formula"),
        ('text = "a"\nkeys = [{ t = 0 }]', r"Step 2, field keys\[0\]"),
        ('text = "a"\nangles = [nan, 0, 0]', r"Step 2, field angles\[0\]"),
        ('text = "a"\nmodel = "/etc/a.obj"', "Step 2, field model"),
        (
            'text = "a"\ntask = { ask = "a", done = "b", checks = [{ measure = "nose", max = 1 }] }',
            r"Step 2, field task.checks\[0\]: .*nose",
        ),
        ('text = "a"\nstage = { miror_angle = 3 }', "Step 2, field stage: .*mirror_angle"),
        ('text = "a"\nstage = { exhibit = "cub" }', "Step 2, field stage.exhibit: .*cube"),
        ('text = "a"\ncontrols = ["angels"]', r"Step 2, field controls\[0\]: .*angles"),
        ('text = "a"\n[[step.reveal]]\ntxt = "b"', "Step 2, reveal 1: .*txt"),
        ('text = "a"\n[[step.reveal]]\ntext = "b"\nmethod = "slurp"', "Step 2, reveal 1, field method: .*slerp"),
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
def test_mistakes_are_reported_by_step_and_field(write, second_step, message):
    path = write(two_step_lesson(second_step), "mine.toml")
    with pytest.raises(InputError, match=message):
        course.find_lesson(str(path))


def test_a_mistake_in_a_reveals_keys_carries_its_exact_location_as_data():
    with pytest.raises(InputError) as raised:
        lesson_file.decode(two_step_lesson('text = "a"\n[[step.reveal]]\ntext = "b"\nkeys = [{ t = 0 }]'))
    notice = raised.value.notice
    assert notice.kind == "lesson-reveal-field-invalid"
    assert (notice.values["step"], notice.values["reveal"], notice.values["field"]) == (2, 1, "keys[0]")


def test_every_field_of_a_version_1_lesson_is_read():
    """The fixture uses every field of the first release. It must never be edited."""
    first, second = (step.pages[0] for step in lesson_file.read(VERSION_1_LESSON).steps)
    assert (first.scene.method, first.scene.ghost_method, first.scene.model.source) == ("squad", "euler", "cube")
    assert (first.scene.order.name, first.scene.convention.name, len(first.scene.keys)) == ("extrinsic-xyz", "ros", 2)
    assert second.scene == first.scene
    assert second.exhibit_state == replace(first.exhibit_state, progress=1)
    assert (second.record.task, second.record.axis, second.record.angle) == (None, (0, 1, 0), 400)


def test_every_stage_field_of_version_1_reaches_its_exhibit():
    written = tomllib.loads(VERSION_1_LESSON.read_text())["step"][0]["stage"]
    exhibit_state = lesson_file.read(VERSION_1_LESSON).steps[0].pages[0].exhibit_state
    assert exhibit_state.exhibit == written.pop("exhibit")
    assert exhibit_state.progress == written.pop("progress")
    settings = {name: runtime.read_setting(exhibit_state, name) for name in written}
    # The trip through JSON turns tuples into lists, as TOML has them.
    assert json.loads(json.dumps(settings)) == written


def test_braces_in_a_version_1_caption_stay_as_typed():
    lesson = lesson_file.decode('version = 1\ntitle = "a"\n[[step]]\ntext = "the set {x|x > 0}"')
    assert captions.styled_runs(lesson.steps[0].pages[0].record.text, lesson.has_markup) == [("the set {x|x > 0}", "")]
    assert captions.styled_runs("a {blue|b} {nil|c}") == [("a ", ""), ("b", "blue"), (" {nil|c}", "")]


@pytest.mark.parametrize(
    "path", [*course.built_in_paths().values(), *sorted(FIXTURES.glob("*.toml"))], ids=lambda path: path.stem
)
def test_reversing_a_drafts_steps_leaves_each_step_unchanged(path):
    draft = Draft.from_toml(path.read_text(encoding="utf-8"))
    reversed_lesson = replace(draft, steps=draft.steps[::-1]).to_lesson()
    assert page_contents(reversed_lesson)[::-1] == page_contents(lesson_file.read(path))
