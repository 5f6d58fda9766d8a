"""Reading and writing scene files of one track, and the settings file."""

import errno
import json
import os
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from tests.oracles import assert_same_rotation, random_poses, wxyz
from viewer.errors import InputError
from viewer.formats import readers, scene_file, settings
from viewer.motion.keys import edits
from viewer.motion.keys.keyframes import Keys
from viewer.rotation.euler import ORDERS
from viewer.scene.models.choice import ModelChoice
from viewer.scene.scene import Scene
from viewer.scene.view import View

VERSION_1 = Path(__file__).parent / "fixtures" / "scene-version-1.json"


def test_a_version_1_scene_opens_whole():
    """The fixture is what the first release saved. It must never be edited."""
    scene, view = scene_file.read(VERSION_1)
    keys = scene.keys
    assert (scene.method, scene.order.name, scene.convention.name, scene.ghost_method) == (
        "squad",
        "extrinsic-xyz",
        "ros",
        "euler",
    )
    assert scene.model == ModelChoice(str(VERSION_1.parent / "models" / "glider.obj"), "-z", "+y")
    assert view == View(
        azimuth=-70,
        elevation=12.5,
        zoom=1.5,
        panes=("sphere", "model"),
        plot="speed",
        axes=False,
        rotation_axis=False,
        trail=False,
        ticks=True,
        ghosts=True,
        repeat="ping-pong",
        speed=0.5,
        snap=False,
        frame_rate=24,
    )
    assert keys.times.tolist() == [-0.5, 1, 2.25, 3]
    assert keys.quaternions[[0, 3]].tolist() == [[-1, 0, 0, 0], [0.6, 0, -0.8, 0]]
    assert keys.degrees[1:3].tolist() == [[10.1, 20, 30], [750, 100, 0]]
    assert (keys.turns.tolist(), keys.follows_angles.tolist()) == ([2, 0, 0, 0], [False, True, False, False])
    assert_same_rotation(keys.quaternions[1], wxyz(Rotation.from_euler("xyz", [10.1, 20, 30], degrees=True)))
    assert_same_rotation(keys.quaternions[2], wxyz(Rotation.from_euler("ZXZ", [750, 100, 0], degrees=True)))
    assert scene_file.encode(scene, view, VERSION_1.parent).decode() == VERSION_1.read_text()


@pytest.mark.parametrize("count", [0, 1, 40])
def test_saving_and_reopening_changes_nothing(tmp_path, count):
    rng = np.random.default_rng(count)
    keys = Keys.from_quaternions(np.sort(rng.uniform(0, 9, count)), random_poses(1, 40)[:count])
    if count > 1:
        keys = replace(keys, tangents=rng.normal(size=(count, 2, 4)))
    for row in range(0, count, 2):
        keys = edits.with_key_set(keys, Keys.from_angles([keys.times[row]], rng.uniform(-20, 20, 3), ORDERS[row % 24]))
    scene = Scene.from_keys(keys, "arc", ORDERS[7])
    view = View(zoom=1 / 3)
    scene_file.write(tmp_path / "a.json", scene, view)
    assert scene_file.read(tmp_path / "a.json") == (scene, view)


@pytest.mark.parametrize(
    ("old", "new", "place"),
    [
        ('"t": 1.0,', '"t": 1.0', "line 34"),
        ("[0.6, 0.0, -0.8, 0.0]", "[0.6, 0.0]", r"keys\[3\].wxyz"),
        ("[0.6, 0.0, -0.8, 0.0]", "[0, 0, 0, 0]", r"keys\[3\].wxyz.*zero"),
        ('"t": 2.25', '"t": 0.5', r"keys\[2\].t"),
        ('"t": 2.25', '"t": NaN', "line 35"),
        ('"intrinsic-zxz"', '"zxz"', r"keys\[2\].order"),
        ('"squad"', '"gltf-cubic"', "method"),
        ('"zoom": 1.5', '"zoom": 0', "view.zoom"),
        ('"turns"', '"turn"', r"keys\[0\].*turn"),
        ("models/glider.obj", "/etc/glider.obj", "model.source"),
        ('"version": 1', '"version": 4', "newer Gimbal Lab, as scene version 4"),
        ('"keys": [', '"keys": ' + "[" * 5000, "nesting"),
    ],
)
def test_damage_is_refused_with_its_place(write, old, new, place):
    with pytest.raises(InputError, match=place):
        readers.open_file(write(VERSION_1.read_text().replace(old, new), "a.json"))


def test_a_newer_scene_is_never_overwritten(write):
    newer = json.dumps({"keys": "in some new way", "version": 7, "format": "gimbal-lab-scene"})
    path = write(newer, "a.json")
    with pytest.raises(InputError) as caught:
        scene_file.write(path, Scene(), View())
    assert caught.value.notice.kind == "would-overwrite-newer-scene"
    assert path.read_text() == newer


def test_a_full_disk_leaves_the_old_file_and_nothing_else(write, monkeypatch):
    def raise_disk_full(_):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    path = write(VERSION_1.read_bytes(), "a.json")
    monkeypatch.setattr(os, "fsync", raise_disk_full)
    with pytest.raises(InputError, match="no space"):
        scene_file.write(path, Scene(), View())
    assert path.read_bytes() == VERSION_1.read_bytes()
    assert list(path.parent.iterdir()) == [path]


def test_an_error_names_the_file_exactly_once(write, tmp_path):
    for path in (tmp_path / "missing.json", write("{", "broken.json")):
        with pytest.raises(InputError) as caught:
            readers.open_file(path)
        assert str(caught.value).count(path.name) == 1


def test_version_1_settings_open(home):
    home.mkdir()
    (home / "settings.json").write_text(
        '{"version": 1, "theme": "light", "text_scale": 1.5, "radians": true, "recent": ["a"]}'
    )
    assert settings.load(home) == (
        settings.Preferences(version=1, theme="light", text_scale=1.5, radians=True, recent=("a",)),
        [],
    )


@pytest.mark.parametrize("content", [b"", b"\xff\x00{", b'{"text_scale": 90}', b"[" * 9999])
def test_damaged_settings_give_the_defaults_and_are_kept(home, content):
    home.mkdir()
    (home / "settings.json").write_bytes(content)
    preferences, notices = settings.load(home)
    assert preferences == settings.Preferences()
    assert (notices[0].kind, notices[0].values["path"]) == ("unusable-settings", home / "settings.json")
    assert (home / "settings.unreadable.json").read_bytes() == content


def test_finished_lessons_are_remembered_in_the_newest_version_of_settings(home):
    settings.save(home, settings.Preferences(1, "light", finished=("slerp",)))
    assert settings.load(home) == (settings.Preferences(3, "light", finished=("slerp",)), [])


def test_version_2_settings_open_whole(home):
    home.mkdir()
    (home / "settings.json").write_bytes(VERSION_1.with_name("settings-version-2.json").read_bytes())
    expected = settings.Preferences(
        version=2, theme="light", text_scale=1.25, radians=True, recent=("motion.json",), finished=("slerp", "apollo")
    )
    assert settings.load(home) == (expected, [])
