"""A tab that is divided into topics, most of which show an exhibit in the views."""

from collections.abc import Callable
from functools import cache, partial
from typing import NamedTuple

from imgui_bundle import imgui

from viewer.exhibits.kit.exhibit import Exhibit
from viewer.exhibits.registry import catalogue
from viewer.ui.context import Ui
from viewer.ui.kit import theme, widgets
from viewer.ui.side import exhibit_controls

_MAX_BUTTONS_IN_SINGLE_ROW = 4
_BUTTONS_PER_WRAPPED_ROW = 3
_BUTTON_GAP = 2


class TopicPage(NamedTuple):
    """One topic of a tab: the exhibit that it shows, its button's tooltip, and the function that draws its controls."""

    exhibit_name: str
    tip: str
    draw: Callable[[Ui], None]


def draw_exhibit_controls(exhibit: Exhibit, ui: Ui) -> None:
    """Draw an exhibit's side-panel controls, and its note under them. An exhibit with no topic draws nothing."""
    topic = exhibit.topic
    if topic is None:
        return
    if topic.panel:
        exhibit_controls.draw(ui, topic.panel(ui.lab))
    else:
        exhibit_controls.draw_by_name(ui, exhibit.presenter_controls)
    if topic.note:
        imgui.dummy((0, 2))
        widgets.note(ui, topic.note)


@cache
def _exhibit_pages(tab_name: str) -> dict[str, TopicPage]:
    """Return a page for each exhibit that belongs to this tab, by topic title. The first call loads the exhibits."""
    pages = {}
    for exhibit in catalogue().exhibits.values():
        topic = exhibit.topic
        if topic and topic.tab == tab_name:
            pages[topic.title] = TopicPage(exhibit.name, topic.tooltip, partial(draw_exhibit_controls, exhibit))
    return pages


class TopicsTab:
    """A tab with a button for each of its exhibits and for each of `extra_pages`, above the chosen page."""

    def __init__(self, name: str, extra_pages: dict[str, TopicPage] | None = None) -> None:
        self._name = name
        self._extra_pages = extra_pages or {}

    @property
    def _pages(self) -> dict[str, TopicPage]:
        """All the tab's pages by title. A property, so that the exhibits are not loaded until the tab is opened."""
        return _exhibit_pages(self._name) | self._extra_pages

    def _current_title(self, ui: Ui) -> str:
        """Return the title of the chosen topic, which is the first one until the user picks another."""
        return ui.topics.get(ui.tab, next(iter(self._pages)))

    def exhibit_name(self, ui: Ui) -> str:
        """Return the name of the exhibit that the chosen topic shows."""
        return self._pages[self._current_title(ui)].exhibit_name

    def draw(self, ui: Ui) -> None:
        """Draw the topics' buttons, and the chosen topic's controls below them."""
        pages = self._pages
        current_title = self._current_title(ui)
        buttons_per_row = len(pages) if len(pages) <= _MAX_BUTTONS_IN_SINGLE_ROW else _BUTTONS_PER_WRAPPED_ROW
        with widgets.font(size=theme.SMALL_FONT_SIZE):
            width = (widgets.available_width() + _BUTTON_GAP) / buttons_per_row - _BUTTON_GAP
            for index, (title, page) in enumerate(pages.items()):
                if index % buttons_per_row != 0:
                    imgui.same_line(0, _BUTTON_GAP)
                if widgets.button(ui, f"topic {title}", title, page.tip, on=title == current_title, width=width):
                    ui.topics[ui.tab] = title
                    ui.needs_redraw = True
        imgui.dummy((0, 2))
        imgui.push_id(current_title)
        pages[current_title].draw(ui)
        imgui.pop_id()
