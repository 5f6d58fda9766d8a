"""The side panel and its tabs."""

from typing import Protocol

from imgui_bundle import imgui

from viewer.exhibits import showing
from viewer.render.camera import Rect
from viewer.state.stage import NO_EXHIBIT
from viewer.ui import menu
from viewer.ui.context import Ui
from viewer.ui.kit import theme, widgets
from viewer.ui.side import topics
from viewer.ui.side.keys import KeysTab
from viewer.ui.side.lessons import LessonsTab
from viewer.ui.side.motion_check import MotionCheck
from viewer.ui.side.pose import PoseTab
from viewer.ui.side.topics import Page, Topics


class Tab(Protocol):
    def draw(self, ui: Ui) -> None: ...


class SidePanel:
    def __init__(self) -> None:
        motion = Page(NO_EXHIBIT, "Where these keys come near lock, and which order avoids it", MotionCheck().draw)
        lock = Topics("Lock", Motion=motion)
        self._tabs: dict[str, tuple[str, Tab]] = {
            "Pose": ("The pose as Euler angles, axis and angle, quaternion and matrix", PoseTab()),
            "Keys": ("The keys as a table, and how the methods compare on them", KeysTab()),
            "Lock": ("What gimbal lock loses, where this motion meets it, and how to escape", lock),
            "Algebra": (
                "A quaternion calculator, and the algebra of rotation made visible",
                Topics("Algebra"),
            ),
            "Lessons": ("Twelve lessons, and your own", LessonsTab()),
        }

    def draw(self, ui: Ui, rect: Rect) -> None:
        with widgets.region("tabs", Rect(rect.x, rect.y, rect.width, menu.HEIGHT)):
            imgui.set_cursor_pos_y((menu.HEIGHT - theme.ROW) / 2)
            choices = {name: (name, tip) for name, (tip, _) in self._tabs.items()}
            ui.tab = widgets.segmented(ui, "tab", choices, ui.tab, fill=True, flat=True) or ui.tab
        tab = self._tabs[ui.tab][1]
        exhibit = tab.exhibit(ui) if isinstance(tab, Topics) else NO_EXHIBIT
        if exhibit != ui.lab.stage.exhibit:
            ui.do(showing.show, exhibit)
        with widgets.region(
            f"tab {ui.tab}", Rect(rect.x, menu.HEIGHT, rect.width, rect.height - menu.HEIGHT), scrolls=True
        ):
            imgui.set_cursor_pos_y(0)
            shown = showing.current(ui.lab)
            if shown and shown.topic and shown.topic.tab == ui.tab == "Pose":
                topics.draw_exhibit(shown, ui)
            else:
                tab.draw(ui)
