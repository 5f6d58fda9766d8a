"""What differs between Windows, macOS and Linux, mostly to mend what pyglet does there."""

import signal
import sys
from collections.abc import Callable
from typing import Any

_ADVICE = {
    "win32": "Install the graphics driver from the maker of the computer or its graphics card. Remote Desktop may "
    "lack one.",
    "darwin": "Every Mac that runs macOS 14 has it, but a virtual machine or a remote login may not.",
}
_LINUX_ADVICE = "Update the graphics driver; on Debian or Ubuntu, install libgl1-mesa-dri, libgl1 and libegl1."


def graphics_advice() -> str:
    return _ADVICE.get(sys.platform, _LINUX_ADVICE)


def is_mac() -> bool:
    return sys.platform == "darwin"


def wheel(right: float, up: float) -> tuple[float, float]:
    """On macOS pyglet flips the wheel as if it were a movement of the mouse."""
    return right, -up if is_mac() else up


def screen_of(window: Any) -> Any:
    """The monitor that holds most of the window. On macOS only the distances across can be trusted."""
    (x, y), (width, height) = window.get_location(), window.get_framebuffer_size()
    scale = window.scale if is_mac() else 1

    def overlap(screen: Any) -> tuple[float, float]:
        across = max(min(x + width / scale, screen.x + screen.width) - max(x, screen.x), 0)
        return across * max(min(y + height / scale, screen.y + screen.height) - max(y, screen.y), 0), across

    return max(window.display.get_screens(), key=overlap)


def take_back_signals(interrupt: Callable[..., object] = signal.default_int_handler) -> None:
    """On macOS pyglet answers Ctrl+C with `terminate:`, which ends the process before anything is cleaned up."""
    if is_mac():
        signal.signal(signal.SIGINT, interrupt)
        signal.signal(signal.SIGTERM, interrupt)


def quit_by_closing(application: Any, close: Any) -> None:
    """Has the Quit item of pyglet's macOS menu close the window, so that Cmd+Q asks about unsaved work."""
    bar = application.mainMenu()
    menu = bar.itemAtIndex_(0).submenu() if bar and bar.numberOfItems() else None
    if menu:
        menu.itemAtIndex_(menu.numberOfItems() - 1).setAction_(close)
