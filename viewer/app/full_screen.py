"""Filling the monitor that the window is on, and coming back to the window as it was."""

import ctypes
import sys
from importlib import import_module
from typing import Any

from viewer.app import systems


def _is_maximised(window: Any) -> bool:
    if sys.platform == "win32":
        return bool(ctypes.windll.user32.IsZoomed(ctypes.c_void_p(window._hwnd)))
    return False


class FullScreen:
    def __init__(self, window: Any) -> None:
        self.window, self.is_on = window, False
        self._size, self._was_maximised = (0, 0), False

    def toggle(self) -> None:
        window, self.is_on = self.window, not self.is_on
        is_x11 = hasattr(window, "_x_display") and not window.fullscreen
        if is_x11 and import_module("viewer.app.x11").ask_for_full_screen(window, self.is_on):
            return
        if self.is_on:
            width, height = window.get_framebuffer_size()
            self._size = round(width / window.scale), round(height / window.scale)
            self._was_maximised = _is_maximised(window)
            window.set_fullscreen(True, systems.screen_of(window))
        elif systems.is_mac():
            # pyglet would take the size that it kept, in pixels, for points.
            window.set_fullscreen(False, width=self._size[0], height=self._size[1])
        else:
            # pyglet goes back to the size that the window opened with.
            window.set_fullscreen(False)
            if self._was_maximised:
                window.maximize()
            else:
                window.set_size(*self._size)
