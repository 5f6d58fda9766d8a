import av
import numpy as np
import pytest
from PIL import Image, ImageSequence

from tests.needs import run_program
from viewer.errors import InputError
from viewer.formats.pictures import Shot
from viewer.state.lab import Lab
from viewer.state.playing import transport

pytestmark = pytest.mark.usefixtures("gl")


def make(path, lab=None, size=(320, 180), rate=5, **options):
    from viewer.app.recording import record

    list(record(lab or Lab(), Shot(path, size, rate, **options)))
    return path


def frames_of(path):
    if path.suffix == ".gif":
        return [np.asarray(frame.convert("RGB")) for frame in ImageSequence.Iterator(Image.open(path))]
    with av.open(path) as container:
        return [frame.to_ndarray(format="rgb24") for frame in container.decode(video=0)]


@pytest.mark.parametrize(("name", "size"), [("a.mp4", (320, 180)), ("a.mp4", (321, 179)), ("a.gif", (320, 180))])
def test_a_clip_has_every_frame_at_its_exact_time(tmp_path, name, size):
    frames, lab = frames_of(make(tmp_path / name, size=size)), Lab()
    assert [frame.shape for frame in frames] == [(size[1], size[0], 3)] * 16
    for index in (0, 7, 15):
        transport.seek(lab, index / 5)
        still = np.asarray(Image.open(make(tmp_path / "still.png", lab, size)), dtype=float)
        errors = [np.abs(frame - still).mean() for frame in frames]
        assert (np.argmin(errors), min(errors) < 3) == (index, True)


def test_a_gif_keeps_time_and_keeps_still_frames(tmp_path):
    image = Image.open(make(tmp_path / "a.gif", size=(40, 30), rate=30, start=3, end=4))
    durations = [frame.info["duration"] for frame in ImageSequence.Iterator(image)]
    assert (len(durations), sum(durations[:30]), image.info["loop"]) == (31, 1000, 0)


def test_a_transparent_picture_has_soft_edges_of_the_right_colour(tmp_path):
    clear, solid = (
        Image.open(make(tmp_path / "a.png", size=(800, 520), transparent=flag)).copy() for flag in (True, False)
    )
    alpha = np.asarray(clear)[..., 3]
    assert (alpha == 0).mean() > 0.6 and (alpha == 255).any()
    over = Image.alpha_composite(Image.new("RGBA", clear.size, solid.getpixel((2, 2))), clear).convert("RGB")
    assert np.abs(np.asarray(over, dtype=int) - np.asarray(solid))[:, :390].max() <= 3


def test_what_cannot_be_made_leaves_the_old_file(write):
    path = write(b"old", "a.mp4")
    with pytest.raises(InputError, match="limit"):
        make(path, end=1e6)
    with pytest.raises(InputError, match="transparent"):
        make(path, transparent=True)
    assert path.read_bytes() == b"old"


@pytest.mark.parametrize("cancel", [False, True])
def test_from_the_menu(user, tmp_path, cancel):
    from viewer.app.recorder import Recorder

    folder, recorder = tmp_path / "out", Recorder()
    folder.mkdir()
    user.press("Ctrl+P")
    user.click("export MP4 clip", "export The whole window")
    user.type("export rate", 60 if cancel else 2, enter=False)
    user.click("dialog Export…")
    user.type("file name", folder / "clip")
    while user.ui.shot:
        recorder.update(user.ui)
        user.frames(2)
        if cancel and user.ui.shot_progress:
            user.click("cancel job")
    recorder.update(user.ui)
    assert [len(frames_of(path)) for path in folder.iterdir()] == ([] if cancel else [7])


def test_a_lessons_exhibit_from_the_command_line(tmp_path):
    done = run_program(
        "render", "--lesson", "reflections", "--step", 3, "--fps", 2, "--size", "200x100", "-o", tmp_path / "a.gif"
    )
    assert done.returncode == 0, done.stderr
    first, *_, last = frames = frames_of(tmp_path / "a.gif")
    assert len(frames) == 11
    assert (first != last).any()
