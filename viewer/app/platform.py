"""Opening a window or an off-screen context with OpenGL 3.3 core, and running pyglet's event loop.

The options that are set here must be set before pyglet's window module is imported.
"""

import ctypes.util
import os
import sys
from importlib import import_module
from typing import TYPE_CHECKING

import pyglet

from viewer.app import os_workarounds
from viewer.errors import GraphicsError

if TYPE_CHECKING:
    from pyglet.window import Window

_IS_X11 = sys.platform not in ("win32", "darwin")
_DEFAULT_WIDTH = 1280
_DEFAULT_HEIGHT = 800
_MAX_SCREEN_WIDTH_FRACTION = 0.96
_MAX_SCREEN_HEIGHT_FRACTION = 0.86
_HIDDEN_WINDOW_SIZE = (64, 64)
_MAC_POLL_SECONDS = 1 / 120


class NoDisplay(GraphicsError):
    """There is no screen to open a window on."""


def _no_display_error() -> NoDisplay:
    """Return the error that says there is no display."""
    return NoDisplay("no-display", "There is no display to open a window on.")


def _configure_libraries(headless: bool) -> None:
    """Set pyglet's and PyOpenGL's global options. `headless` selects EGL, which needs no display."""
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


def _default_window_size() -> tuple[int, int]:
    """Return the window's default size in points, reduced to fit a small screen such as a 1366x768 laptop's."""
    screen = pyglet.display.get_display().get_default_screen()
    # macOS reports the screen in points already.
    scale = 1.0 if sys.platform == "darwin" else screen.get_scale()
    max_width = round(_MAX_SCREEN_WIDTH_FRACTION * screen.width / scale)
    max_height = round(_MAX_SCREEN_HEIGHT_FRACTION * screen.height / scale)
    return min(_DEFAULT_WIDTH, max_width), min(_DEFAULT_HEIGHT, max_height)


def _create_window(size: tuple[int, int] | None, *, visible: bool, vsync: bool) -> "Window":
    """Create a pyglet window with an OpenGL 3.3 core context. Raise `GraphicsError`, with advice, if that fails."""
    try:
        from pyglet import gl
        from pyglet import window as pyglet_window

        config = gl.Config(  # type: ignore[abstract]
            major_version=3, minor_version=3, forward_compatible=True, double_buffer=True, depth_size=16
        )
        if _IS_X11 and visible:
            screen = pyglet.display.get_display().get_default_screen()
            config = import_module("viewer.app.x11").config_with_smallest_depth_buffer(screen, config)
        width, height = size or _default_window_size()
        window = pyglet_window.Window(
            width, height, "Gimbal Lab", resizable=True, visible=visible, vsync=vsync, config=config, file_drops=True
        )
    except Exception as error:
        # pyglet reports a missing library or context as anything from ImportError to AssertionError.
        if type(error).__name__ == "NoSuchDisplayException":
            raise _no_display_error() from error
        raise GraphicsError(
            "no-opengl",
            "Gimbal Lab needs OpenGL 3.3, which this computer did not provide ({reason}). {advice}",
            reason=str(error).split("\n")[0] or type(error).__name__,
            advice=os_workarounds.graphics_advice(),
        ) from error
    if not window.context.get_info().have_version(3, 3):
        window.close()
        raise GraphicsError(
            "opengl-too-old",
            "Gimbal Lab needs OpenGL 3.3, but this computer has an older version. {advice}",
            advice=os_workarounds.graphics_advice(),
        )
    os_workarounds.restore_mac_signal_handlers()
    return window


def open_window(size: tuple[int, int] | None, vsync: bool) -> "Window":
    """Open the program's window, at a default size if `size` is None. Raise `NoDisplay` if there is no screen."""
    if _IS_X11 and not os.environ.get("DISPLAY"):
        raise _no_display_error()
    _configure_libraries(headless=False)
    window = _create_window(size, visible=True, vsync=vsync)
    if _IS_X11:
        from viewer.app.x11 import patch_drag_and_drop

        patch_drag_and_drop(window)
    elif os_workarounds.is_mac():
        cocoa = import_module("pyglet.libs.darwin.cocoapy")
        application = cocoa.ObjCClass("NSApplication").sharedApplication()
        os_workarounds.make_mac_quit_close_window(application, cocoa.get_selector("performClose:"))
    return window


def open_context() -> "Window":
    """Create an OpenGL context for drawing off screen, and return the invisible window that owns it.

    On Linux this uses EGL, which needs no display, unless EGL is missing and there is a display.
    """
    headless = _IS_X11 and (not os.environ.get("DISPLAY") or bool(ctypes.util.find_library("EGL")))
    _configure_libraries(headless)
    return _create_window(_HIDDEN_WINDOW_SIZE, visible=False, vsync=False)


def run_event_loop(window: "Window") -> None:
    """Run pyglet's event loop until the program exits. The loop itself never redraws the window."""
    # pyglet calls this from a timer while a window is moved or resized on Windows, and would swap in a stale buffer.
    window.draw = lambda _: None
    if type(pyglet.app.event_loop).__name__ == "CocoaAlternateEventLoop":
        # This loop, which pyglet picks on M1 Macs, polls the clock on a timer and would spin given no interval.
        pyglet.app.run(_MAC_POLL_SECONDS)
    else:
        pyglet.app.run(None)
