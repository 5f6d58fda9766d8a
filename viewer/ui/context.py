"""What a panel is handed: the state to read, and the way to change it."""

import enum
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Concatenate, ParamSpec, Protocol

from viewer.errors import GraphicsError, InputError
from viewer.formats.pictures import Shot
from viewer.lessons import running
from viewer.lessons.drafting import Draft
from viewer.lessons.handout import Handout
from viewer.lessons.running import LessonRun
from viewer.render.camera import Camera, Rect
from viewer.render.compositor import Compositor
from viewer.render.palette import THEMES, Palette
from viewer.rotation.conventions import Axes, Convention
from viewer.rotation.euler import Order
from viewer.rotation.pose import Pose
from viewer.state.lab import Lab
from viewer.state.messages import Tone
from viewer.ui.kit.theme import Fonts

P = ParamSpec("P")


class Dialog(Protocol):
    @property
    def title(self) -> str: ...

    @property
    def width(self) -> float: ...

    def draw(self, ui: "Ui") -> None: ...


LARGEST_ON_A_SLIDE = 1.125
"""Of the text scales. A lesson or a presentation is already as large as the screen."""


class Mode(enum.Enum):
    """How much of the window there is."""

    WORKING = enum.auto()
    PRESENTING = enum.auto()
    VIEWS = enum.auto()


class Tool(enum.Enum):
    """What the mouse is over the views while presenting."""

    HAND = enum.auto()
    POINTER = enum.auto()
    PEN = enum.auto()


@dataclass
class Ui:
    lab: Lab
    fonts: Fonts
    compositor: Compositor
    mode: Mode = Mode.WORKING
    tab: str = "Pose"
    topics: dict[str, str] = field(default_factory=dict)
    """The topic chosen in each tab that has several."""
    shot: Shot | Handout | None = None
    """The picture or clip being made. The app layer draws it, and stops if this is cleared."""
    shot_progress: float = 0.0
    dialog: Dialog | None = None
    time_range: tuple[float, float] | None = None
    """What the timeline shows; None asks it to fit the keys."""
    scale: float = 1.0
    """Framebuffer pixels to one unit of the panels."""
    ring_under_mouse: int | None = None
    tooltips: bool = True
    """Off from a click or typing until the mouse moves, so that a tooltip never hides the result."""
    quit: bool = False
    busy: bool = False
    """Set during a frame by anything that needs another."""
    rects: dict[str, Rect] = field(default_factory=dict)
    """Where each named control was in the last frame, which lets tests use the window as a person does."""
    labels: dict[tuple[str, str], Rect] = field(default_factory=dict)
    cameras: dict[str, Camera] = field(default_factory=dict)
    """By view, as the labels are by view and text."""
    points: dict[tuple[object, ...], tuple[float, float]] = field(default_factory=dict)
    """In the plot, by key, channel and side."""
    tool: Tool = Tool.HAND
    is_blank: bool = False
    overflow: float = 0.0
    """How far the words of a lesson run past their room, and have to be scrolled to."""
    axes: Axes = Axes.WORLD
    copied: tuple[tuple[str, Convention, Order], Pose] | None = None
    """The pose that was last copied, by its text and what that was written in."""
    timeline_height: float | None = None
    """Once its edge has been dragged."""
    channel: int | None = None
    """The curve whose handles were last touched; None stands for all of them."""
    shows_notes: bool = False
    draft: Draft | None = None
    """The teacher's own lesson, once it has been asked for."""
    prose: dict[object, list[tuple[float, int, str, str]]] = field(default_factory=dict)
    """Text that has been laid out, which is slow enough to keep."""
    typing: dict[int, str] = field(default_factory=dict)
    _edits: list[Callable[[], object]] = field(default_factory=list)

    @property
    def palette(self) -> Palette:
        return THEMES[self.lab.preferences.theme]

    @property
    def lesson(self) -> LessonRun | None:
        return running.current(self.lab)

    @property
    def emphasis(self) -> float:
        """How much larger than usual the words in the views are."""
        return 1.25 if self.lesson else 1.0

    def do(self, edit: Callable[Concatenate[Lab, P], object], *args: P.args, **kwargs: P.kwargs) -> None:
        """Queue an edit. It runs once the panel is drawn, so that a panel sees one state throughout."""
        self._edits.append(lambda: edit(self.lab, *args, **kwargs))

    def later(self, action: Callable[[], object]) -> None:
        self._edits.append(action)

    def apply_edits(self) -> None:
        """The one place where a user's mistake becomes a message."""
        while self._edits:
            self.busy = True
            try:
                self._edits.pop(0)()
            except (InputError, GraphicsError) as error:
                self.lab.say(str(error), tone=Tone.ERROR)

    def show(self, dialog: Dialog | None) -> None:
        self.dialog, self.busy = dialog, True
