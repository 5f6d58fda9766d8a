"""What the program has to tell the user."""

import enum
import re
from dataclasses import dataclass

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


def without_options(notice: str) -> str:
    """A reader's notice names the command line's options, for which the window has dialogs."""
    return _OPTIONS.sub(
        "", notice.replace("tracks, took", "tracks, showing").replace("(--track picks", "(Ctrl+T picks")
    )
