"""Exporting pictures and clips."""

import av
import numpy as np
import pytest
from PIL import Image, ImageSequence

from tests.needs import run_program
from viewer.errors import InputError
from viewer.formats.pictures import RenderRequest
from viewer.state.lab import Lab
from viewer.state.playing import transport

pytestmark = [pytest.mark.usefixtures("gl"), pytest.mark.slow]


def export(path, lab=None, size=(320, 180), rate=5, **options):
    """Export a picture or a clip of the lab, by default the demo scene, and return its path."""
    from viewer.app.recording import record

    list(record(lab or Lab(), RenderRequest(path, size, rate, **options)))
    return path


def frames_of(path):
    """Decode a GIF or an MP4 into a list of RGB arrays."""
    if path.suffix == ".gif":
        return [np.asarray(frame.convert("RGB")) for frame in ImageSequence.Iterator(Image.open(path))]
    with av.open(path) as container:
        return [frame.to_ndarray(format="rgb24") for frame in container.decode(video=0)]


@pytest.mark.parametrize(("name", "size"), [("a.mp4", (320, 180)), ("a.mp4", (321, 179)), ("a.gif", (320, 180))])
def test_a_clip_has_every_frame_at_its_exact_time(tmp_path, name, size):
    frames = frames_of(export(tmp_path / name, size=size))
    lab = Lab()
    assert [frame.shape for frame in frames] == [(size[1], size[0], 3)] * 16
    for index in (0, 7, 15):
        transport.seek(lab, index / 5)
        still = np.asarray(Image.open(export(tmp_path / "still.png", lab, size)), dtype=float)
        errors = [np.abs(frame - still).mean() for frame in frames]
        assert np.argmin(errors) == index
        assert min(errors) < 3


def test_a_gif_keeps_time_and_keeps_still_frames(tmp_path):
    image = Image.open(export(tmp_path / "a.gif", size=(40, 30), rate=30, start=3, end=4))
    durations = [frame.info["duration"] for frame in ImageSequence.Iterator(image)]
    assert len(durations) == 31
    assert sum(durations[:30]) == 1000
    assert image.info["loop"] == 0


def test_a_transparent_picture_has_soft_edges_of_the_right_colour(tmp_path):
    transparent = Image.open(export(tmp_path / "transparent.png", size=(800, 520), transparent=True))
    opaque = Image.open(export(tmp_path / "opaque.png", size=(800, 520)))
    alpha = np.asarray(transparent)[..., 3]
    assert (alpha == 0).mean() > 0.6
    assert (alpha == 255).any()
    background = Image.new("RGBA", transparent.size, opaque.getpixel((2, 2)))
    composited = Image.alpha_composite(background, transparent).convert("RGB")
    assert np.abs(np.asarray(composited, dtype=int) - np.asarray(opaque))[:, :390].max() <= 3


def test_a_refused_export_leaves_the_old_file(write):
    path = write(b"old", "a.mp4")
    with pytest.raises(InputError) as too_long:
        export(path, end=1e6)
    assert too_long.value.notice.kind == "over-limit"
    with pytest.raises(InputError) as transparent:
        export(path, transparent=True)
    assert transparent.value.notice.kind == "transparent-clip"
    assert path.read_bytes() == b"old"


@pytest.mark.parametrize("cancel", [False, True])
def test_a_clip_from_the_export_dialog_is_written_unless_cancelled(user, tmp_path, cancel):
    from viewer.app.export_runner import ExportRunner

    runner = ExportRunner()
    folder = tmp_path / "out"
    folder.mkdir()
    user.press("Ctrl+P")
    user.click("export MP4 clip", "export The whole window")
    user.type("export rate", 60 if cancel else 2, enter=False)
    user.click("dialog Export…")
    user.type("file name", folder / "clip")
    while user.ui.render_request:
        runner.update(user.ui)
        user.frames(2)
        if cancel and user.ui.render_progress:
            user.click("cancel job")
    runner.update(user.ui)
    assert [len(frames_of(path)) for path in folder.iterdir()] == ([] if cancel else [7])


def test_the_command_line_films_a_lessons_exhibit(tmp_path):
    result = run_program(
        "render", "--lesson", "reflections", "--step", 3, "--fps", 2, "--size", "200x100", "-o", tmp_path / "a.gif"
    )
    assert result.returncode == 0, result.stderr
    frames = frames_of(tmp_path / "a.gif")
    assert len(frames) == 11
    assert (frames[0] != frames[-1]).any()
