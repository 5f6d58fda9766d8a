"""What the program has to tell the user."""

import enum
import re
from dataclasses import dataclass

from viewer.notices import Hint, Notice, Option

_OPTIONS = re.compile(r" \((give )?--[^)]*\)| Give [^.]*--.*| with --\w+(?=\.$)")


class Tone(enum.Enum):
    NOTICE = enum.auto()
    HINT = enum.auto()
    ERROR = enum.auto()


@dataclass(frozen=True)
class Message:
    text: str
    tone: Tone
    expires: float
    """On the monotonic clock. An error waits to be dismissed or replaced."""


def _advice(hint: Hint) -> str:
    if Option.TRACK in hint.options:
        return f"To {hint.purpose}, press Ctrl+T."
    return ""


def for_window(notice: Notice | str) -> str:
    """Write a notice out, followed by the control that changes it. Plain text is returned as it is."""
    if isinstance(notice, Notice):
        notice = notice.in_words(_advice)
    return _OPTIONS.sub(
        "", notice.replace("tracks, took", "tracks, showing").replace("(--track picks", "(Ctrl+T picks")
    )
