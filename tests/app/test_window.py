"""The real window on a virtual screen, at ordinary density and at twice that."""

import json
import signal
import subprocess
import time

import numpy as np
import pytest

from tests.app.desktop import QUIET, TIMEOUT_SECONDS, Window, desktop, wait_until
from tests.oracles import angle_between, assert_same_rotation, rotation, zyx
from viewer.render.camera import Camera, Rect
from viewer.render.views import rig
from viewer.scene.view import View
from viewer.state.lab import Lab

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module", params=[1, 2], ids=["1x", "2x"])
def density(request):
    """The screen's pixels to a point."""
    return request.param


@pytest.fixture(scope="module")
def display(density):
    """The name of a running virtual screen."""
    with desktop(density) as name:
        yield name


@pytest.fixture
def start(display, tmp_path):
    """A function that starts the program with these arguments, and returns its `Window`."""
    return lambda *arguments: Window(display, tmp_path, "--size", "1024x640", *arguments)


def test_drag_type_play_resize_and_quit(start, density):
    with start() as window:
        assert (window.state["size"], window.state["scale"]) == ([1024 * density, 640 * density], density)
        window.drag(window.point_in("angle 2 slider"), window.point_in("angle 2 slider", 0.73))
        window.type("angle 1", "-35")
        assert not window.state["euler"]
        assert_same_rotation(window.state["wxyz"], zyx((-35, 90, 0)))

        window.press("Escape", "space")
        window.wait(lambda state: state["playing"] and state["time"] > 0.3)
        window.press("space")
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
        window.move(window.point_in("view rig", 0.05, 0.3))
        window.send_input("mousedown", 1, "mousedown", 3)
        window.move(window.point_in("view rig", 0.2, 0.3))
        window.send_input("mouseup", 1, "mouseup", 3)
        assert not any(window.state["buttons"])
        assert window.state["azimuth"] < before


def test_build_undo_save_be_killed_and_recover(start, tmp_path, home):
    with start() as window:
        window.press("ctrl+n", "k")
        window.click("plot", 0.3)
        window.type("angle 1", "80")
        window.click("set key")
        window.type("time", "2.5")
        window.drag(window.point_in("angle 2 slider"), window.point_in("angle 2 slider", 0.4))
        window.press("k", "Right", "k")
        assert len(window.state["times"]) == 4
        window.press("ctrl+z", "ctrl+s")
        window.type("file name", "three")
        saved = json.loads((tmp_path / "three.json").read_text())["keys"]
        assert (len(saved), saved[1]["euler"], saved[2]["t"]) == (3, [80, 0, 0], 2.5)

        window.drag(window.point_in("key 3"), window.point_in("key strip", 0.9))
        before_kill = window.state
        assert before_kill["times"][2] > 3
        wait_until(lambda: list(home.glob("autosave/*.json")))
        with start() as second:
            assert second.state["dialog"] is None

    with start() as window:
        window.click("dialog Recover")
        assert (window.state["times"], window.state["title"]) == (before_kill["times"], "three.json")
        assert_same_rotation(window.state["keys"], before_kill["keys"])
        window.press("ctrl+s")
        window.xdotool("key", "ctrl+q")
        assert window.exit_status() == 0
    assert json.loads((tmp_path / "three.json").read_text())["keys"][2]["t"] == before_kill["times"][2]
    assert not list(home.glob("autosave/*.json"))


def test_dragging_a_ring_into_lock(start):
    with start() as window:
        camera = Camera(View(), rig.view(Lab()), Rect(*window.state["rects"]["view rig"]))
        # The middle ring turns about Y. Seen from the front and to its side, pushing it up lifts the nose.
        grip = camera.project(0.82 * np.array([0.95, 0.31, 0]))
        window.move(grip)
        window.send_input("mousedown", 1)
        for rise in range(6, 240, 6):
            window.move(grip - np.array([0, rise]))
            if window.state["degrees"][1] <= -90:
                break
        window.send_input("mouseup", 1)
        assert window.state["degrees"] == pytest.approx([0, -90, 0], abs=1e-9)
        window.press("ctrl+z")
        assert window.state["degrees"] == pytest.approx([0, 0, 0], abs=1e-9)


def test_presenting_with_a_clicker_and_preferences_that_last(start, density):
    with start("--lesson", "gimbal-lock") as window:
        window.press("F5")
        window.wait(lambda state: state["size"] == [2000 * density, 1200 * density] and state["idle"])
        window.press("Next")
        window.wait(lambda state: state["idle"] and state["degrees"][0] == pytest.approx(35))
        window.press("Next")
        window.wait(lambda state: state["degrees"][1] == pytest.approx(-90))
        window.press("Escape")
        window.wait(lambda state: state["size"] == [1024 * density, 640 * density] and state["idle"])
        window.press("ctrl+equal")
        window.xdotool("key", "ctrl+q")
        assert window.exit_status() == 0
    with start() as window:
        assert window.state["scale"] == 1.125 * density


def test_a_bug_in_a_frame_saves_the_work_and_names_the_log(start, home, monkeypatch):
    monkeypatch.setenv("FAIL_WHEN_PLAYING", "1")
    with start() as window:
        window.press("Delete")
        window.xdotool("key", "space")
        assert window.exit_status() == 3
        (message,) = window.process.stderr.read().splitlines()
    (saved,) = home.glob("autosave/*.json")
    assert str(saved) in message and str(home / "crash.log") in message
    assert len(json.loads(saved.read_text())["keys"]) == 3
    assert "ZeroDivisionError" in (home / "crash.log").read_text()


def test_unusable_settings_do_not_stop_the_program_and_ctrl_c_is_quiet(start, home):
    home.write_text("a file where the folder should be")
    with start() as window:
        window.press("ctrl+l", "Delete")
        window.wait(lambda state: "Autosave is not working" in (state["message"] or ""))
        window.process.send_signal(signal.SIGINT)
        assert window.exit_status() == 130
        assert window.process.stderr.read() == ""


def test_minimising_stops_drawing_and_the_system_clipboard_works(start):
    with start("--play") as window:
        window.xdotool("windowminimize", "--sync", window.id)
        frames = window.wait(lambda state: state["idle"])["frames"]
        time.sleep(0.5)
        assert window.state["frames"] == frames
        window.xdotool("windowactivate", "--sync", window.id)
        window.wait(lambda state: state["frames"] > frames)

        pasted = "x: 0 y: 0 z: −0.6 w: 0.8".encode()
        subprocess.run(["xclip", "-selection", "clipboard"], input=pasted, check=True, env=window.env, **QUIET)
        window.press("ctrl+v")
        assert window.state["wxyz"] == pytest.approx([0.8, 0, 0, -0.6])
        window.press("ctrl+c")
        copied = subprocess.check_output(
            ["xclip", "-selection", "clipboard", "-o"], env=window.env, timeout=TIMEOUT_SECONDS
        )
        assert copied == b"w=0.8 x=0.0 y=0.0 z=-0.6"


def test_a_dropped_file_opens_and_dropped_text_is_refused(start, write):
    with start() as window:
        assert not window.drop([], "text/plain")
        assert window.drop([write("t,yaw,pitch,roll\n0,25,0,0\n", "mý keys.csv")])
        assert window.wait(lambda state: state["title"] == "mý keys.csv")["degrees"] == pytest.approx([25, 0, 0])


def test_shifted_keys_work_and_no_key_stays_down(start):
    with start() as window:
        window.press("shift+2")
        assert window.state["degrees"] == pytest.approx([0, -5, 0], abs=1e-9)
        window.send_input("keydown", "bracketright", "keydown", "shift", "keyup", "bracketright", "keyup", "shift")
        window.wait(lambda state: state["idle"])


def test_flying_both_drives_nose_up(start):
    def noses_after_holding(key):
        """Hold a key until the right aircraft has turned, and return where the two aircraft's noses point."""
        window.send_input("keydown", key)
        window.wait(lambda state: angle_between(state["flight"][1], zyx((0, -90, 0))) > 0.3)
        window.send_input("keyup", key)
        return [rotation(q).apply([1, 0, 0]) for q in window.wait(lambda state: state["idle"])["flight"]]

    with start() as window:
        window.press("ctrl+6")
        window.click("stick Start nose up")
        left, right = noses_after_holding("Right")
        assert left == pytest.approx([0, 0, 1], abs=1e-9)
        assert right[1] < -0.25 and right[0] == pytest.approx(0, abs=1e-9)
        window.click("stick Start nose up")
        assert np.array(noses_after_holding("e")) == pytest.approx(np.array([[0, 0, 1]] * 2), abs=1e-9)


def test_key_a_spin_ease_it_drag_a_value_and_a_handle_save_and_reopen(start):
    def drag_point_up(window, point_id, distance):
        """Drag a point of the plot, named "key channel side", and return the yaw curve. A negative distance is down."""
        x, y = window.wait(lambda state: point_id in state["points"])["points"][point_id]
        window.drag((x, y), (x, y - distance / 2), (x, y - distance))
        return window.state["yaws"]

    with start() as window:
        window.press("ctrl+n", "k")
        window.type("time", "2")
        window.type("angle 1", "720")
        window.press("k")
        window.click("keep turns")
        window.press("ctrl+a", "e")
        fraction = np.linspace(0, 1, 21)
        assert window.state["yaws"] == pytest.approx(720 * (3 * fraction**2 - 2 * fraction**3), abs=1e-6)

        window.click("method")
        window.click("method: fcurve")
        window.click("key 2")
        after_key_drag = drag_point_up(window, "1 0 None", -20)
        assert 300 < after_key_drag[-1] < 700
        after_handle_drag = drag_point_up(window, "1 0 0", -15)
        assert after_handle_drag[-1] == after_key_drag[-1]
        assert after_handle_drag[15] < after_key_drag[15] - 10
        window.press("ctrl+s")
        window.type("file name", "spin")

    with start("spin.json") as window:
        assert window.state["yaws"] == pytest.approx(after_handle_drag)


def test_leaving_full_screen_restores_a_window_that_was_resized(start, density):
    resized = [1300 * density, 700 * density]
    full_screen = [2000 * density, 1200 * density]

    def assert_settles_at(size):
        state = window.wait(lambda state: state["size"] == size and state["idle"])
        assert "swerve example" in state["rects"]

    with start() as window:
        window.xdotool("windowsize", window.id, *resized)
        assert_settles_at(resized)
        window.press("F5")
        assert_settles_at(full_screen)
        window.press("Escape")
        assert_settles_at(resized)
