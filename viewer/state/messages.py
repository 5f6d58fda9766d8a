"""What the program has to tell the user."""

import enum
from dataclasses import dataclass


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
