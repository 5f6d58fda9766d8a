"""Uses the whole interface off screen, by mouse and keyboard events."""

from imgui_bundle import imgui

from viewer.app.capture import Capture
from viewer.state.lab import Lab
from viewer.ui.commands import chords
from viewer.ui.context import Mode

MODIFIERS = (imgui.Key.mod_ctrl, imgui.Key.mod_shift, imgui.Key.mod_alt)


class User:
    def __init__(self, lab=None, size=(1280, 800)):
        self.lab = lab or Lab()
        self.capture = Capture(self.lab, size, Mode.WORKING)
        self.ui, self.io = self.capture.screen.ui, self.capture.screen.io
        self.io.config_mac_osx_behaviors = False
        self.clipboard = ""
        with self.capture.screen.imgui_context():
            platform = imgui.get_platform_io()
            platform.platform_get_clipboard_text_fn = lambda _: self.clipboard
            platform.platform_set_clipboard_text_fn = lambda _, text: setattr(self, "clipboard", text)
        self.frames(2)

    def frames(self, count=1, played=0.0):
        """Run frames, each moving animations on by `played` seconds.

        Every GL call is made and checked, but no pixels are filled, since that is most of a frame's time. A test that
        looks at pixels calls `capture.screenshot()`.
        """
        from viewer.render.gl_bindings import GL

        GL.glEnable(GL.GL_RASTERIZER_DISCARD)
        try:
            for _ in range(count):
                self.capture.draw(played, multisample=False)
        finally:
            GL.glDisable(GL.GL_RASTERIZER_DISCARD)

    def _show_result(self):
        """Run the frame that shows what an input did, and one more if the panels ask for it."""
        self.frames()
        if self.ui.needs_redraw:
            self.frames()

    def settle(self):
        """Let jobs and animations finish."""
        while self.lab.job or self.lab.tween or self.ui.needs_redraw:
            self.frames(1, 0.5)
        self.frames(2)

    def place(self, target, across=0.5):
        """Return the (x, y) of a target: a position, or a control's name with `across` a fraction of its width."""
        if not isinstance(target, str):
            return tuple(map(float, target))
        rect = self.ui.rects[target]
        return rect.x + across * rect.width, rect.centre[1]

    def move(self, target, across=0.5):
        """Move the mouse to a position or a named control, and run a frame."""
        self.io.add_mouse_pos_event(*self.place(target, across))
        self.frames()

    def button(self, down, which=0):
        """Press or release a mouse button (0 is the left, 1 the right), and run a frame."""
        self.io.add_mouse_button_event(which, down)
        self.frames()

    def hold(self, mask):
        """Hold the modifier keys in ImGui's bit mask, and release the others."""
        for modifier in MODIFIERS:
            self.io.add_key_event(modifier, bool(mask & int(modifier)))

    def click(self, *targets, across=0.5, holding=0):
        """Click each position or named control in turn, holding the modifier keys in the mask `holding`."""
        for target in targets:
            self.hold(int(holding))
            self.move(target, across)
            self.button(True)
            self.button(False)
            self.hold(0)
            self._show_result()

    def drag(self, start, *stops, which=0, steps=3):
        """Drag with mouse button `which` from `start` through each stop, taking `steps` frames to reach each."""
        x, y = self.place(start)
        self.move((x, y))
        self.button(True, which)
        for stop in stops:
            to_x, to_y = self.place(stop)
            for n in range(1, steps + 1):
                self.move((x + (to_x - x) * n / steps, y + (to_y - y) * n / steps))
            x, y = to_x, to_y
        self.button(False, which)
        self.frames()

    def slide(self, name, *fractions):
        """Drag a slider through these fractions of its track."""
        rect = self.ui.rects[f"{name} slider"]
        self.drag(
            f"{name} slider", *((rect.x + 6.5 + fraction * (rect.width - 13), rect.centre[1]) for fraction in fractions)
        )

    def press(self, *keys):
        """Press and release each key chord, such as "Ctrl+Z"."""
        for chord in keys:
            mask, key = chords.parse(chord)
            self.hold(mask)
            self.io.add_key_event(key, True)
            self.frames()
            self.io.add_key_event(key, False)
            self.hold(0)
            self._show_result()

    def type(self, name, text, enter=True):
        """Replace the text of the named field by typing, and by default press Enter."""
        self.click(name)
        self.press("Ctrl+A")
        self.io.add_input_characters_utf8(str(text))
        self.frames()
        if enter:
            self.press("Enter")

    @property
    def message(self):
        """The text in the message bar, or "" if there is none."""
        return self.lab.message.text if self.lab.message else ""
