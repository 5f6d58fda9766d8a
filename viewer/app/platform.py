"""Getting an OpenGL 3.3 core context. The options here must be set before pyglet's window module loads."""

import ctypes.util
import os
import sys
from importlib import import_module
from typing import TYPE_CHECKING

import pyglet

from viewer.app import systems
from viewer.errors import GraphicsError

if TYPE_CHECKING:
    from pyglet.window import Window

_IS_X11 = sys.platform not in ("win32", "darwin")


class NoDisplay(GraphicsError):
    """There is no screen to open a window on."""


def _configure(headless: bool) -> None:
    pyglet.options.shadow_window = False
    pyglet.options.debug_gl = False
    pyglet.options.dpi_scaling = "scaled"
    pyglet.options.headless = headless
    if _IS_X11:
        # pyglet's window is an X11 one even under Wayland, where PyOpenGL would choose EGL.
        os.environ["PYOPENGL_PLATFORM"] = "egl" if headless else "glx"
    import OpenGL

    OpenGL.ERROR_CHECKING = bool(os.environ.get("GIMBAL_LAB_CHECK_GL"))
    OpenGL.ERROR_LOGGING = False


def _usual_size() -> tuple[int, int]:
    """Smaller on a screen that has no room for it, such as a 1366x768 laptop's."""
    screen = pyglet.display.get_display().get_default_screen()
    # macOS reports the screen in points already.
    scale = 1.0 if sys.platform == "darwin" else screen.get_scale()
    return min(1280, round(0.96 * screen.width / scale)), min(800, round(0.86 * screen.height / scale))


def _create(size: tuple[int, int] | None, visible: bool, vsync: bool) -> "Window":
    try:
        from pyglet import gl, window

        config = gl.Config(major_version=3, minor_version=3, forward_compatible=True, double_buffer=True, depth_size=16)  # type: ignore[abstract]
        if _IS_X11 and visible:
            config = import_module("viewer.app.x11").shallowest(
                pyglet.display.get_display().get_default_screen(), config
            )
        made = window.Window(
            *(size or _usual_size()),
            "Gimbal Lab",
            resizable=True,
            visible=visible,
            vsync=vsync,
            config=config,
            file_drops=True,
        )
    except Exception as error:
        # pyglet reports a missing library or context as anything from ImportError to AssertionError.
        if type(error).__name__ == "NoSuchDisplayException":
            raise NoDisplay("no-display", "There is no display.") from error
        reason = str(error).split("\n")[0] or type(error).__name__
        raise GraphicsError(
            f"Gimbal Lab needs OpenGL 3.3, which this computer did not provide ({reason}). {systems.graphics_advice()}"
        ) from error
    if not made.context.get_info().have_version(3, 3):
        made.close()
        raise GraphicsError(f"Gimbal Lab needs OpenGL 3.3, and this computer's is older. {systems.graphics_advice()}")
    systems.take_back_signals()
    return made


def open_window(size: tuple[int, int] | None, vsync: bool) -> "Window":
    if _IS_X11 and not os.environ.get("DISPLAY"):
        raise NoDisplay("no-display", "There is no display.")
    _configure(headless=False)
    window = _create(size, True, vsync)
    if _IS_X11:
        from viewer.app.x11 import mend_drops

        mend_drops(window)
    elif systems.is_mac():
        cocoa = import_module("pyglet.libs.darwin.cocoapy")
        systems.quit_by_closing(
            cocoa.ObjCClass("NSApplication").sharedApplication(), cocoa.get_selector("performClose:")
        )
    return window


def open_context() -> "Window":
    """For drawing off screen: through EGL on Linux, which needs no display, and otherwise a hidden window."""
    _configure(headless=_IS_X11 and (not os.environ.get("DISPLAY") or bool(ctypes.util.find_library("EGL"))))
    return _create((64, 64), False, False)


def run_event_loop(window: "Window") -> None:
    """With no redrawing of its own."""
    # pyglet calls this from a timer while a window is moved or resized on Windows, and would swap in a stale buffer.
    window.draw = lambda _: None
    if type(pyglet.app.event_loop).__name__ == "CocoaAlternateEventLoop":
        # This loop, which pyglet picks on M1 Macs, polls the clock on a timer and would spin given no interval.
        pyglet.app.run(1 / 120)
    else:
        pyglet.app.run(None)
