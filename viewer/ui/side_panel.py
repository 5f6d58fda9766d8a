"""The side panel and its tabs."""

from typing import Protocol

from imgui_bundle import imgui

from viewer.render.camera import Rect
from viewer.state import demonstrations, lessons
from viewer.ui import menu, theme, widgets
from viewer.ui.context import Ui
from viewer.ui.tabs import algebra, lock
from viewer.ui.tabs.exhibits import Topics
from viewer.ui.tabs.keys import KeysTab
from viewer.ui.tabs.lessons import LessonsTab
from viewer.ui.tabs.pose import PoseTab


class Tab(Protocol):
    def draw(self, ui: Ui) -> None: ...


class SidePanel:
    def __init__(self) -> None:
        self._tabs: dict[str, tuple[str, Tab]] = {
            "Pose": ("The pose as Euler angles, axis and angle, quaternion and matrix", PoseTab()),
            "Keys": ("The keys as a table, and how the methods compare on them", KeysTab()),
            "Lock": ("What gimbal lock loses, where this motion meets it, and how to escape", lock.tab()),
            "Algebra": ("A quaternion calculator, and the algebra of rotation made visible", algebra.tab()),
            "Lessons": ("Ten short lessons, from complex numbers to splines", LessonsTab()),
        }

    def draw(self, ui: Ui, rect: Rect) -> None:
        with widgets.region("tabs", Rect(rect.x, rect.y, rect.width, menu.HEIGHT)):
            imgui.set_cursor_pos_y((menu.HEIGHT - theme.ROW) / 2)
            choices = {name: (name, tip) for name, (tip, _) in self._tabs.items()}
            ui.tab = widgets.segmented(ui, "tab", choices, ui.tab, fill=True, flat=True) or ui.tab
        tab = self._tabs[ui.tab][1]
        exhibit = tab.exhibit(ui) if isinstance(tab, Topics) else lessons.resting_exhibit(ui.lab)
        if exhibit != ui.lab.stage.exhibit:
            ui.do(demonstrations.show_exhibit, exhibit)
        with widgets.region(
            f"tab {ui.tab}", Rect(rect.x, menu.HEIGHT, rect.width, rect.height - menu.HEIGHT), scrolls=True
        ):
            imgui.set_cursor_pos_y(0)
            tab.draw(ui)
