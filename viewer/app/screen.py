"""One ImGui context with its workspace, drawn into any framebuffer."""

import contextlib
from collections.abc import Iterator

from imgui_bundle import ImVec2, imgui

from viewer.render.compositor import Composition, Compositor
from viewer.render.palette import Palette
from viewer.state.lab import Lab
from viewer.ui.context import Mode, Ui
from viewer.ui.kit import theme
from viewer.ui.workspace import Workspace


class Screen:
    def __init__(self, lab: Lab, mode: Mode = Mode.WORKING) -> None:
        self._context = imgui.create_context()
        with self.current():
            self.io = imgui.get_io()
            self.io.set_ini_filename("")
            # A blinking cursor would keep an idle window drawing.
            self.io.config_input_text_cursor_blink = False
            self.io.config_error_recovery_enable_tooltip = False
            imgui.backends.opengl3_init("#version 330 core")
            self.ui = Ui(lab, theme.load_fonts(), Compositor(), mode)
        self._workspace = Workspace(self.ui)
        self._palette: Palette | None = None

    @contextlib.contextmanager
    def current(self) -> Iterator[None]:
        """An export draws with a second context while the window's stays alive."""
        previous = imgui.get_current_context()
        imgui.set_current_context(self._context)
        try:
            yield
        finally:
            if previous is not None:
                imgui.set_current_context(previous)

    def compose(
        self, size: tuple[int, int], *, density: float = 1.0, since_last: float = 1 / 60, played: float = 0.0
    ) -> Composition:
        """`since_last` is the clock's time since the last frame; `played` is how far animations move on."""
        ui, io = self.ui, self.io
        with self.current():
            ui.scale = scale = self._workspace.scale_for(size, density)
            io.display_size, io.display_framebuffer_scale = (
                ImVec2(size[0] / scale + 1e-3, size[1] / scale + 1e-3),
                ImVec2(scale, scale),
            )
            io.delta_time = max(since_last, 1e-6)
            if self._palette is not ui.palette:
                theme.apply(ui.palette)
                self._palette = ui.palette
            imgui.backends.opengl3_new_frame()
            imgui.new_frame()
            composition = self._workspace.frame(played)
            imgui.render()
        return composition

    def paint(
        self, composition: Composition, target: int, size: tuple[int, int], smooth: bool, transparent: bool = False
    ) -> None:
        """What was composed last, with the panels over it."""
        with self.current():
            self.ui.compositor.draw(composition, target, size, self.ui.scale, smooth, transparent)
            imgui.backends.opengl3_render_draw_data(imgui.get_draw_data())

    def close(self) -> None:
        self.ui.compositor.delete()
        with self.current():
            imgui.backends.opengl3_shutdown()
        imgui.destroy_context(self._context)
