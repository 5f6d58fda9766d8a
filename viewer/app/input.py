"""Passes pyglet's mouse, keyboard and focus events on to ImGui.

imgui-bundle has such an adapter, but it leaves a button down after a two-button drag and Ctrl down
after the window loses focus, and lets Esc close the window.
"""

import string
from collections import deque
from collections.abc import Callable
from functools import partial

from imgui_bundle import imgui
from pyglet.event import EVENT_HANDLED
from pyglet.window import Window, key, mouse

from viewer.app import os_workarounds
from viewer.app.screen import Screen

Key = imgui.Key
_IMGUI_BUTTONS = {mouse.LEFT: 0, mouse.RIGHT: 1, mouse.MIDDLE: 2}
_SHARED_KEY_NAMES = "tab home end insert delete backspace space enter escape minus equal period".split()  # noqa: SIM905
_IMGUI_KEYS = {
    **{getattr(key, name.upper()): imgui.Key[name] for name in (*_SHARED_KEY_NAMES, *string.ascii_lowercase)},
    **{getattr(key, f"F{number}"): imgui.Key[f"f{number}"] for number in range(1, 13)},
    **{getattr(key, f"_{digit}"): imgui.Key[f"_{digit}"] for digit in range(10)},
    **{getattr(key, name.upper()): imgui.Key[f"{name}_arrow"] for name in ("left", "right", "up", "down")},
    key.PAGEUP: Key.page_up,
    key.PAGEDOWN: Key.page_down,
    key.NUM_ENTER: Key.keypad_enter,
    key.BRACKETLEFT: Key.left_bracket,
    key.BRACKETRIGHT: Key.right_bracket,
    # X11 names a key by what it types, so with Shift the digits arrive as these on common layouts.
    **dict.fromkeys(map(ord, "!"), imgui.Key["_1"]),
    **dict.fromkeys(map(ord, '@"'), imgui.Key["_2"]),
    **dict.fromkeys(map(ord, "#£§"), imgui.Key["_3"]),
    key.PLUS: Key.equal,
    key.NUM_ADD: Key.equal,
    key.NUM_SUBTRACT: Key.minus,
}
"""ImGui's key for each of pyglet's key symbols."""
_PYGLET_CURSORS: dict[int, str] = {
    imgui.MouseCursor_.hand: Window.CURSOR_HAND,
    imgui.MouseCursor_.text_input: Window.CURSOR_TEXT,
}
_MODIFIERS = {
    Key.mod_ctrl: (key.MOD_CTRL, (key.LCTRL, key.RCTRL)),
    Key.mod_shift: (key.MOD_SHIFT, (key.LSHIFT, key.RSHIFT)),
    Key.mod_alt: (key.MOD_ALT | key.MOD_OPTION, (key.LALT, key.RALT, key.LOPTION, key.ROPTION)),
    Key.mod_super: (key.MOD_COMMAND, (key.LCOMMAND, key.RCOMMAND)),
}
"""For each of ImGui's modifiers, pyglet's bit mask and key symbols."""


def _imgui_has_queued_events() -> bool:
    """Return whether ImGui holds input events that it has not processed yet."""
    return bool(imgui.get_current_context().input_events_queue.size())


class InputQueue:
    """A pyglet event handler that queues input, and feeds it to ImGui at no more than one press a frame.

    Given a quick Ctrl+Q all at once, ImGui would apply the release of Ctrl together with the press of Q.
    """

    def __init__(self, window: Window, screen: Screen, on_input: Callable[[], None]) -> None:
        """Connect ImGui to the window's clipboard. `on_input` is called whenever an event is queued."""
        self._window = window
        self._screen = screen
        self._io = screen.io
        self._on_input = on_input
        self._events: deque[tuple[Callable[[], None], bool]] = deque()
        """For each event, the call that sends it to ImGui and whether it is a press."""
        self._buttons_down: set[int] = set()
        self._keys_down: set[int] = set()
        self._cursor: str | None = None
        platform = imgui.get_platform_io()
        platform.platform_get_clipboard_text_fn = lambda _: self._clipboard_text()
        platform.platform_set_clipboard_text_fn = lambda _, text: window.set_clipboard_text(text)

    def _clipboard_text(self) -> str:
        """Return the text on the system clipboard, or "" if it cannot be decoded."""
        try:
            return str(self._window.get_clipboard_text())
        except UnicodeError:
            return ""

    @property
    def needs_frames(self) -> bool:
        """Whether more frames must be drawn, because events are waiting or a key that is held down may repeat."""
        return bool(self._events or self._keys_down or _imgui_has_queued_events())

    def feed_imgui(self) -> None:
        """Send ImGui the queued events up to and including the next press, unless it is still busy with others."""
        if _imgui_has_queued_events():
            return
        while self._events:
            send, is_press = self._events.popleft()
            send()
            if is_press:
                break

    def update_cursor(self) -> None:
        """Give the window the mouse cursor that ImGui asks for: a hand, a text cursor or the default."""
        shape = _PYGLET_CURSORS.get(imgui.get_mouse_cursor())
        if shape != self._cursor:
            self._cursor = shape
            self._window.set_mouse_cursor(self._window.get_system_mouse_cursor(shape) if shape else None)

    def _enqueue(self, send: Callable[..., None], *arguments: object, is_press: bool = False) -> None:
        """Queue the call `send(*arguments)`, which gives ImGui one event. A press is the last event of its frame."""
        self._events.append((partial(send, *arguments), is_press))
        self._on_input()

    def _enqueue_modifiers(self, modifiers: int, symbol: int = 0, is_down: bool = False) -> None:
        """Queue the state of Ctrl, Shift, Alt and Cmd, from pyglet's bit mask and the key that has just changed."""
        # On X11 the mask is from before the event, so a modifier's own press is not in it yet.
        for imgui_modifier, (mask, symbols) in _MODIFIERS.items():
            is_held = is_down if symbol in symbols else bool(modifiers & mask)
            self._enqueue(self._io.add_key_event, imgui_modifier, is_held)

    def on_mouse_motion(self, x: int, y: int, *_: int) -> None:
        """Queue the mouse's position, converted from pixels up from the bottom to UI units down from the top."""
        scale = self._screen.ui.scale
        self._enqueue(self._io.add_mouse_pos_event, x / scale, (self._window.height - y) / scale)

    on_mouse_drag = on_mouse_enter = on_mouse_motion

    def _enqueue_button(self, x: int, y: int, button: int, modifiers: int, *, is_down: bool) -> None:
        """Queue a mouse button's press or release, after the modifiers and the position that go with it."""
        self._enqueue_modifiers(modifiers)
        self.on_mouse_motion(x, y)
        if button not in _IMGUI_BUTTONS:
            return
        self._enqueue(self._io.add_mouse_button_event, _IMGUI_BUTTONS[button], is_down, is_press=True)
        if is_down:
            self._buttons_down.add(button)
        else:
            self._buttons_down.discard(button)

    def on_mouse_press(self, x: int, y: int, button: int, modifiers: int) -> None:
        """Queue the press of a mouse button."""
        self._enqueue_button(x, y, button, modifiers, is_down=True)

    def on_mouse_release(self, x: int, y: int, button: int, modifiers: int) -> None:
        """Queue the release of a mouse button."""
        self._enqueue_button(x, y, button, modifiers, is_down=False)

    def on_mouse_scroll(self, _x: int, _y: int, right: float, up: float) -> None:
        """Queue a movement of the mouse wheel."""
        self._enqueue(self._io.add_mouse_wheel_event, *os_workarounds.corrected_scroll(right, up))

    def on_mouse_leave(self, *_: int) -> None:
        """Tell ImGui that the mouse has left the window, unless a drag is in progress."""
        if not self._buttons_down:
            self._enqueue(self._io.add_mouse_pos_event, -imgui.FLT_MAX, -imgui.FLT_MAX)

    def _enqueue_key(self, symbol: int, modifiers: int, *, is_down: bool) -> None:
        """Queue a key's press or release, along with any releases that the system would fail to report."""
        self._enqueue_modifiers(modifiers, symbol, is_down)
        if symbol in (key.LSHIFT, key.RSHIFT):
            # A key that is down while Shift changes may go up under another name, and would repeat for ever.
            while self._keys_down:
                self._enqueue(self._io.add_key_event, _IMGUI_KEYS[self._keys_down.pop()], False)
        if symbol not in _IMGUI_KEYS:
            return
        self._enqueue(self._io.add_key_event, _IMGUI_KEYS[symbol], is_down, is_press=is_down)
        if not is_down:
            self._keys_down.discard(symbol)
        elif modifiers & key.MOD_COMMAND:
            # macOS sends no release for a key that goes up while Cmd is down.
            self._enqueue(self._io.add_key_event, _IMGUI_KEYS[symbol], False)
        else:
            self._keys_down.add(symbol)

    def on_key_press(self, symbol: int, modifiers: int) -> bool:
        """Queue the press of a key, and keep it from pyglet's own handler, which closes the window on Esc."""
        self._enqueue_key(symbol, modifiers, is_down=True)
        return EVENT_HANDLED

    def on_key_release(self, symbol: int, modifiers: int) -> bool:
        """Queue the release of a key."""
        self._enqueue_key(symbol, modifiers, is_down=False)
        return EVENT_HANDLED

    def on_text(self, text: str) -> None:
        """Queue typed text, unless it has a control character."""
        if text.isprintable():
            self._enqueue(self._io.add_input_characters_utf8, text)

    def on_activate(self) -> None:
        """Tell ImGui that the window has gained the focus."""
        self._enqueue(self._io.add_focus_event, True)

    def release_everything(self) -> None:
        """Tell ImGui that every key and mouse button is up."""
        self._enqueue(self._io.clear_input_keys)
        self._enqueue(self._io.clear_input_mouse)
        self._keys_down.clear()
        self._buttons_down.clear()

    def on_deactivate(self) -> None:
        """Tell ImGui that the window has lost the focus, and release every key and mouse button."""
        self._enqueue(self._io.add_focus_event, False, is_press=True)
        self.release_everything()
