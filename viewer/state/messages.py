"""The message that the window shows, and how the window puts notices and errors into words."""

import enum
import math
import time
from collections.abc import Iterable
from dataclasses import dataclass

from viewer.notices import Hint, Notice, Option

_MIN_SECONDS_SHOWN = 4
_CHARACTERS_READ_PER_SECOND = 20

_CONTROLS = {
    Option.TRACK: "press Ctrl+T",
    Option.CONVENTION: "press “Which way is up?” in the Log tab",
    Option.METHOD: "choose Euler linear in the timeline",
    Option.MODEL: "press M",
}
"""How to set each option that has a control of its own in the window."""
_TABLE_OPTIONS = frozenset(
    {
        Option.FORM,
        Option.COLUMNS,
        Option.TIME_COLUMN,
        Option.TIME_UNIT,
        Option.RATE,
        Option.RADIANS,
        Option.INVERT,
        Option.BODY_COLUMN,
    }
)
"""The options that the dialog for reading a table sets. The window names that dialog once, after all the notices."""
TABLE_OPTIONS_ADVICE = "To change what was assumed, choose File > Read the table differently."


class Tone(enum.Enum):
    """How serious a message is. This decides its colour, and when it goes away."""

    NOTICE = enum.auto()
    """A report of something done or assumed. It goes once there has been time to read it."""
    HINT = enum.auto()
    """Why an action did nothing. It goes like a notice, or at the next edit."""
    ERROR = enum.auto()
    """A failure. It stays until it is dismissed or replaced, or until the next edit."""


@dataclass(frozen=True)
class Message:
    """The text in the window's message bar."""

    text: str
    tone: Tone
    expires: float
    """When it goes away by itself, on the clock of `time.monotonic`."""


def make_message(lines: Iterable[Notice | str], tone: Tone) -> Message | None:
    """Word these lines as one message that lasts long enough to read. Return None if there is no text."""
    text = "\n".join(for_window(line, tone) for line in lines)
    if not text:
        return None
    if tone is Tone.ERROR:
        return Message(text, tone, math.inf)
    reading_seconds = _MIN_SECONDS_SHOWN + len(text) / _CHARACTERS_READ_PER_SECOND
    return Message(text, tone, time.monotonic() + reading_seconds)


def _advice(hint: Hint) -> str:
    """Return the sentence that names the window's control for a hint, or "" if that control is a dialog's."""
    control = next((_CONTROLS[option] for option in hint.options if option in _CONTROLS), None)
    return f"To {hint.purpose}, {control}." if control else ""


def _advice_after_error(hint: Hint) -> str:
    """Like `_advice`, but a file that failed to open has no dialog, so its options are named as flags."""
    return _advice(hint) or f"To {hint.purpose}, open the file from the command line with {hint.flags}."


def for_window(notice: Notice | str, tone: Tone = Tone.NOTICE) -> str:
    """Write a notice or an error out, followed by how to change what it reports. Plain text is returned as it is."""
    if isinstance(notice, str):
        return notice
    return notice.in_words(_advice_after_error if tone is Tone.ERROR else _advice)


def hints_at_table_options(notice: Notice | str) -> bool:
    """Whether the dialog for reading a table can change what this notice reports."""
    return isinstance(notice, Notice) and not _TABLE_OPTIONS.isdisjoint(notice.options)
