"""The real window on a virtual screen, at ordinary density and at twice that."""

import time

import pytest

from tests.app.desktop import Window, desktop
from tests.oracles import assert_same_rotation, zyx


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
        assert window.state["euler"]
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
