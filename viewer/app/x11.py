"""Workarounds for pyglet 2.1's X11 window."""

from ctypes import byref
from typing import Any

from pyglet.libs.x11 import xlib

_MORE_THAN_THREE_TYPES = 1
"""A flag of XdndEnter: the data types are in a property, not in the message itself."""
_XDND_VERSION_SHIFT = 24
_SOURCE_IS_APPLICATION = 1
"""The "source indication" of a _NET_WM_STATE request."""
_MESSAGE_FIELD_BITS = 32


def _attributes_except_depth(config: Any) -> dict[str, Any]:
    """Return a framebuffer configuration's attributes by name, without the size of its depth buffer."""
    return {name: value for name, value in config.get_gl_attributes() if name != "depth_size"}


def config_with_smallest_depth_buffer(screen: Any, template: Any) -> Any:
    """Return the screen's best framebuffer configuration for `template`, but with the fewest depth bits on offer.

    GLX offers the deepest first, which is the slowest to clear. Only a software renderer's moving pictures use this
    depth buffer: still pictures have their own. If nothing matches, the template itself is returned.
    """
    offered = screen.get_matching_configs(template)
    if not offered:
        return template
    best_attributes = _attributes_except_depth(offered[0])
    candidates = [config for config in offered if _attributes_except_depth(config) == best_attributes]
    return min(candidates, key=lambda config: config.depth_size)


def _client_message(window_id: int, message_type: int, data: tuple[int, ...]) -> Any:
    """Return an X11 ClientMessage event about a window, with up to five integers of data."""
    event = xlib.XEvent()
    message = event.xclient
    message.type = xlib.ClientMessage
    message.message_type = message_type
    message.format = _MESSAGE_FIELD_BITS
    message.window = window_id
    message.data.l[: len(data)] = data
    return event


def patch_drag_and_drop(window: Any) -> None:
    """Replace a pyglet window's drag-and-drop handlers with ones that follow the XDND protocol.

    pyglet's own raise an exception when the source offers three types or fewer, or drops anything but files. Nor do
    they tell the source that a drop is finished.
    """
    atoms = window._xdnd_atoms
    pyglet_drag_enter = window._event_drag_enter
    pyglet_drag_drop = window._event_drag_drop

    def on_drag_enter(event: Any) -> None:
        """Note the drag's source, and whether it offers files."""
        source, flags, *types = event.xclient.data.l
        if flags & _MORE_THAN_THREE_TYPES:
            pyglet_drag_enter(event)
        else:
            window._xdnd_source = source
            window._xdnd_version = flags >> _XDND_VERSION_SHIFT
            window._xdnd_format = atoms["text/uri-list"] if atoms["text/uri-list"] in types else None

    def send_drop_finished(accepted: bool) -> None:
        """Tell the drag's source that the drop is over, and whether it was accepted."""
        action = atoms["XdndActionCopy"] if accepted else 0
        reply = _client_message(window._xdnd_source, atoms["XdndFinished"], (window._window, accepted, action))
        xlib.XSendEvent(window._x_display, window._xdnd_source, False, xlib.NoEventMask, byref(reply))
        xlib.XFlush(window._x_display)

    def on_drag_drop(event: Any) -> None:
        """Let pyglet receive a drop of files, and refuse any other drop."""
        if window._xdnd_format:
            pyglet_drag_drop(event)
        else:
            send_drop_finished(accepted=False)

    window._event_drag_enter = on_drag_enter
    window._event_drag_drop = on_drag_drop
    window.push_handlers(on_file_drop=lambda *_: send_drop_finished(accepted=True))


def request_full_screen(window: Any, is_wanted: bool) -> bool:
    """Ask the window manager to turn full screen on or off. Return False if there is no window manager to ask.

    The window manager picks the monitor, and afterwards restores the window exactly. pyglet would create a new window
    instead, at the size that the first one opened with.
    """
    display = window._x_display

    def atom(name: str) -> int:
        """Return the X11 atom with this name, creating it if needed."""
        return int(xlib.XInternAtom(display, name.encode(), False))

    if not xlib.XGetSelectionOwner(display, atom(f"WM_S{window._x_screen_id}")):
        return False
    data = is_wanted, atom("_NET_WM_STATE_FULLSCREEN"), 0, _SOURCE_IS_APPLICATION
    request = _client_message(window._window, atom("_NET_WM_STATE"), data)
    event_mask = xlib.SubstructureRedirectMask | xlib.SubstructureNotifyMask
    xlib.XSendEvent(display, window._get_root(), False, event_mask, byref(request))
    xlib.XFlush(display)
    return True
