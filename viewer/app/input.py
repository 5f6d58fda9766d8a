"""pyglet's events, passed on to ImGui.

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

from viewer.app import systems
from viewer.app.screen import Screen

Key = imgui.Key
_BUTTONS = {mouse.LEFT: 0, mouse.RIGHT: 1, mouse.MIDDLE: 2}
_SAME_NAME = "tab home end insert delete backspace space enter escape minus equal period".split()  # noqa: SIM905
_KEYS = {
    **{getattr(key, name.upper()): imgui.Key[name] for name in (*_SAME_NAME, *string.ascii_lowercase)},
    **{getattr(key, f"F{n}"): imgui.Key[f"f{n}"] for n in range(1, 13)},
    **{getattr(key, f"_{n}"): imgui.Key[f"_{n}"] for n in range(10)},
    **{getattr(key, name.upper()): imgui.Key[f"{name}_arrow"] for name in ("left", "right", "up", "down")},
    key.PAGEUP: Key.page_up,
    key.PAGEDOWN: Key.page_down,
    key.NUM_ENTER: Key.keypad_enter,
    key.BRACKETLEFT: Key.left_bracket,
    key.BRACKETRIGHT: Key.right_bracket,
    # X11 names a key by what it types, so with Shift the digits arrive as these on common layouts.
    **{ord(sign): imgui.Key[f"_{n}"] for n, signs in enumerate(("!", '@"', "#£§"), start=1) for sign in signs},
    key.PLUS: Key.equal,
    key.NUM_ADD: Key.equal,
    key.NUM_SUBTRACT: Key.minus,
}
_CURSORS: dict[int, str] = {
    imgui.MouseCursor_.hand: Window.CURSOR_HAND,
    imgui.MouseCursor_.text_input: Window.CURSOR_TEXT,
}
_MODIFIERS = {
    Key.mod_ctrl: (key.MOD_CTRL, (key.LCTRL, key.RCTRL)),
    Key.mod_shift: (key.MOD_SHIFT, (key.LSHIFT, key.RSHIFT)),
    Key.mod_alt: (key.MOD_ALT | key.MOD_OPTION, (key.LALT, key.RALT, key.LOPTION, key.ROPTION)),
    Key.mod_super: (key.MOD_COMMAND, (key.LCOMMAND, key.RCOMMAND)),
}


class Input:
    """Events wait here and are fed to ImGui up to one press a frame.

    Given a quick Ctrl+Q in one go, ImGui would apply the release of Ctrl with the press of Q.
    """

    def __init__(self, window: Window, screen: Screen, wake: Callable[[], None]) -> None:
        self._window, self._screen, self._io, self._wake = window, screen, screen.io, wake
        self._waiting: deque[tuple[Callable[[], None], bool]] = deque()
        self._buttons_down: set[int] = set()
        self._keys_down: set[int] = set()
        self._cursor: str | None = None
        platform = imgui.get_platform_io()
        platform.platform_get_clipboard_text_fn = lambda _: self._clipboard()
        platform.platform_set_clipboard_text_fn = lambda _, text: window.set_clipboard_text(text)

    def _clipboard(self) -> str:
        try:
            return str(self._window.get_clipboard_text())
        except UnicodeError:
            return ""

    @property
    def needs_frames(self) -> bool:
        """While events wait, or a held key may repeat."""
        return bool(self._waiting or self._keys_down or imgui.get_current_context().input_events_queue.size())

    def feed(self) -> None:
        is_press = bool(imgui.get_current_context().input_events_queue.size())
        while self._waiting and not is_press:
            send, is_press = self._waiting.popleft()
            send()

    def show_cursor(self) -> None:
        shape = _CURSORS.get(imgui.get_mouse_cursor())
        if shape != self._cursor:
            self._cursor = shape
            self._window.set_mouse_cursor(self._window.get_system_mouse_cursor(shape) if shape else None)

    def _queue(self, send: Callable[..., None], *arguments: object, is_press: bool = False) -> None:
        self._waiting.append((partial(send, *arguments), is_press))
        self._wake()

    def _modifiers(self, held: int, symbol: int = 0, down: bool = False) -> None:
        # On X11 the mask is from before the event, so a modifier's own press is not in it yet.
        for modifier, (mask, symbols) in _MODIFIERS.items():
            self._queue(self._io.add_key_event, modifier, down if symbol in symbols else bool(held & mask))

    def on_mouse_motion(self, x: int, y: int, *_: int) -> None:
        scale = self._screen.ui.scale
        self._queue(self._io.add_mouse_pos_event, x / scale, (self._window.height - y) / scale)

    on_mouse_drag = on_mouse_enter = on_mouse_motion

    def _button(self, x: int, y: int, button: int, modifiers: int, down: bool) -> None:
        self._modifiers(modifiers)
        self.on_mouse_motion(x, y)
        if button in _BUTTONS:
            self._queue(self._io.add_mouse_button_event, _BUTTONS[button], down, is_press=True)
            (self._buttons_down.add if down else self._buttons_down.discard)(button)

    def on_mouse_press(self, x: int, y: int, button: int, modifiers: int) -> None:
        self._button(x, y, button, modifiers, True)

    def on_mouse_release(self, x: int, y: int, button: int, modifiers: int) -> None:
        self._button(x, y, button, modifiers, False)

    def on_mouse_scroll(self, _x: int, _y: int, right: float, up: float) -> None:
        self._queue(self._io.add_mouse_wheel_event, *systems.wheel(right, up))

    def on_mouse_leave(self, *_: int) -> None:
        if not self._buttons_down:
            self._queue(self._io.add_mouse_pos_event, -imgui.FLT_MAX, -imgui.FLT_MAX)

    def _key(self, symbol: int, modifiers: int, down: bool) -> bool:
        self._modifiers(modifiers, symbol, down)
        if symbol in (key.LSHIFT, key.RSHIFT):
            # A key that is down now may go up under another name, and would repeat for ever.
            while self._keys_down:
                self._queue(self._io.add_key_event, _KEYS[self._keys_down.pop()], False)
        if symbol in _KEYS:
            self._queue(self._io.add_key_event, _KEYS[symbol], down, is_press=down)
            # macOS sends no release for a key that goes up while Cmd is down.
            if down and modifiers & key.MOD_COMMAND:
                self._queue(self._io.add_key_event, _KEYS[symbol], False)
            else:
                (self._keys_down.add if down else self._keys_down.discard)(symbol)
        return EVENT_HANDLED

    def on_key_press(self, symbol: int, modifiers: int) -> bool:
        return self._key(symbol, modifiers, True)

    def on_key_release(self, symbol: int, modifiers: int) -> bool:
        return self._key(symbol, modifiers, False)

    def on_text(self, text: str) -> None:
        if text.isprintable():
            self._queue(self._io.add_input_characters_utf8, text)

    def on_activate(self) -> None:
        self._queue(self._io.add_focus_event, True)

    def release_everything(self) -> None:
        self._queue(self._io.clear_input_keys)
        self._queue(self._io.clear_input_mouse)
        self._keys_down.clear()
        self._buttons_down.clear()

    def on_deactivate(self) -> None:
        self._queue(self._io.add_focus_event, False, is_press=True)
        self.release_everything()
