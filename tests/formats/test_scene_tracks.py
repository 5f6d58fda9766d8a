"""Scenes of several tracks, and their links to the files that they were made from."""

import json
from dataclasses import replace
from pathlib import Path

import pytest
from scipy.spatial.transform import Rotation

from tests.formats import samples
from tests.oracles import about_z, assert_same_rotation, wxyz
from viewer.errors import InputError
from viewer.formats import files, readers, scene_file
from viewer.formats.contract import ReadOptions
from viewer.rotation.euler import order_named
from viewer.scene.track import Track
from viewer.scene.view import View

FIXTURES = Path(__file__).parent / "fixtures"
VERSION_2 = FIXTURES / "scene-version-2.json"
ZXZ = order_named("intrinsic-zxz")


def test_a_version_2_scene_opens_whole_and_saves_the_same(tmp_path):
    scene, view = scene_file.read(VERSION_2)
    elbow, wrist = scene.tracks
    assert (scene.track, scene.ghost_method) == (wrist, "euler")
    assert (elbow.method, elbow.order.name, elbow.convention.name) == ("euler-spline", "intrinsic-zxy", "y-up")
    assert_same_rotation(elbow.keys.quaternions[0], wxyz(Rotation.from_euler("ZXY", [10, 20, 30], degrees=True)))
    assert_same_rotation(elbow.keys.quaternions[1], about_z(400))
    assert wrist.keys.quaternions.tolist() == [[0.6, 0, -0.8, 0]]
    scene_file.write(tmp_path / "a.json", scene, view)
    reopened, _ = scene_file.read(tmp_path / "a.json")
    assert (reopened, reopened.selected_index) == (scene, 1)


def test_a_version_1_scene_can_be_saved_as_one_track_among_others(tmp_path):
    old, view = scene_file.read(FIXTURES / "scene-version-1.json")
    scene_file.write(tmp_path / "a.json", replace(old, tracks=(old.track, Track("second"))), view)
    assert json.loads((tmp_path / "a.json").read_text())["version"] == 2
    new, new_view = scene_file.read(tmp_path / "a.json")
    assert (new.with_only_selected_track(), new_view) == (old, view)


def test_commands_take_the_selected_track_or_the_one_named(cli):
    status, out, errors = cli("sample", VERSION_2, "--keys")
    assert (status, out.split()[1:]) == (0, ["1.0,0.6,0.0,-0.8,0.0"])
    assert "'wrist', which was selected" in errors
    assert "--track" in errors
    assert len(cli("sample", VERSION_2, "--keys", "--track", "elbow")[1].split()) == 3
    reports = json.loads(cli("check", VERSION_2, "--json")[1])["tracks"]
    assert [(report["name"], report["method"]) for report in reports] == [
        ("rig:elbow", "euler-spline"),
        ("wrist", "slerp"),
    ]


@pytest.mark.parametrize(
    ("old", "new", "place"),
    [
        ('"name": "wrist"', '"name": "rig:elbow"', "tracks: two tracks are called 'rig:elbow'"),
        ('"selected": "wrist"', '"selected": "wirst"', "selected: .*wrist"),
        ('"t": 2', '"t": 0', r"tracks\[0\].keys\[1\].t"),
        ('"y-up"', '"up"', r"tracks\[0\].convention"),
        ('"compare": "euler"', '"source": {"path": "/a.bvh", "sha256": ""}', "source.path"),
    ],
)
def test_damage_is_refused_with_its_place(write, old, new, place):
    with pytest.raises(InputError, match=place):
        readers.open_file(write(VERSION_2.read_text().replace(old, new), "a.json"))


@pytest.fixture
def large_bvh(write):
    """Return a large BVH file's path, its scene with the first of three joints edited, and a path to save that to."""
    frames = "".join(f"0 0 0 {n % 80} 2 3 {n % 50} 0 0 5\n" for n in range(8000))
    path = write(samples.BVH.split("Frames")[0] + f"Frames: 8000\nFrame Time: 0.25\n{frames}", "take.bvh")
    scene = readers.open_file(path, ReadOptions("Base", rate=50)).scene.with_track_changes(order=ZXZ)
    return path, scene, path.with_name("a.json")


def test_a_large_files_unedited_tracks_are_left_in_it(large_bvh):
    _, scene, saved = large_bvh
    for _ in range(2):
        scene_file.write(saved, scene, View())
        assert [track["name"] for track in json.loads(saved.read_text())["tracks"]] == ["rig:Base"]
        opened = readers.open_file(saved).scene
        assert opened == scene
        assert opened.tracks[2].keys.end == pytest.approx(7999 / 50)
        scene = opened


@pytest.mark.parametrize("source_state", ["gone", "changed"])
def test_edited_tracks_open_without_the_file(large_bvh, source_state):
    path, scene, saved = large_bvh
    scene_file.write(saved, replace(scene, selected_index=2), View())
    if source_state == "gone":
        path.unlink()
    else:
        path.write_text(path.read_text().replace("2 3", "3 2"))
    opened = readers.open_file(saved)
    assert opened.tracks == scene.tracks[::2]
    notice = opened.notices[0]
    assert (notice.kind, notice.values["count"], notice.values["source"]) == ("source-tracks-missing", 2, "take.bvh")


def test_a_file_that_changed_since_it_was_read_is_not_relied_on(large_bvh):
    path, scene, saved = large_bvh
    path.write_text("")
    scene_file.write(saved, scene, View())
    assert readers.open_file(saved).scene == scene


def test_a_scene_that_names_itself_as_its_source_does_not_loop(write):
    other = write(VERSION_2.read_text(), "b.json")
    link = f'"source": {{"path": "b.json", "sha256": "{files.sha256_of(other)}"}}'
    opened = readers.open_file(write(VERSION_2.read_text().replace('"compare": "euler"', link), "a.json"))
    assert opened.notices[0].values["reason"].kind == "source-is-a-scene"
