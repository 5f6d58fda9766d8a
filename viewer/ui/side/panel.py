"""The side panel: its row of tabs, and the choice of which tabs to offer."""

from typing import NamedTuple, Protocol

from imgui_bundle import imgui

from viewer.exhibits import runtime
from viewer.motion.keys.keyframes import MIN_LOG_KEYS
from viewer.render.camera import Rect
from viewer.state.exhibit_state import NO_EXHIBIT
from viewer.state.lab import Lab
from viewer.ui import menu
from viewer.ui.context import Ui
from viewer.ui.kit import theme, widgets
from viewer.ui.side import log
from viewer.ui.side.character import CharacterTab
from viewer.ui.side.flaws import FlawFinder
from viewer.ui.side.keys import KeysTab
from viewer.ui.side.lessons import LessonsTab
from viewer.ui.side.motion_check import MotionCheck
from viewer.ui.side.pose import PoseTab
from viewer.ui.side.topics import TopicPage, TopicsTab, draw_exhibit_controls


class Tab(Protocol):
    """The content of one tab of the side panel."""

    def draw(self, ui: Ui) -> None:
        """Draw the content into the current ImGui window."""


class _TabEntry(NamedTuple):
    """A tab, with the tooltip of its button."""

    tab: Tab
    tip: str


def _is_tab_available(lab: Lab, name: str) -> bool:
    """Return whether the tab is offered: Body if a character's joint is selected, Log for a log, others always."""
    scene = lab.scene
    if name == "Body":
        return scene.character is not None and scene.track.name in scene.character.track_targets
    if name == "Log":
        return log.is_available(lab)
    return True


def _tab_for_new_file(lab: Lab) -> str | None:
    """Return the tab to switch to for a file that has just opened, or None to stay on the current tab."""
    if _is_tab_available(lab, "Body"):
        return "Body"
    if _is_tab_available(lab, "Log") and len(lab.scene.keys) >= MIN_LOG_KEYS:
        return "Log"
    return None


class SidePanel:
    """The tabbed panel at the right of the window."""

    def __init__(self) -> None:
        flaw_finder = FlawFinder()
        motion_page = TopicPage(
            NO_EXHIBIT,
            "Where the motion nears gimbal lock, and which Euler order avoids lock",
            MotionCheck(flaw_finder).draw,
        )
        self._tabs = {
            "Body": _TabEntry(CharacterTab(), "Find the character's worst joint, repair it, and export the file"),
            "Log": _TabEntry(
                log.LogTab(flaw_finder), "Set the log's axes, zero it, trim it, and compare it with another log"
            ),
            "Pose": _TabEntry(PoseTab(), "The pose as Euler angles, axis and angle, quaternion and matrix"),
            "Keys": _TabEntry(KeysTab(), "The keys as a table, and ratings of the interpolation methods"),
            "Lock": _TabEntry(
                TopicsTab("Lock", extra_pages={"Motion": motion_page}),
                "What is lost at gimbal lock, where this motion comes near lock, and how to avoid it",
            ),
            "Algebra": _TabEntry(
                TopicsTab("Algebra"), "A quaternion calculator, and the algebra of rotation in pictures"
            ),
            "Lessons": _TabEntry(LessonsTab(), "Take one of twelve lessons, or write your own"),
        }
        self._last_history: object = None

    def _update_current_tab(self, ui: Ui) -> None:
        """Switch to the tab that suits a newly opened file, and away from a tab that is no longer offered."""
        # Opening a file starts a new undo history.
        if ui.lab.editor.history is not self._last_history:
            self._last_history = ui.lab.editor.history
            ui.tab = _tab_for_new_file(ui.lab) or ui.tab
        if not _is_tab_available(ui.lab, ui.tab):
            ui.tab = "Pose"

    def _draw_tab_bar(self, ui: Ui, rect: Rect) -> None:
        """Draw a button for each available tab, and switch to the one that is clicked."""
        choices = {name: (name, entry.tip) for name, entry in self._tabs.items() if _is_tab_available(ui.lab, name)}
        with widgets.region("tabs", rect):
            imgui.set_cursor_pos_y((rect.height - theme.ROW_HEIGHT) / 2)
            if picked := widgets.segmented_buttons(ui, "tab", choices, ui.tab, fill=True, flat=True):
                ui.tab = picked

    def draw(self, ui: Ui, rect: Rect) -> None:
        """Draw the tab bar and the current tab in `rect`, and switch the views to that tab's exhibit, or to none."""
        self._update_current_tab(ui)
        self._draw_tab_bar(ui, Rect(rect.x, rect.y, rect.width, menu.HEIGHT))
        tab = self._tabs[ui.tab].tab
        exhibit_name = tab.exhibit_name(ui) if isinstance(tab, TopicsTab) else NO_EXHIBIT
        if exhibit_name != ui.lab.exhibit_state.exhibit:
            ui.queue_edit(runtime.show_exhibit, exhibit_name)

        content_rect = Rect(rect.x, menu.HEIGHT, rect.width, rect.height - menu.HEIGHT)
        with widgets.region(f"tab {ui.tab}", content_rect, scrolls=True):
            imgui.set_cursor_pos_y(0)
            exhibit = runtime.current_exhibit(ui.lab)
            # The Pose tab has no row of topics. An exhibit that belongs to it replaces its usual content.
            if ui.tab == "Pose" and exhibit and exhibit.topic and exhibit.topic.tab == "Pose":
                draw_exhibit_controls(exhibit, ui)
            else:
                tab.draw(ui)
