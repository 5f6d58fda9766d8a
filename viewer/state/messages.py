"""The message that the window shows, and how the window puts notices and errors into words."""

import enum
import math
import time
from collections.abc import Iterable
from dataclasses import dataclass

from viewer.notices import Hint, Notice, Option

_MIN_SECONDS_SHOWN = 4
_CHARACTERS_READ_PER_SECOND = 20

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
    text = "\n".join(map(for_window, lines))
    if not text:
        return None
    if tone is Tone.ERROR:
        return Message(text, tone, math.inf)
    reading_seconds = _MIN_SECONDS_SHOWN + len(text) / _CHARACTERS_READ_PER_SECOND
    return Message(text, tone, time.monotonic() + reading_seconds)


def _advice(hint: Hint) -> str:
    """Return the sentence that names the window's control for a hint, or "" if the message should name none."""
    if Option.TRACK in hint.options:
        return f"To {hint.purpose}, press Ctrl+T."
    return ""


def for_window(notice: Notice | str) -> str:
    """Write a notice out, followed by the window's control that changes it. Plain text is returned as it is."""
    return notice.in_words(_advice) if isinstance(notice, Notice) else notice


def hints_at_table_options(notice: Notice | str) -> bool:
    """Whether the dialog for reading a table can change what this notice reports."""
    return isinstance(notice, Notice) and not _TABLE_OPTIONS.isdisjoint(notice.options)
