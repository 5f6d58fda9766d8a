"""The side panel and its tabs."""

from typing import Protocol

from imgui_bundle import imgui

from viewer.exhibits import showing
from viewer.render.camera import Rect
from viewer.state.stage import NO_EXHIBIT
from viewer.ui import menu
from viewer.ui.context import Ui
from viewer.ui.kit import theme, widgets
from viewer.ui.side import log, topics
from viewer.ui.side.body import BodyTab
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
            "Body": ("The character's joints: find the worst, mend it, and export the file", BodyTab()),
            "Log": ("Stand the log upright, zero and trim it, and compare it with another", log.LogTab()),
            "Pose": ("The pose as Euler angles, axis and angle, quaternion and matrix", PoseTab()),
            "Keys": ("The keys as a table, and how the methods compare on them", KeysTab()),
            "Lock": ("What gimbal lock loses, where this motion meets it, and how to escape", lock),
            "Algebra": (
                "A quaternion calculator, and the algebra of rotation made visible",
                Topics("Algebra"),
            ),
            "Lessons": ("Twelve lessons, and your own", LessonsTab()),
        }

        self._file: object = None

    def _offered(self, ui: Ui) -> list[str]:
        """A tab for one kind of file comes with such a file, and opens when that does."""
        scene = ui.lab.scene
        own = {"Body": scene.body is not None and scene.track.name in scene.body.places, "Log": log.applies(ui.lab)}
        if ui.lab.history is not self._file:
            self._file, ui.tab = (
                ui.lab.history,
                next((name for name in own if own[name] and (scene.body or len(scene.keys) >= log.MANY_KEYS)), ui.tab),
            )
        ui.tab = ui.tab if own.get(ui.tab, True) else "Pose"
        return [name for name in self._tabs if own.get(name, True)]

    def draw(self, ui: Ui, rect: Rect) -> None:
        with widgets.region("tabs", Rect(rect.x, rect.y, rect.width, menu.HEIGHT)):
            imgui.set_cursor_pos_y((menu.HEIGHT - theme.ROW) / 2)
            choices = {name: (name, self._tabs[name][0]) for name in self._offered(ui)}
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
