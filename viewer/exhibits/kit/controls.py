"""Descriptions of controls as plain data. The side panel, the presenter and lessons all draw them the same way.

A control holds the value that it shows. Its `edit` is called with the `Lab` and the new value when the user changes
it. `name` is the widget's id, `label` is its visible text, and `tooltip` is shown on hover.
"""

import enum
import math
from collections.abc import Callable, Mapping

import msgspec

from viewer.arrays import Floats
from viewer.scene.mesh import Colour
from viewer.state.lab import Lab

_END_TOLERANCE = 1e-9
"""A value this close to an end of a wrapping slider, as a fraction of its length, stays at that end."""


class SliderRange(msgspec.Struct, frozen=True):
    """The range of values that a slider covers, and how the slider behaves at its ends."""

    low: float
    high: float
    marks: tuple[float, ...] = ()
    """The values that have tick marks, to which a drag snaps."""
    wraps: bool = False
    """Whether a drag carries on past the ends, into the next turn."""
    allows_typing_beyond: bool = False
    """Whether the user may type a number outside the range."""

    def fraction(self, value: float) -> float:
        """Return how far along the slider `value` lies, from 0 to 1. Values outside wrap round or are clamped."""
        position = (value - self.low) / (self.high - self.low)
        is_inside = -_END_TOLERANCE <= position <= 1 + _END_TOLERANCE
        if self.wraps and not is_inside:
            return position % 1
        return min(max(position, 0), 1)


SIGNED_UNIT_RANGE = SliderRange(-1, 1, marks=(0,))

FULL_TURN_RANGE = SliderRange(-math.pi, math.pi, marks=tuple(n * math.pi / 2 for n in range(-2, 3)), wraps=True)

TWO_TURNS_RANGE = SliderRange(0, 5 * math.pi, marks=tuple(n * math.pi for n in range(6)), allows_typing_beyond=True)
"""It extends beyond 720°, so that the slider's handle can rest at 720° without being at an end."""

PROGRESS_RANGE = SliderRange(0, 1)


class CommonControl(enum.StrEnum):
    """The name of one of the window's built-in controls, which any exhibit or lesson may include."""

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
    """A slider for one number."""

    name: str
    label: str
    tooltip: str
    value: float
    scale: SliderRange
    edit: Callable[[Lab, float], object]
    unit: str = ""
    """The text after the number. The special unit "angle" means radians, shown in the user's preferred unit."""
    decimals: int = 2
    colour: Colour | None = None


class NumberFields(msgspec.Struct, frozen=True):
    """A row of number boxes, one for each component of a vector."""

    name: str
    label: str
    tooltip: str
    values: Floats
    edit: Callable[[Lab, tuple[float, ...]], object]


class Checkbox(msgspec.Struct, frozen=True):
    """A checkbox. Its label is also its id."""

    label: str
    tooltip: str
    value: bool
    edit: Callable[[Lab, bool], object]


class Choice(msgspec.Struct, frozen=True):
    """A row of buttons of which at most one is selected. `edit` receives the label that was clicked."""

    name: str
    options: Mapping[str, str]
    """The tooltip for each button's label."""
    chosen: str | None
    edit: Callable[[Lab, str], object]


class TextEntry(msgspec.Struct, frozen=True):
    """A text box that calls `edit` only when the user has finished typing."""

    name: str
    label: str
    tooltip: str
    text: str
    colour: Colour
    edit: Callable[[Lab, str], object]


class LiveTextEntry(msgspec.Struct, frozen=True):
    """A text box that calls `edit` after every keystroke."""

    name: str
    placeholder: str
    """The text shown while the box is empty."""
    tooltip: str
    text: str
    edit: Callable[[Lab, str], object]
    on_enter: Callable[[Lab], object]
    """Called when the user presses Enter or leaves the box after changing the text."""


class Button(msgspec.Struct, frozen=True):
    """A full-width push button."""

    name: str
    label: str
    tooltip: str
    edit: Callable[[Lab], object]
    is_primary: bool = True
    """Whether the button is highlighted as the main action."""
    opens_pose_tab: bool = False
    """Whether a click also opens the Pose tab, where the result is visible."""


class CommandButtons(msgspec.Struct, frozen=True):
    """A row of buttons that run the window's own commands."""

    labels: Mapping[str, str]
    """The button's label for each command name."""
    primary: str
    """The name of the command to highlight, or "" for none."""


class Suggestions(msgspec.Struct, frozen=True):
    """A list of clickable lines of text. `edit` receives the line that was clicked."""

    name: str
    tooltip: str
    options: tuple[str, ...]
    edit: Callable[[Lab, str], object]


class Stick(msgspec.Struct, frozen=True):
    """A self-centring joystick, which the arrow keys also move."""

    push: tuple[float, float, float]
    """The deflection to the right, the deflection upwards and the clockwise twist, each from −1 to 1."""
    edit: Callable[[Lab, tuple[float, float, float]], object]


class Card(msgspec.Struct, frozen=True):
    """A clickable thumbnail of the model in one pose."""

    name: str
    label: str
    tooltip: str
    pose: Floats
    """A unit quaternion."""
    is_chosen: bool
    edit: Callable[[Lab], object]


class Gallery(msgspec.Struct, frozen=True):
    """A grid of thumbnails."""

    cards: list[Card]


class Heading(msgspec.Struct, frozen=True):
    """The title of a section of a panel."""

    text: str


class Text(msgspec.Struct, frozen=True):
    """A paragraph that the user is expected to read. A `Note` is less prominent."""

    text: str


class Note(msgspec.Struct, frozen=True):
    """A paragraph of secondary text, which the user may skip."""

    text: str
    colour: Colour | None = None


class Formula(msgspec.Struct, frozen=True):
    """A typeset formula."""

    source: str
    """The formula in the syntax of `notation.markup`."""
    size: float
    """The font size."""
    colour: Colour | None = None
    centred: bool = False


class Caret(msgspec.Struct, frozen=True):
    """A line of text with a marker under one character, to show where an error is."""

    text: str
    position: int
    """The index of the marked character."""


class Bar(msgspec.Struct, frozen=True):
    """A read-only horizontal bar, with `label` on its left and `text` on its right."""

    label: str
    fraction: float
    """How much of the bar is filled, from 0 to 1."""
    text: str
    colour: Colour


class TextTable(msgspec.Struct, frozen=True):
    """A read-only table. The first row holds the headings, and the first column holds the row labels."""

    rows: list[tuple[str, ...]]


Control = (
    CommonControl
    | Slider
    | NumberFields
    | Checkbox
    | Choice
    | TextEntry
    | LiveTextEntry
    | Button
    | CommandButtons
    | Suggestions
    | Stick
    | Gallery
    | Heading
    | Text
    | Note
    | Formula
    | Caret
    | Bar
    | TextTable
)
MakeControls = Callable[[Lab], list[Control]]
