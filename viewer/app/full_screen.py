"""Switching to full screen on the window's own monitor, and back to the window as it was."""

import ctypes
import sys
from importlib import import_module
from typing import Any

from viewer.app import os_workarounds


def _is_maximised(window: Any) -> bool:
    """Return whether the window is maximised. Only Windows is asked: elsewhere the answer is False."""
    if sys.platform == "win32":
        return bool(ctypes.windll.user32.IsZoomed(ctypes.c_void_p(window._hwnd)))
    return False


class FullScreen:
    """Switches a pyglet window in and out of full screen, and remembers the size to return to."""

    def __init__(self, window: Any) -> None:
        self.window = window
        self.is_on = False
        self._windowed_size = (0, 0)
        """In points."""
        self._was_maximised = False

    def toggle(self) -> None:
        """Enter full screen, or leave it. On X11 the window manager does this, if there is one."""
        self.is_on = not self.is_on
        may_ask_window_manager = hasattr(self.window, "_x_display") and not self.window.fullscreen
        if may_ask_window_manager and import_module("viewer.app.x11").request_full_screen(self.window, self.is_on):
            return
        if self.is_on:
            self._enter()
        else:
            self._leave()

    def _enter(self) -> None:
        """Remember the window's size, and have pyglet fill the monitor that holds most of the window."""
        window = self.window
        width, height = window.get_framebuffer_size()
        self._windowed_size = round(width / window.scale), round(height / window.scale)
        self._was_maximised = _is_maximised(window)
        window.set_fullscreen(True, os_workarounds.monitor_of(window))

    def _leave(self) -> None:
        """Have pyglet leave full screen, and restore the window's earlier size."""
        width, height = self._windowed_size
        if os_workarounds.is_mac():
            # pyglet would read the size that it stored, which is in pixels, as points.
            self.window.set_fullscreen(False, width=width, height=height)
            return
        # pyglet goes back to the size that the window opened with.
        self.window.set_fullscreen(False)
        if self._was_maximised:
            self.window.maximize()
        else:
            self.window.set_size(width, height)
