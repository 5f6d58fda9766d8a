import json
import tomllib
from dataclasses import replace

import pytest

from tests.oracles import ROOT
from viewer.errors import InputError
from viewer.exhibits import showing
from viewer.lessons import lesson_file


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
        ('text = "a', "not valid TOML.*line 6"),
    ],
)
def test_mistakes_are_reported_by_step_and_field(write, second, message):
    with pytest.raises(InputError, match=message):
        lesson_file.named(
            str(write(f'version = 1\ntitle = "Mine"\n[[step]]\ntext = "a"\n[[step]]\n{second}\n', "mine.toml"))
        )


def test_a_version_1_lesson_opens_whole():
    """The fixture uses every field of the first release. It must never be edited."""
    first, second = lesson_file.read(ROOT / "tests/lessons/fixtures/lesson-version-1.toml").steps
    assert (first.scene.method, first.scene.compare, first.scene.model.source) == ("squad", "euler", "cube")
    assert (first.scene.order.name, first.scene.convention.name, len(first.scene.keys)) == ("extrinsic-xyz", "ros", 2)
    assert second.scene == first.scene
    assert second.stage == replace(first.stage, progress=1)
    assert (second.record.task, second.record.axis, second.record.angle) == (None, (0, 1, 0), 400)


def test_every_flat_stage_field_of_version_1_reaches_its_exhibit():
    path = ROOT / "tests/lessons/fixtures/lesson-version-1.toml"
    written, stage = tomllib.loads(path.read_text())["step"][0]["stage"], lesson_file.read(path).steps[0].stage
    assert (stage.exhibit, stage.progress) == (written.pop("exhibit"), written.pop("progress"))
    assert json.loads(json.dumps({name: showing.setting(stage, name) for name in written})) == written
