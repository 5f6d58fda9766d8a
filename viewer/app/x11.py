"""Mends drag-and-drop in pyglet 2.1's X11 window.

As it comes, it raises when the source offers three types or fewer, or drops anything but files, and it
never tells the source that a drop is finished.
"""

from ctypes import byref
from typing import Any

from pyglet.libs.x11 import xlib

_HAS_LONG_LIST = 1


def mend_drops(window: Any) -> None:
    atoms, their_enter, their_drop = window._xdnd_atoms, window._event_drag_enter, window._event_drag_drop

    def enter(event: Any) -> None:
        source, flags, *types = event.xclient.data.l
        if flags & _HAS_LONG_LIST:
            their_enter(event)
        else:
            window._xdnd_source, window._xdnd_version = source, flags >> 24
            window._xdnd_format = atoms["text/uri-list"] if atoms["text/uri-list"] in types else None

    def finish(accepted: bool) -> None:
        reply = xlib.XEvent()
        message = reply.xclient
        message.type, message.message_type, message.format = xlib.ClientMessage, atoms["XdndFinished"], 32
        message.window = window._xdnd_source
        message.data.l[:3] = window._window, accepted, atoms["XdndActionCopy"] * accepted
        xlib.XSendEvent(window._x_display, window._xdnd_source, False, xlib.NoEventMask, byref(reply))
        xlib.XFlush(window._x_display)

    window._event_drag_enter = enter
    window._event_drag_drop = lambda event: their_drop(event) if window._xdnd_format else finish(accepted=False)
    window.push_handlers(on_file_drop=lambda *_: finish(accepted=True))
