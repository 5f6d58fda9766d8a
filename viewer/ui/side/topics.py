"""A tab made of topics, most of which put an exhibit on the stage."""

from collections.abc import Callable
from functools import cache, partial
from typing import NamedTuple

from imgui_bundle import imgui

from viewer.exhibits import showing
from viewer.exhibits.kit.exhibit import Exhibit
from viewer.exhibits.table import catalogue
from viewer.ui.context import Ui
from viewer.ui.kit import theme, widgets
from viewer.ui.side import described


class Page(NamedTuple):
    exhibit: str
    tip: str
    draw: Callable[[Ui], None]


def draw_exhibit(exhibit: Exhibit, ui: Ui) -> None:
    if (topic := exhibit.topic) is None:
        return
    described.draw(ui, topic.panel(ui.lab) if topic.panel else showing.controls(ui.lab, exhibit.presented))
    if topic.note:
        imgui.dummy((0, 2))
        widgets.note(ui, topic.note)


@cache
def _pages_of(tab: str) -> dict[str, Page]:
    return {
        one.topic.title: Page(one.name, one.topic.tip, partial(draw_exhibit, one))
        for one in catalogue().exhibits.values()
        if one.topic and one.topic.tab == tab
    }


class Topics:
    def __init__(self, tab: str, **others: Page) -> None:
        self._tab, self._others = tab, others

    @property
    def _topics(self) -> dict[str, Page]:
        return _pages_of(self._tab) | self._others

    def _chosen(self, ui: Ui) -> str:
        return ui.topics.get(ui.tab, next(iter(self._topics)))

    def exhibit(self, ui: Ui) -> str:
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
