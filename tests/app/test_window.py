"""The real window on a virtual screen, at ordinary density and at twice that."""

import json
import signal
import subprocess
import time

import numpy as np
import pytest

from tests.app.desktop import Window, desktop, until
from tests.oracles import angle_between, assert_same_rotation, rotation, zyx
from viewer.render.camera import Camera, Rect
from viewer.render.views import rig
from viewer.scene.view import View
from viewer.state.lab import Lab

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module", params=[1, 2], ids=["1x", "2x"])
def screen(request):
    with desktop(request.param) as display:
        yield display, request.param


@pytest.fixture
def start(screen, tmp_path):
    return lambda *arguments: Window(screen[0], tmp_path, "--size", "1024x640", *arguments)


def test_drag_type_play_resize_and_quit(start, screen):
    density = screen[1]
    with start() as window:
        assert (window.state["size"], window.state["scale"]) == ([1024 * density, 640 * density], density)
        window.drag(window.place("angle 2 slider"), window.place("angle 2 slider", 0.73))
        window.type("angle 1", "-35")
        assert not window.state["euler"]
        assert_same_rotation(window.state["wxyz"], zyx((-35, 90, 0)))

        window.key("Escape", "space")
        window.wait(lambda state: state["playing"] and state["time"] > 0.3)
        window.key("space")
        window.xdotool("windowsize", window.id, 1300 * density, 800 * density)
        window.wait(lambda state: state["rects"]["angle 1"][0] > 1150)

        window.xdotool("key", "ctrl+q")
        assert window.exit_status() == 0
        assert window.process.stderr.read() == ""


def test_an_untouched_window_draws_nothing(start):
    with start() as window:
        time.sleep(1)
        frames = window.wait(lambda state: state["idle"])["frames"]
        time.sleep(1.2)
        assert window.state["frames"] == frames


def test_a_two_button_drag_leaves_no_button_down(start):
    with start() as window:
        before = window.state["azimuth"]
        window.move(window.place("view rig", 0.05, 0.3))
        window.act("mousedown", 1, "mousedown", 3)
        window.move(window.place("view rig", 0.2, 0.3))
        window.act("mouseup", 1, "mouseup", 3)
        assert not any(window.state["buttons"])
        assert window.state["azimuth"] < before


def test_build_undo_save_be_killed_and_recover(start, tmp_path, home):
    with start() as window:
        window.key("ctrl+n", "k")
        window.click("plot", 0.3)
        window.type("angle 1", "80")
        window.click("set key")
        window.type("time", "2.5")
        window.drag(window.place("angle 2 slider"), window.place("angle 2 slider", 0.4))
        window.key("k", "Right", "k")
        assert len(window.state["times"]) == 4
        window.key("ctrl+z", "ctrl+s")
        window.type("file name", "three")
        saved = json.loads((tmp_path / "three.json").read_text())["keys"]
        assert (len(saved), saved[1]["euler"], saved[2]["t"]) == (3, [80, 0, 0], 2.5)

        window.drag(window.place("key 3"), window.place("key strip", 0.9))
        work = window.state
        assert work["times"][2] > 3
        until(lambda: list(home.glob("autosave/*.json")))
        with start() as second:
            assert second.state["dialog"] is None

    with start() as window:
        window.click("dialog Recover")
        assert (window.state["times"], window.state["title"]) == (work["times"], "three.json")
        assert_same_rotation(window.state["keys"], work["keys"])
        window.key("ctrl+s")
        window.xdotool("key", "ctrl+q")
        assert window.exit_status() == 0
    assert json.loads((tmp_path / "three.json").read_text())["keys"][2]["t"] == work["times"][2]
    assert not list(home.glob("autosave/*.json"))


def test_dragging_a_ring_into_lock(start):

    with start() as window:
        camera = Camera(View(), rig.view(Lab()), Rect(*window.state["rects"]["view rig"]))
        # The middle ring turns about Y. Seen from the front and to its side, pushing it up lifts the nose.
        grip = camera.project(0.82 * np.array([0.95, 0.31, 0]))
        window.move(grip)
        window.act("mousedown", 1)
        for rise in range(6, 240, 6):
            window.move(grip - np.array([0, rise]))
            if window.state["degrees"][1] <= -90:
                break
        window.act("mouseup", 1)
        assert window.state["degrees"] == pytest.approx([0, -90, 0], abs=1e-9)
        window.key("ctrl+z")
        assert window.state["degrees"] == pytest.approx([0, 0, 0], abs=1e-9)


def test_presenting_with_a_clicker_and_preferences_that_last(start, screen):
    with start("--lesson", "gimbal-lock") as window:
        window.key("F5")
        window.wait(lambda state: state["size"] == [2000 * screen[1], 1200 * screen[1]] and state["idle"])
        window.key("Next")
        window.wait(lambda state: state["degrees"][1] == pytest.approx(-90))
        window.key("Escape")
        window.wait(lambda state: state["size"] == [1024 * screen[1], 640 * screen[1]] and state["idle"])
        window.key("ctrl+equal")
        window.xdotool("key", "ctrl+q")
        assert window.exit_status() == 0
    with start() as window:
        assert window.state["scale"] == 1.125 * screen[1]


def test_a_fault_in_a_frame_saves_the_work_and_names_the_log(start, home, monkeypatch):
    monkeypatch.setenv("FAIL_WHEN_PLAYING", "1")
    with start() as window:
        window.key("Delete")
        window.xdotool("key", "space")
        assert window.exit_status() == 3
        (message,) = window.process.stderr.read().splitlines()
    (saved,) = home.glob("autosave/*.json")
    assert str(saved) in message and str(home / "crash.log") in message
    assert len(json.loads(saved.read_text())["keys"]) == 3
    assert "ZeroDivisionError" in (home / "crash.log").read_text()


def test_unusable_settings_do_not_stop_it_and_ctrl_c_is_quiet(start, home):
    home.write_text("a file where the folder should be")
    with start() as window:
        window.key("ctrl+l", "Delete")
        window.wait(lambda state: "Autosave is not working" in (state["message"] or ""))
        window.process.send_signal(signal.SIGINT)
        assert window.exit_status() == 130
        assert window.process.stderr.read() == ""


def test_the_system_clipboard_and_minimising(start):
    with start("--play") as window:
        window.xdotool("windowminimize", "--sync", window.id)
        frames = window.wait(lambda state: state["idle"])["frames"]
        time.sleep(0.5)
        assert window.state["frames"] == frames
        window.xdotool("windowactivate", "--sync", window.id)
        window.wait(lambda state: state["frames"] > frames)

        quiet = {"env": window.env, "stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        subprocess.run(
            ["xclip", "-selection", "clipboard"], input="x: 0 y: 0 z: −0.6 w: 0.8".encode(), check=True, **quiet
        )
        window.key("ctrl+v")
        assert window.state["wxyz"] == pytest.approx([0.8, 0, 0, -0.6])
        window.key("ctrl+c")
        copied = subprocess.check_output(["xclip", "-selection", "clipboard", "-o"], env=window.env, timeout=30)
        assert copied == b"w=0.8 x=0.0 y=0.0 z=-0.6"


def test_dropping_a_file_and_dropping_something_else(start, write):
    with start() as window:
        assert not window.drop([], "text/plain")
        assert window.drop([write("t,yaw,pitch,roll\n0,25,0,0\n", "mý keys.csv")])
        assert window.wait(lambda state: state["title"] == "mý keys.csv")["degrees"] == pytest.approx([25, 0, 0])


def test_shifted_keys_and_no_key_sticks(start):
    with start() as window:
        window.key("shift+2")
        assert window.state["degrees"] == pytest.approx([0, -5, 0], abs=1e-9)
        window.act("keydown", "bracketright", "keydown", "shift", "keyup", "bracketright", "keyup", "shift")
        window.wait(lambda state: state["idle"])


def test_flying_both_drives_nose_up(start):
    def hold(key):
        window.act("keydown", key)
        window.wait(lambda state: angle_between(state["flight"][1], zyx((0, -90, 0))) > 0.3)
        window.act("keyup", key)
        return [rotation(q).apply([1, 0, 0]) for q in window.wait(lambda state: state["idle"])["flight"]]

    with start() as window:
        window.key("ctrl+6")
        window.click("stick Start nose up")
        left, right = hold("Right")
        assert left == pytest.approx([0, 0, 1], abs=1e-9)
        assert right[1] < -0.25 and right[0] == pytest.approx(0, abs=1e-9)
        window.click("stick Start nose up")
        assert np.array(hold("e")) == pytest.approx(np.array([[0, 0, 1]] * 2), abs=1e-9)


def test_key_a_spin_ease_it_drag_a_value_and_a_handle_save_and_reopen(start):
    def lift(window, point, by):
        x, y = window.wait(lambda state: point in state["points"])["points"][point]
        window.drag((x, y), (x, y - by / 2), (x, y - by))
        return window.state["yaws"]

    with start() as window:
        window.key("ctrl+n", "k")
        window.type("time", "2")
        window.type("angle 1", "720")
        window.key("k")
        window.click("keep turns")
        window.key("ctrl+a", "e")
        share = np.linspace(0, 1, 21)
        assert window.state["yaws"] == pytest.approx(720 * (3 * share**2 - 2 * share**3), abs=1e-6)

        window.click("method")
        window.click("method: fcurve")
        window.click("key 2")
        lowered = lift(window, "1 0 None", -20)
        assert 300 < lowered[-1] < 700
        aimed = lift(window, "1 0 0", -15)
        assert aimed[-1] == lowered[-1]
        assert aimed[15] < lowered[15] - 10
        window.key("ctrl+s")
        window.type("file name", "spin")

    with start("spin.json") as window:
        assert window.state["yaws"] == pytest.approx(aimed)


def test_leaving_full_screen_restores_a_window_that_was_resized(start, screen):
    resized, whole = ([side * screen[1] for side in size] for size in ((1300, 700), (2000, 1200)))
    with start() as window:
        window.xdotool("windowsize", window.id, *resized)
        for key, size in ((None, resized), ("F5", whole), ("Escape", resized)):
            if key:
                window.key(key)
            state = window.wait(lambda state, size=size: state["size"] == size and state["idle"])
            assert "swerve example" in state["rects"]
