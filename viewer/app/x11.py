"""Changes to pyglet 2.1's X11 window."""

from ctypes import byref
from typing import Any

from pyglet.libs.x11 import xlib

_HAS_LONG_LIST = _FROM_AN_APPLICATION = 1


def shallowest(screen: Any, template: Any) -> Any:
    """The best matching framebuffer, but with the least depth. GLX offers the deepest first, which is slowest to clear.

    Only a software renderer's moving pictures use it. Still ones have a depth buffer of their own.
    """
    offered = [(dict(config.get_gl_attributes()), config) for config in screen.get_matching_configs(template)]
    alike = [config for has, config in offered if {**has, "depth_size": 0} == {**offered[0][0], "depth_size": 0}]
    return min(alike, key=lambda config: config.depth_size, default=template)


def mend_drops(window: Any) -> None:
    """As it comes, pyglet raises when the source offers three types or fewer, or drops anything but files.

    Nor does it tell the source that a drop is finished.
    """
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


def ask_for_full_screen(window: Any, is_wanted: bool) -> bool:
    """Of the window manager, if there is one. It picks the monitor, and afterwards restores the window exactly.

    pyglet would make a new window instead, at the size that the first one opened with.
    """
    display = window._x_display

    def atom(name: str) -> int:
        return int(xlib.XInternAtom(display, name.encode(), False))

    if not xlib.XGetSelectionOwner(display, atom(f"WM_S{window._x_screen_id}")):
        return False
    request = xlib.XEvent()
    message = request.xclient
    message.type, message.message_type, message.format = xlib.ClientMessage, atom("_NET_WM_STATE"), 32
    message.window = window._window
    message.data.l[:4] = is_wanted, atom("_NET_WM_STATE_FULLSCREEN"), 0, _FROM_AN_APPLICATION
    listeners = xlib.SubstructureRedirectMask | xlib.SubstructureNotifyMask
    xlib.XSendEvent(display, window._get_root(), False, listeners, byref(request))
    xlib.XFlush(display)
    return True
