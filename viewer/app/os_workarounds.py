"""What differs between Windows, macOS and Linux: mostly workarounds for what pyglet does on each."""

import signal
import sys
from collections.abc import Callable
from typing import Any

from viewer.notices import Notice


def graphics_advice() -> Notice:
    """Return advice on how to get OpenGL 3.3 on this operating system."""
    if is_windows():
        return Notice(
            "windows-graphics-advice",
            "Install the graphics driver from the maker of the computer or its graphics card. "
            "Remote Desktop may have no graphics driver.",
        )
    if is_mac():
        return Notice(
            "mac-graphics-advice",
            "Every Mac that runs macOS 14 has OpenGL 3.3, but a virtual machine or a remote login may lack it.",
        )
    return Notice(
        "linux-graphics-advice",
        "Update the graphics driver. On Debian or Ubuntu, install libgl1-mesa-dri, libgl1 and libegl1.",
    )


def is_windows() -> bool:
    """Return whether the program is running on Windows."""
    return sys.platform == "win32"


def is_mac() -> bool:
    """Return whether the program is running on macOS."""
    return sys.platform == "darwin"


def corrected_scroll(right: float, up: float) -> tuple[float, float]:
    """Return a mouse wheel movement as (right, up), undoing the vertical flip that pyglet applies on macOS."""
    if is_mac():
        return right, -up
    return right, up


def monitor_of(window: Any) -> Any:
    """Return the pyglet screen that holds most of the window.

    Horizontal overlap breaks a tie, since on macOS only horizontal positions can be trusted.
    """
    left, top = window.get_location()
    width, height = window.get_framebuffer_size()
    scale = window.scale if is_mac() else 1
    right, bottom = left + width / scale, top + height / scale

    def overlap_area_and_width(screen: Any) -> tuple[float, float]:
        """Return the area and the width of the part of the window that is on this screen."""
        overlap_width = max(min(right, screen.x + screen.width) - max(left, screen.x), 0)
        overlap_height = max(min(bottom, screen.y + screen.height) - max(top, screen.y), 0)
        return overlap_width * overlap_height, overlap_width

    return max(window.display.get_screens(), key=overlap_area_and_width)


def restore_mac_signal_handlers(handler: Callable[..., object] = signal.default_int_handler) -> None:
    """On macOS, send SIGINT and SIGTERM to `handler`. Elsewhere, do nothing.

    pyglet's own handler answers Ctrl+C with `terminate:`, which ends the process before anything is cleaned up.
    """
    if is_mac():
        signal.signal(signal.SIGINT, handler)
        signal.signal(signal.SIGTERM, handler)


def make_mac_quit_close_window(application: Any, close_selector: Any) -> None:
    """Make the Quit item of pyglet's macOS menu close the window, so that Cmd+Q asks about unsaved work."""
    menu_bar = application.mainMenu()
    if not menu_bar or not menu_bar.numberOfItems():
        return
    if application_menu := menu_bar.itemAtIndex_(0).submenu():
        quit_item = application_menu.itemAtIndex_(application_menu.numberOfItems() - 1)
        quit_item.setAction_(close_selector)
