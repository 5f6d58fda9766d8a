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

_IN_A_ROW = 4


class Topic(NamedTuple):
    exhibit: Exhibit
    tip: str
    draw: Callable[[Ui], None]


class Topics:
    """A tab made of topics, each with its own exhibit."""

    def __init__(self, topics: Mapping[str, Topic]) -> None:
        self._topics = topics
        self._current = next(iter(topics))

    @property
    def exhibit(self) -> Exhibit:
        return self._topics[self._current].exhibit

    def draw(self, ui: Ui) -> None:
        names = list(self._topics)
        with widgets.font(size=theme.SMALL):
            per_row = len(names) if len(names) <= _IN_A_ROW else 3
            for first in range(0, len(names), per_row):
                choices = {name: (name, self._topics[name].tip) for name in names[first : first + per_row]}
                self._current = (
                    widgets.segmented(ui, "topic", choices, self._current, fill=True) or self._current
                )
        imgui.dummy((0, 2))
        imgui.push_id(self._current)
        self._topics[self._current].draw(ui)
        imgui.pop_id()


def player(ui: Ui) -> None:
    """Plays and scrubs the exhibit's own animation."""
    if widgets.button(
        ui, "play exhibit", f"{Icon.PLAY} Play", "Run it from the start  [P]", True, fields.LABEL + 6
    ):
        ui.do(demonstrations.play_exhibit)
    imgui.same_line()
    value = fields.plain_slider(
        ui,
        "progress",
        "",
        ui.lab.stage.progress,
        fields.PROGRESS,
        ui.palette.violet,
        "How far it has run, from 0 to 1",
    )
    if value is not None:
        ui.do(demonstrations.scrub_exhibit, value)


def switch(ui: Ui, label: str, setting: str, tip: str) -> None:
    value = bool(getattr(ui.lab.stage, setting))
    if widgets.checkbox(ui, label, value, tip):
        ui.do(Lab.arrange, **{setting: not value})
