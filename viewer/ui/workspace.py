"""The layout of the whole window, and the order of the work in one frame."""

from imgui_bundle import imgui

from viewer.exhibits import runtime
from viewer.exhibits.kit.controls import CommonControl
from viewer.lessons import answering
from viewer.render.camera import Rect
from viewer.render.compositor import Composition
from viewer.scene.scene import Drive
from viewer.ui import menu, message_bar
from viewer.ui.classroom.lesson_screen import LessonScreen, draw_way_back
from viewer.ui.classroom.pointer_and_pen import PointerAndPen
from viewer.ui.classroom.presenter import PresenterBar
from viewer.ui.commands import dispatch, file_flow
from viewer.ui.context import MAX_SLIDE_TEXT_SCALE, Mode, Ui
from viewer.ui.dialogs import frame as dialog_frame
from viewer.ui.kit.widgets import LEFT_BUTTON, clamp
from viewer.ui.side import panel
from viewer.ui.timeline import Timeline
from viewer.ui.viewport.panes import Panes

_MIN_LAYOUT_SIZE = (820, 520)
"""The smallest width and height, in UI units, in which all the panels fit. The text scale is limited to keep it."""
_MIN_SIZE_FOR_PANELS = (700, 400)
"""A window of fewer UI units than this, even at the smallest scale, shows only the 3D views."""
_SLIDE_SIZE = (880, 495)
"""A presentation or a lesson is scaled up until the screen is this many UI units wide or high."""
_EXPORTED_VIEW_SIZE = (400, 520)
"""Without panels, the picture is scaled until each 3D view is this many UI units wide or high."""
_FULL_HD_PIXELS = (1920, 1080)
_DENSITY_STEP = 0.25
_MIN_SCALE = 0.3
_MIN_VIEWS_ONLY_SCALE = 0.05

_SIDE_PANEL_FRACTION = 0.27
_MIN_SIDE_PANEL_WIDTH = 318
_MAX_SIDE_PANEL_WIDTH = 400
_TIMELINE_FRACTION = 0.28
_SPLIT_VIEW_TIMELINE_FRACTION = 0.22
_LESSON_PLOT_FRACTION = 0.42
_MIN_TIMELINE_HEIGHT = 190
_MAX_DEFAULT_TIMELINE_HEIGHT = 340
_MIN_HEIGHT_ABOVE_TIMELINE = 220
_BLACK = (0, 0, 0)


def _scale_to_fit(pixels: tuple[int, int], units: tuple[int, int]) -> float:
    """Return the largest scale at which a width and height in `units` fit inside a width and height in `pixels`."""
    return min(pixels[0] / units[0], pixels[1] / units[1])


def _timeline_height(ui: Ui, screen_height: float) -> int:
    """Return the timeline's height in the normal layout, or 0 if the current exhibit has no timeline."""
    exhibit = runtime.current_exhibit(ui.lab)
    if exhibit and not exhibit.has_timeline:
        return 0
    fraction = _SPLIT_VIEW_TIMELINE_FRACTION if ui.lab.drive is Drive.BOTH else _TIMELINE_FRACTION
    default_height = round(clamp(screen_height * fraction, _MIN_TIMELINE_HEIGHT, _MAX_DEFAULT_TIMELINE_HEIGHT))
    max_height = max(screen_height - _MIN_HEIGHT_ABOVE_TIMELINE, _MIN_TIMELINE_HEIGHT)
    return round(clamp(ui.timeline_height or default_height, _MIN_TIMELINE_HEIGHT, max_height))


class Workspace:
    """Owns every panel of the window, and lays them out and draws them each frame."""

    def __init__(self, ui: Ui) -> None:
        self.ui = ui
        self._lesson_screen = LessonScreen()
        self._timeline = Timeline()
        self._panes = Panes()
        self._side_panel = panel.SidePanel()
        self._presenter_bar = PresenterBar()
        self._pointer_and_pen = PointerAndPen()

    def ui_scale(self, size: tuple[int, int], density: float) -> float:
        """Return the framebuffer pixels per UI unit, for a framebuffer of this size and a screen of this density."""
        ui = self.ui
        text_scale = ui.lab.preferences.text_scale
        if ui.mode is Mode.VIEWS_ONLY:
            view_width, view_height = _EXPORTED_VIEW_SIZE
            total_width = view_width * len(runtime.visible_views(ui.lab))
            return max(_scale_to_fit(size, (total_width, view_height)), _MIN_VIEWS_ONLY_SCALE)
        if ui.mode is Mode.PRESENTING or ui.lesson:
            return max(_scale_to_fit(size, _SLIDE_SIZE) * min(text_scale, MAX_SLIDE_TEXT_SCALE), _MIN_SCALE)
        # A large window on a screen that reports no density is usually a 4K one, where text would be tiny.
        density_from_size = _scale_to_fit(size, _FULL_HD_PIXELS) // _DENSITY_STEP * _DENSITY_STEP
        preferred_scale = max(density, density_from_size) * text_scale
        return max(min(preferred_scale, _scale_to_fit(size, _MIN_LAYOUT_SIZE)), _MIN_SCALE)

    def draw_frame(self, seconds: float) -> Composition:
        """Run one frame of the interface, `seconds` after the last, and return the 3D views to paint under it.

        The order is input, playback, the panels and their edits, and then the views, so that the views show this
        frame's state.
        """
        ui = self.ui
        self._handle_input()
        ui.rects = {}
        ui.label_rects = {}
        ui.cameras = {}
        ui.plot_points = {}
        if ui.is_blank:
            return Composition(_BLACK)
        runtime.advance(ui.lab, seconds)
        answering.update_task_status(ui.lab, imgui.is_any_mouse_down() or dispatch.is_key_held())
        viewport = self._draw_panels()
        ui.apply_edits()
        views = self._panes.draw(ui, viewport) if viewport else []
        if ui.mode is not Mode.VIEWS_ONLY:
            self._pointer_and_pen.draw(ui, viewport or Rect(0, 0, 0, 0))
            dialog_frame.draw(ui)
        ui.apply_edits()
        if ui.mode is Mode.PRESENTING and views:
            return Composition(ui.palette.line, views, is_border_only=True)
        return Composition(ui.palette.panel, views)

    def _handle_input(self) -> None:
        """Apply keyboard shortcuts and finished jobs, and update the hover and drag state, before any panel draws."""
        ui, io = self.ui, imgui.get_io()
        if imgui.is_mouse_released(LEFT_BUTTON) or io.want_text_input:
            ui.shows_tooltips = False
        elif io.mouse_delta.x or io.mouse_delta.y:
            ui.shows_tooltips = True

        ui.needs_redraw = ui.lab.display.highlighted_ring != ui.ring_under_mouse
        ui.lab.highlight_ring(ui.ring_under_mouse)
        ui.ring_under_mouse = None

        is_dragging = imgui.is_mouse_down(LEFT_BUTTON) or imgui.is_mouse_released(LEFT_BUTTON)
        if not is_dragging or imgui.is_mouse_clicked(LEFT_BUTTON):
            ui.lab.editor.history.set_dragging(False)
        if ui.lab.job:
            ui.queue_action(lambda: file_flow.deliver_finished_job(ui))
        if imgui.is_mouse_clicked(LEFT_BUTTON):
            ui.lab.finish_transition()
        dispatch.handle_keys(ui)
        ui.apply_edits()
        ui.lab.editor.history.set_dragging(is_dragging)

    def _draw_panels(self) -> Rect | None:
        """Draw the current mode's panels. Return the area left for the 3D views, or None if no views are shown."""
        ui, size = self.ui, imgui.get_io().display_size
        screen = Rect(0, 0, size.x, size.y)
        min_width, min_height = _MIN_SIZE_FOR_PANELS
        viewport: Rect | None
        if ui.mode is Mode.VIEWS_ONLY or screen.width < min_width or screen.height < min_height:
            viewport = screen
        elif ui.lesson or ui.mode is Mode.PRESENTING:
            viewport = self._draw_teaching_panels(screen)
        else:
            viewport = self._draw_working_panels(screen)
        if viewport and ui.lesson and CommonControl.PLOT in ui.lesson.page.record.controls:
            plot_height = round(_LESSON_PLOT_FRACTION * viewport.height)
            viewport = viewport._replace(height=viewport.height - plot_height)
            self._timeline.draw(ui, Rect(viewport.x, viewport.bottom, viewport.width, plot_height))
        return viewport

    def _draw_working_panels(self, screen: Rect) -> Rect:
        """Draw the menus, side panel, message bar and timeline. Return the area left for the 3D views."""
        ui = self.ui
        side_width = round(clamp(screen.width * _SIDE_PANEL_FRACTION, _MIN_SIDE_PANEL_WIDTH, _MAX_SIDE_PANEL_WIDTH))
        message_height = message_bar.required_height(ui, side_width)
        message_top = screen.height - message_height
        timeline_height = _timeline_height(ui, screen.height)
        viewport = Rect(0, menu.HEIGHT, screen.width - side_width, screen.height - menu.HEIGHT - timeline_height)
        menu.draw(ui, Rect(0, 0, viewport.width, menu.HEIGHT))
        self._side_panel.draw(ui, Rect(viewport.right, 0, side_width, message_top))
        message_bar.draw(ui, Rect(viewport.right, message_top, side_width, message_height))
        if timeline_height:
            self._timeline.draw(ui, Rect(0, viewport.bottom, viewport.width, timeline_height))
        draw_way_back(ui, viewport)
        return viewport

    def _draw_teaching_panels(self, screen: Rect) -> Rect | None:
        """Draw the message bar, and the lesson or the presenter's bar. Return the area left for any 3D views."""
        ui = self.ui
        message_height = message_bar.required_height(ui, screen.width)
        area = screen._replace(height=screen.height - message_height)
        message_bar.draw(ui, Rect(0, area.height, screen.width, message_height))
        if run := ui.lesson:
            return self._lesson_screen.draw(ui, run, area)
        bar_height = self._presenter_bar.required_height(screen.height)
        self._presenter_bar.draw(ui, Rect(0, area.bottom - bar_height, screen.width, bar_height))
        return area._replace(height=area.height - bar_height)
