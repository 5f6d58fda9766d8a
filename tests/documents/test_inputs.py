"""No command writes over what it read, and no file's content is passed on unannounced."""

import json
import os

import pytest

from tests.documents.undrawn import put, put_gltf
from tests.formats import log_samples, samples
from tests.needs import make_link, run_program
from viewer.formats import readers
from viewer.formats.gltf.document import GltfDocument
from viewer.state.edits import recordings
from viewer.state.files import exporting, opening
from viewer.ui.commands import file_flow

SECRET = b"the user's private notes"


@pytest.fixture
def inputs(tmp_path, monkeypatch):
    """The current folder, holding one of each kind of input."""
    monkeypatch.chdir(tmp_path)
    put(tmp_path / "a.csv", samples.TABLE)
    put(tmp_path / "table.png", samples.TABLE)
    put_gltf(tmp_path / "a.gltf")
    put(tmp_path / "model.glb", samples.glb(*samples.gltf()))
    put(tmp_path / "part.obj", samples.OBJ)
    put(tmp_path / "paint.mtl", "newmtl coat\nmap_Kd coat.png\n")
    put(tmp_path / "coat.png", samples.png((255, 0, 0), (0, 0, 255)))
    log_samples.bag(tmp_path / "bag", "SQLITE3")
    os.link(tmp_path / "a.csv", tmp_path / "same.csv")
    return tmp_path


@pytest.mark.parametrize(
    ("command", "target"),
    [
        ("sample a.csv --keys", "a.csv"),
        ("sample a.csv --keys", "same.csv"),
        ("sample bag --keys", "bag/bag.db3"),
        ("sample bag --keys", "bag/metadata.yaml"),
        ("sample bag/metadata.yaml --keys", "bag/bag.db3"),
        ("sample bag/bag.db3 --keys", "bag/metadata.yaml"),
        ("sample a.csv --keys --model part.obj", "paint.mtl"),
        ("sample a.gltf --keys", "a.bin"),
        ("sample a.csv --model model.glb", "model.glb"),
        ("sample a.csv --keys --model part.obj", "part.obj"),
        ("fix a.csv --euler-filter", "same.csv"),
        ("fix a.gltf --euler-filter", "a.gltf"),
        pytest.param("render table.png", "table.png", marks=pytest.mark.slow),
        pytest.param("render a.gltf", "a.png", marks=pytest.mark.slow),
        pytest.param("render a.csv --model part.obj", "coat.png", marks=pytest.mark.slow),
    ],
)
def test_a_command_never_writes_over_what_it_read(cli, inputs, command, target):
    before = (inputs / target).read_bytes()
    if command.startswith("render"):
        done = run_program(*command.split(), "-o", target)
        status, errors = done.returncode, done.stderr
    else:
        status, _, errors = cli(*command.split(), "-o", target)
    assert (status, (inputs / target).read_bytes()) == (2, before)
    assert f"{os.path.basename(target)} is a file being read" in errors  # noqa: PTH119


@pytest.mark.parametrize("target", ["out.csv", "out.json", "out.glb"])
def test_an_earlier_output_can_be_replaced(cli, inputs, target):
    assert [cli("sample", "a.csv", "--keys", "-o", target)[0] for _ in range(2)] == [0, 0]


@pytest.fixture
def foreign_scene(tmp_path):
    """A scene in a folder of downloads, whose model is one of the user's private files."""
    for folder in ("private", "downloads"):
        (tmp_path / folder).mkdir()
    put(tmp_path / "private/part.ply", samples.PLY)
    keys = [{"t": 0, "wxyz": [1, 0, 0, 0]}, {"t": 1, "wxyz": [0, 1, 0, 0]}]
    scene = {"format": "gimbal-lab-scene", "version": 1, "keys": keys, "model": {"source": "../private/part.ply"}}
    return put(tmp_path / "downloads/theirs.json", json.dumps(scene))


@pytest.mark.parametrize(
    ("command", "mentions"),
    [
        ("check", 1),
        ("fix --euler-filter -o out.json", 1),
        ("sample --keys", 1),
        ("sample -o out.glb", 2),
        ("sample --model cube -o out.glb", 1),
    ],
)
def test_commands_name_an_outside_model_on_opening_and_on_export(cli, foreign_scene, monkeypatch, command, mentions):
    monkeypatch.chdir(foreign_scene.parent)
    status, _, errors = cli(*command.split(), foreign_scene)
    assert (status, errors.count(os.path.join("private", "part.ply"))) == (0, mentions)  # noqa: PTH118


def test_the_window_names_an_outside_model_and_does_not_carry_it_into_other_work(window, foreign_scene, tmp_path):
    window.open(foreign_scene)
    assert "part.ply" in window.message
    window.save_as(tmp_path / "mine.json")
    window.edit(exporting.export_glb, tmp_path / "out.glb")
    assert "part.ply" in window.message
    window.edit(opening.open_example, opening.SWERVE)
    assert window.scene.model.source == "aircraft"


def test_a_link_that_leaves_the_folder_through_a_symbolic_link_is_named_and_one_inside_is_not(foreign_scene):
    inside = put(foreign_scene, foreign_scene.read_text().replace("../private/", "")).with_name("part.ply")
    put(inside, samples.PLY)
    assert readers.open_file(foreign_scene).file_notices == ()
    inside.unlink()
    make_link(inside, foreign_scene.parent.parent / "private/part.ply")
    assert [notice.kind for notice in readers.open_file(foreign_scene).file_notices] == ["scene-links-outside"]


def test_an_outside_file_that_a_compared_scene_links_to_is_named_on_export(window, cli, tmp_path):
    (tmp_path / "downloads").mkdir()
    cli("fix", put(tmp_path / "secret.bvh", samples.BVH), "-o", tmp_path / "downloads/theirs.json")
    window.edit(recordings.compare_with_file, tmp_path / "downloads/theirs.json")
    assert "secret.bvh" in window.message
    window.edit(opening.open_track, 1)
    window.edit(exporting.export_glb, tmp_path / "out.glb")
    assert "secret.bvh" in window.message


def test_an_outside_character_is_named_on_opening_and_on_export(cli, tmp_path):
    (tmp_path / "downloads").mkdir()
    scene = tmp_path / "downloads/theirs.json"
    cli("fix", put(tmp_path / "secret.bvh", samples.BVH), "--euler-filter", "-o", scene)
    status, _, errors = cli("fix", scene, "--euler-filter", "-o", tmp_path / "out.bvh")
    assert (status, errors.count("secret.bvh")) == (0, 2)


@pytest.mark.parametrize("listed_as", ["a buffer", "a buffer with an unused view", "a picture"])
@pytest.mark.parametrize("suffix", [".glb", ".gltf"])
def test_fix_does_not_copy_a_file_that_a_gltf_only_lists(cli, tmp_path, listed_as, suffix):
    source = put_gltf(tmp_path / "a.gltf")
    put(tmp_path / "notes.txt", SECRET)
    root = json.loads(source.read_text())
    if listed_as == "a picture":
        root["images"].append({"uri": "notes.txt"})
    else:
        root["buffers"].append({"uri": "notes.txt", "byteLength": len(SECRET)})
    if listed_as == "a buffer with an unused view":
        root["bufferViews"].append({"buffer": 1, "byteLength": len(SECRET)})
    out = tmp_path / f"out{suffix}"
    status, _, errors = cli("fix", put(source, json.dumps(root)), "--euler-filter", "-o", out)
    written = GltfDocument.parse(out.read_bytes(), out)
    assert (status, SECRET in bytes(written.read_buffer(0))) == (0, False)
    assert "holds the contents of 'a.bin'" in errors
    assert readers.open_file(out).tracks == readers.open_file(source).tracks


def test_a_bags_storage_file_may_not_link_outside_whatever_its_suffix(cli, tmp_path):
    bag = log_samples.bag(tmp_path / "bag", "SQLITE3")
    put(bag / "metadata.yaml", (bag / "metadata.yaml").read_text().replace("bag.db3", "bag.dat"))
    make_link(bag / "bag.dat", (bag / "bag.db3").rename(tmp_path / "private.db3"))
    status, output, errors = cli("sample", bag, "--keys")
    assert (status, output) == (2, "")
    assert "'bag.dat' is a link to a file outside" in errors


def test_control_characters_in_a_nodes_name_do_not_reach_a_bvh_file(cli, tmp_path):
    root, binary = samples.gltf()
    root["nodes"][1]["name"] = "Ro\x1b[2Jt\0or\x7f\x85\u202eé"
    assert cli("fix", put(tmp_path / "a.glb", samples.glb(root, binary)), "-o", tmp_path / "a.bvh")[0] == 0
    assert " Ro_[2Jt_or___é\n" in (tmp_path / "a.bvh").read_text(encoding="utf-8")


@pytest.mark.parametrize("command", ["save as", "export"])
def test_the_window_refuses_an_input_without_first_offering_to_replace_it(window, tmp_path, command):
    log = put(tmp_path / "log.json", '[{"t": 0, "qw": 1, "qx": 0, "qy": 0, "qz": 0}]')
    window.open(log)
    if command == "export":
        window.do(file_flow.ask_for_export_path, window.ui, ".json", print)
    else:
        window.command(command)
    on_chosen = window.ui.dialog.on_chosen
    window.do(on_chosen, log)
    assert window.question is None
    assert "log.json is a file being read" in window.message
