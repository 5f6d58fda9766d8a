"""What the tabs that put an exhibit on the stage have in common."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

from imgui_bundle import imgui

from viewer.formats.stage import Exhibit
from viewer.state import demonstrations
from viewer.state.lab import Lab
from viewer.ui import fields, theme, widgets
from viewer.ui.context import Ui
from viewer.ui.theme import Icon

Draw = Callable[[Ui], None]


class Topic(NamedTuple):
    exhibit: Exhibit
    tip: str
    draw: Draw


class Topics:
    """A tab made of topics, each with its own exhibit."""

    def __init__(self, topics: Mapping[str, Topic]) -> None:
        self._topics = topics

    def _chosen(self, ui: Ui) -> str:
        return ui.topics.get(ui.tab, next(iter(self._topics)))

    def exhibit(self, ui: Ui) -> Exhibit:
        return self._topics[self._chosen(ui)].exhibit

    def draw(self, ui: Ui) -> None:
        names, chosen = list(self._topics), self._chosen(ui)
        with widgets.font(size=theme.SMALL):
            in_a_row = len(names) if len(names) <= 4 else 3
            width = (widgets.room() + 2) / in_a_row - 2
            for index, name in enumerate(names):
                if index % in_a_row:
                    imgui.same_line(0, 2)
                if widgets.button(ui, f"topic {name}", name, self._topics[name].tip, name == chosen, width):
                    ui.topics[ui.tab], ui.busy = name, True
        imgui.dummy((0, 2))
        imgui.push_id(chosen)
        self._topics[chosen].draw(ui)
        imgui.pop_id()


def player(ui: Ui) -> None:
    """Plays and scrubs the exhibit's own animation."""
    if widgets.button(ui, "play exhibit", f"{Icon.PLAY} Play", "Run it from the start  [P]", True, fields.LABEL + 6):
        ui.do(demonstrations.play_exhibit)
    imgui.same_line()
    value = fields.plain_slider(
        ui, "progress", "", ui.lab.stage.progress, fields.PROGRESS, ui.palette.violet, "How far it has run, from 0 to 1"
    )
    if value is not None:
        ui.do(demonstrations.scrub_exhibit, value)


def switch(ui: Ui, label: str, setting: str, tip: str) -> None:
    value = bool(getattr(ui.lab.stage, setting))
    if widgets.checkbox(ui, label, value, tip):
        ui.do(Lab.arrange, **{setting: not value})
