"""Controls as plain data, which a tab, the presenter and a lesson all draw alike.

Each holds the value that it shows, and an `edit` that is given the `Lab` and the new value.
"""

import enum
import math
from collections.abc import Callable, Mapping

import msgspec

from viewer.arrays import Floats
from viewer.scene.mesh import Colour
from viewer.state.lab import Lab


class Scale(msgspec.Struct, frozen=True):
    low: float
    high: float
    marks: tuple[float, ...] = ()
    wraps: bool = False
    """Whether a drag carries on past the ends, into the next turn."""
    is_open: bool = False
    """Whether a number beyond the ends may be typed."""

    def fraction(self, value: float) -> float:
        share = (value - self.low) / (self.high - self.low)
        return share % 1 if self.wraps and not -1e-9 <= share <= 1 + 1e-9 else min(max(share, 0), 1)


UNIT = Scale(-1, 1, (0,))

TURN = Scale(-math.pi, math.pi, tuple(n * math.pi / 2 for n in range(-2, 3)), wraps=True)

TWO_TURNS = Scale(0, 5 * math.pi, tuple(n * math.pi for n in range(6)), is_open=True)
"""With room beyond 720°, so that the grip can come to rest there and not at an end."""

PROGRESS = Scale(0, 1)


class Common(enum.StrEnum):
    """The window's own controls, which any exhibit or lesson may borrow."""

    ANGLES = "angles"
    ORDER = "order"
    AXIS = "axis"
    ANGLE = "angle"
    DRIVE = "drive"
    TIME = "time"
    METHOD = "method"
    PLAYER = "player"
    PLOT = "plot"


class Slider(msgspec.Struct, frozen=True):
    name: str
    label: str
    tip: str
    value: float
    scale: Scale
    edit: Callable[[Lab, float], object]
    unit: str = ""
    """Written after the number. An "angle" is in radians, and shown in the user's unit."""
    decimals: int = 2
    colour: Colour | None = None


class Numbers(msgspec.Struct, frozen=True):
    name: str
    label: str
    tip: str
    values: Floats
    edit: Callable[[Lab, tuple[float, ...]], object]


class Switch(msgspec.Struct, frozen=True):
    label: str
    tip: str
    value: bool
    edit: Callable[[Lab, bool], object]


class Choice(msgspec.Struct, frozen=True):
    name: str
    options: Mapping[str, str]
    """A tip for each label."""
    chosen: str | None
    edit: Callable[[Lab, str], object]


class Entry(msgspec.Struct, frozen=True):
    """Text that counts once it is entered."""

    name: str
    label: str
    tip: str
    text: str
    colour: Colour
    edit: Callable[[Lab, str], object]


class LiveEntry(msgspec.Struct, frozen=True):
    """Text that counts as it is typed."""

    name: str
    hint: str
    tip: str
    text: str
    edit: Callable[[Lab, str], object]
    entered: Callable[[Lab], object]


class Button(msgspec.Struct, frozen=True):
    name: str
    label: str
    tip: str
    edit: Callable[[Lab], object]
    is_stressed: bool = True
    leaves: bool = False
    """Whether it goes on to the plain views, where its result shows."""


class Commands(msgspec.Struct, frozen=True):
    """A row of the window's own actions: a label for each name."""

    labels: Mapping[str, str]
    stressed: str


class Suggestions(msgspec.Struct, frozen=True):
    name: str
    tip: str
    options: tuple[str, ...]
    edit: Callable[[Lab, str], object]


class Stick(msgspec.Struct, frozen=True):
    """A sprung joystick, which the arrow keys work too. It is pushed right, up and round to the right, from −1 to 1."""

    push: tuple[float, float, float]
    edit: Callable[[Lab, tuple[float, float, float]], object]


class Card(msgspec.Struct, frozen=True):
    name: str
    label: str
    tip: str
    pose: Floats
    is_chosen: bool
    edit: Callable[[Lab], object]


class Gallery(msgspec.Struct, frozen=True):
    cards: list[Card]


class Heading(msgspec.Struct, frozen=True):
    text: str


class Text(msgspec.Struct, frozen=True):
    """To be read, where a note may be skipped."""

    text: str


class Note(msgspec.Struct, frozen=True):
    text: str
    colour: Colour | None = None


class Formula(msgspec.Struct, frozen=True):
    source: str
    size: float
    colour: Colour | None = None
    centred: bool = False


class Caret(msgspec.Struct, frozen=True):
    """Points at one character of a text."""

    text: str
    position: int


class Bar(msgspec.Struct, frozen=True):
    label: str
    share: float
    text: str
    colour: Colour


class Figures(msgspec.Struct, frozen=True):
    """A table whose first row holds its headings, and first column its labels."""

    rows: list[tuple[str, ...]]


Control = (
    Common
    | Slider
    | Numbers
    | Switch
    | Choice
    | Entry
    | LiveEntry
    | Button
    | Commands
    | Suggestions
    | Stick
    | Gallery
    | Heading
    | Text
    | Note
    | Formula
    | Caret
    | Bar
    | Figures
)
Controls = Callable[[Lab], list[Control]]
