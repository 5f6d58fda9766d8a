"""Getting an OpenGL 3.3 core context. The options here must be set before pyglet's window module loads."""

import ctypes.util
import os
import sys
from typing import TYPE_CHECKING

import pyglet

from viewer.errors import GraphicsError

if TYPE_CHECKING:
    from pyglet.window import Window

_IS_X11 = sys.platform not in ("win32", "darwin")
_MESA = "Update the graphics driver; on Debian or Ubuntu, install libgl1-mesa-dri, libgl1 and libegl1."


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


def _create(size: tuple[int, int], visible: bool, vsync: bool) -> "Window":
    try:
        from pyglet import gl, window

        config = gl.Config(
            major_version=3, minor_version=3, forward_compatible=True, double_buffer=True, depth_size=24
        )  # type: ignore[abstract]
        made = window.Window(
            *size, "Gimbal Lab", resizable=True, visible=visible, vsync=vsync, config=config, file_drops=True
        )
    except Exception as error:
        # pyglet reports a missing library or context as anything from ImportError to AssertionError.
        if type(error).__name__ == "NoSuchDisplayException":
            raise NoDisplay from error
        reason = str(error).split("\n")[0] or type(error).__name__
        raise GraphicsError(
            f"Gimbal Lab needs OpenGL 3.3, which this computer did not provide ({reason}). {_MESA}"
        ) from error
    if not made.context.get_info().have_version(3, 3):
        made.close()
        raise GraphicsError(f"Gimbal Lab needs OpenGL 3.3, and this computer's is older. {_MESA}")
    return made


def open_window(size: tuple[int, int], vsync: bool) -> "Window":
    if _IS_X11 and not os.environ.get("DISPLAY"):
        raise NoDisplay
    _configure(headless=False)
    return _create(size, True, vsync)


def open_context() -> "Window":
    """For drawing off screen: through EGL on Linux, which needs no display, and otherwise a hidden window."""
    _configure(headless=_IS_X11 and (not os.environ.get("DISPLAY") or bool(ctypes.util.find_library("EGL"))))
    return _create((64, 64), False, False)
