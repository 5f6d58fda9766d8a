"""One frame of the whole window: where each panel goes, and in what order things happen."""

from imgui_bundle import imgui

from viewer.exhibits import showing
from viewer.exhibits.kit.controls import Common
from viewer.lessons import running
from viewer.render.camera import Rect
from viewer.render.compositor import Composition
from viewer.scene.scene import Drive
from viewer.ui import menu, notices
from viewer.ui.classroom.lesson_screen import LessonScreen
from viewer.ui.classroom.marking import Marking
from viewer.ui.classroom.presenter import Presenter
from viewer.ui.commands import dispatch, file_flow
from viewer.ui.context import LARGEST_ON_A_SLIDE, Mode, Ui
from viewer.ui.dialogs import frame as dialog_frame
from viewer.ui.side import panel
from viewer.ui.stage import panes
from viewer.ui.timeline import Timeline

SMALLEST = (820, 520)
"""The least room, in the panels' units, in which everything fits. Text never grows beyond that."""
_TOO_SMALL = (700, 400)
"""A window that is tiny even at the least scale shows the views alone."""
_SLIDE = (880, 495)
"""Presenting or a lesson scales everything up until the screen is this many units across or high."""


class Workspace:
    def __init__(self, ui: Ui) -> None:
        self.ui = ui
        self._lesson_screen = LessonScreen()
        self._timeline, self._panes = Timeline(), panes.Panes()
        self._side_panel, self._presenter, self._marking = panel.SidePanel(), Presenter(), Marking()

    def scale_for(self, size: tuple[int, int], density: float) -> float:
        """Framebuffer pixels to a unit of the panels, on a screen of this density."""
        width, height = size
        if self.ui.mode is Mode.VIEWS:
            return max(min(width / (400 * len(showing.views(self.ui.lab))), height / 520), 0.05)
        if self.ui.mode is Mode.PRESENTING or self.ui.lesson:
            return max(
                min(width / _SLIDE[0], height / _SLIDE[1])
                * min(self.ui.lab.preferences.text_scale, LARGEST_ON_A_SLIDE),
                0.3,
            )
        # A large window on a screen that reports no density is usually a 4K one, where text would be tiny.
        base = max(density, min(width / 1920, height / 1080) // 0.25 * 0.25)
        return max(min(base * self.ui.lab.preferences.text_scale, width / SMALLEST[0], height / SMALLEST[1]), 0.3)

    def _take_input(self) -> None:
        ui, io = self.ui, imgui.get_io()
        acted = imgui.is_mouse_released(0) or io.want_text_input
        ui.tooltips = not acted and (ui.tooltips or bool(io.mouse_delta.x or io.mouse_delta.y))
        ui.busy = ui.lab.lit_ring != ui.ring_under_mouse
        ui.lab.lit_ring, ui.ring_under_mouse = ui.ring_under_mouse, None
        dragging = imgui.is_mouse_down(0) or imgui.is_mouse_released(0)
        if not dragging or imgui.is_mouse_clicked(0):
            ui.lab.history.set_dragging(False)
        if ui.lab.job:
            ui.later(lambda: file_flow.collect_job(ui))
        if imgui.is_mouse_clicked(0):
            ui.lab.finish_arriving()
        dispatch.handle_keys(ui)
        ui.apply_edits()
        ui.lab.history.set_dragging(dragging)

    def _working(self, screen: Rect) -> Rect:
        ui, side = self.ui, round(min(max(screen.width * 0.27, 318), 400))
        exhibit, told = showing.current(ui.lab), notices.height(ui, side)
        low = round(min(max(screen.height * (0.22 if ui.lab.drive is Drive.BOTH else 0.28), 190), 340))
        low = round(min(max(ui.timeline_height or low, 190), max(screen.height - 220, 190)))
        low *= not exhibit or exhibit.has_timeline
        stage = Rect(0, menu.HEIGHT, screen.width - side, screen.height - menu.HEIGHT - low)
        menu.draw(ui, Rect(0, 0, stage.width, menu.HEIGHT))
        self._side_panel.draw(ui, Rect(stage.right, 0, side, screen.height - told))
        notices.draw(ui, Rect(stage.right, screen.height - told, side, told))
        if low:
            self._timeline.draw(ui, Rect(0, stage.bottom, stage.width, low))
        return stage

    def _teaching(self, screen: Rect) -> Rect | None:
        ui, told = self.ui, notices.height(self.ui, screen.width)
        notices.draw(ui, Rect(0, screen.height - told, screen.width, told))
        room = screen._replace(height=screen.height - told)
        if run := ui.lesson:
            return self._lesson_screen.draw(ui, run, room)
        low = self._presenter.height(screen.height)
        self._presenter.draw(ui, Rect(0, room.bottom - low, screen.width, low))
        return room._replace(height=room.height - low)

    def _panels(self) -> Rect | None:
        """Returns the room that they leave for the views, if any are wanted."""
        ui, size = self.ui, imgui.get_io().display_size
        screen = Rect(0, 0, size.x, size.y)
        stage: Rect | None = screen
        if ui.mode is not Mode.VIEWS and size.x >= _TOO_SMALL[0] and size.y >= _TOO_SMALL[1]:
            stage = self._teaching(screen) if ui.lesson or ui.mode is Mode.PRESENTING else self._working(screen)
        if stage and ui.lesson and Common.PLOT in ui.lesson.page.record.controls:
            low = round(0.42 * stage.height)
            stage = stage._replace(height=stage.height - low)
            self._timeline.draw(ui, Rect(stage.x, stage.bottom, stage.width, low))
        return stage

    def frame(self, seconds: float) -> Composition:
        """Input, time, the panels' edits, then the views, so that those show this frame's state."""
        ui = self.ui
        self._take_input()
        ui.rects, ui.labels, ui.cameras, ui.points = {}, {}, {}, {}
        if ui.is_blank:
            return Composition((0, 0, 0))
        showing.advance(ui.lab, seconds)
        running.judge(ui.lab, imgui.is_any_mouse_down() or dispatch.is_key_held())
        stage = self._panels()
        ui.apply_edits()
        views = self._panes.draw(ui, stage) if stage else []
        if ui.mode is not Mode.VIEWS:
            self._marking.draw(ui, stage or Rect(0, 0, 0, 0))
            dialog_frame.draw(ui)
        ui.apply_edits()
        is_ruled = ui.mode is Mode.PRESENTING and bool(views)
        return Composition(ui.palette.line, views, True) if is_ruled else Composition(ui.palette.panel, views)
