"""One ImGui context with its workspace, which can be drawn into any framebuffer."""

import contextlib
from collections.abc import Iterator

from imgui_bundle import ImVec2, imgui

from viewer.render.compositor import Composition, Compositor
from viewer.render.palette import Palette
from viewer.state.lab import Lab
from viewer.ui.context import Mode, Ui
from viewer.ui.kit import theme
from viewer.ui.workspace import Workspace

_MIN_FRAME_SECONDS = 1e-6
"""ImGui refuses a time step of zero."""
_SIZE_PADDING = 1e-3
"""ImGui multiplies the display size by the scale and rounds down, which without this could lose a pixel."""


class Screen:
    """The whole user interface in an ImGui context of its own. The window has one, and so has each off-screen capture.

    A frame is drawn by calling `compose` and then `paint`.
    """

    def __init__(self, lab: Lab, mode: Mode = Mode.WORKING) -> None:
        self._context = imgui.create_context()
        with self.imgui_context():
            self.io = imgui.get_io()
            self.io.set_ini_filename("")
            # A blinking cursor would keep an idle window drawing.
            self.io.config_input_text_cursor_blink = False
            self.io.config_error_recovery_enable_tooltip = False
            # The tests look for repeated ids. ImGui's own warning is for programmers.
            self.io.config_debug_highlight_id_conflicts = False
            imgui.backends.opengl3_init("#version 330 core")
            self.ui = Ui(lab, theme.load_fonts(), Compositor(), mode)
        self._workspace = Workspace(self.ui)
        self._applied_palette: Palette | None = None

    @contextlib.contextmanager
    def imgui_context(self) -> Iterator[None]:
        """Make this screen's ImGui context the current one inside a `with` block, and then restore the previous one."""
        previous = imgui.get_current_context()
        imgui.set_current_context(self._context)
        try:
            yield
        finally:
            if previous is not None:
                imgui.set_current_context(previous)

    def compose(
        self,
        size: tuple[int, int],
        *,
        density: float = 1.0,
        elapsed_seconds: float = 1 / 60,
        advance_seconds: float = 0.0,
    ) -> Composition:
        """Run one frame of the user interface, with its input, edits and layout, and return the 3D views to paint.

        `size` is in pixels, and `density` is the monitor's pixels per point. `elapsed_seconds` is the real time since
        the last frame, and `advance_seconds` is how far playback and animations move on.
        """
        ui, io = self.ui, self.io
        width, height = size
        with self.imgui_context():
            scale = self._workspace.ui_scale(size, density)
            ui.scale = scale
            io.display_size = ImVec2(width / scale + _SIZE_PADDING, height / scale + _SIZE_PADDING)
            io.display_framebuffer_scale = ImVec2(scale, scale)
            io.delta_time = max(elapsed_seconds, _MIN_FRAME_SECONDS)
            if self._applied_palette is not ui.palette:
                theme.apply_style(ui.palette)
                self._applied_palette = ui.palette
            imgui.backends.opengl3_new_frame()
            imgui.new_frame()
            composition = self._workspace.draw_frame(advance_seconds)
            imgui.render()
        return composition

    def paint(
        self,
        composition: Composition,
        target: int,
        size: tuple[int, int],
        *,
        multisample: bool,
        transparent: bool = False,
    ) -> None:
        """Draw the frame that was composed last into the framebuffer `target`: the 3D views, then the panels.

        `size` is the framebuffer's, in pixels. With `transparent`, the views get no background.
        """
        with self.imgui_context():
            self.ui.compositor.draw(
                composition, target, size, self.ui.scale, multisample=multisample, transparent=transparent
            )
            imgui.backends.opengl3_render_draw_data(imgui.get_draw_data())

    def close(self) -> None:
        """Free the ImGui context and its OpenGL objects."""
        self.ui.compositor.delete()
        with self.imgui_context():
            imgui.backends.opengl3_shutdown()
        imgui.destroy_context(self._context)
