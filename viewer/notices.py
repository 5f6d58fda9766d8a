"""What the lower layers have to tell the user, as data that the command line and the window each put into words.

Code that needs to know what a notice is about reads its `kind`, its `values` or its `hint`, never its text.
"""

import copy
import enum
import string
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, Self

_QUOTED_LENGTH = 40


class Option(enum.Enum):
    """A choice that the user can make, on the command line or in the window. Its value is its flag."""

    TRACK = "--track"
    FORM = "--from"
    COLUMNS = "--columns"
    TIME_COLUMN = "--time-column"
    TIME_UNIT = "--time-unit"
    RATE = "--rate"
    RADIANS = "--radians"
    INVERT = "--invert"
    BODY_COLUMN = "--body-column"
    CONVENTION = "--convention"
    METHOD = "--method"
    MODEL = "--model"
    AXES = "--axes"


@dataclass(frozen=True)
class Hint:
    """The options that change what a notice reports, and what setting them would achieve."""

    purpose: str
    """Completes the sentence "To ..., set these options", as "use another rate" does."""
    options: Mapping[Option, str]
    """Each option with the value to suggest for it, or "" to suggest none."""

    @classmethod
    def to(cls, purpose: str, *options: Option | tuple[Option, str]) -> Self:
        """Make a hint from options, each given alone or with a suggested value."""
        return cls(purpose, dict(option if isinstance(option, tuple) else (option, "") for option in options))

    @property
    def flags(self) -> str:
        """The options as a user would type them, such as "--from xyzw and --columns"."""
        return " and ".join(f"{option.value} {value}".strip() for option, value in self.options.items())


def quoted(text: str, longest: int = _QUOTED_LENGTH) -> str:
    """Put a user's text in quotation marks, cut to `longest` characters and with control characters blanked."""
    shown = "".join(character if character.isprintable() else " " for character in text[:longest])
    return f"'{shown}...'" if len(text) > longest else f"'{shown}'"


def counted(count: int, noun: str) -> str:
    """Write a number with its noun, as in "1 row" or "1,200 rows"."""
    return f"{count:,} {noun}" if count == 1 else f"{count:,} {noun}s"


class Notice:
    """Something that was assumed, left out or refused, with the facts behind it.

    `kind` is a short name such as "assumed-rate". `template` is one or more sentences in `str.format` syntax, filled
    from `values`. It names no flag and no menu: that is the job of `hint`. Besides the usual format specifications:

    - `{name:quoted}`, or `{name:quoted 80}` for a longer cut, writes a user's text as `quoted` does.
    - `{rows:counted row}` writes a number with its noun, as `counted` does.
    - `{names:listed}` joins a tuple with commas.
    - A value that is itself a notice is put into words in its place, with its own hint.
    """

    def __init__(self, kind: str, template: str, /, *, hint: Hint | None = None, **values: Any) -> None:
        self.kind = kind
        self.template = template
        self.hint = hint
        self.values: Mapping[str, Any] = values
        self.file_name = ""

    def about_file(self, file_name: str) -> Self:
        """Return a copy whose text starts with the name of the file that it is about."""
        named = copy.copy(self)
        named.file_name = file_name
        return named

    @property
    def options(self) -> set[Option]:
        """Every option that its hint names, or that the hint of a notice among its values names."""
        options = set(self.hint.options) if self.hint else set()
        for value in self.values.values():
            if isinstance(value, Notice):
                options |= value.options
        return options

    def in_words(self, advise: Callable[[Hint], str]) -> str:
        """Write the notice out. `advise` words a hint as a sentence, or returns "" to leave the hint out."""
        text = _Formatter(advise).vformat(self.template, (), self.values)
        if self.file_name:
            text = f"{self.file_name}: {text}"
        advice = advise(self.hint) if self.hint else ""
        return f"{text} {advice}" if advice else text

    def __str__(self) -> str:
        """Write the notice out without its hints."""
        return self.in_words(lambda _: "")

    def __repr__(self) -> str:
        return f"<Notice {self.kind}: {self}>"

    def __eq__(self, other: object) -> bool:
        """Notices are equal if they would tell the user the same thing, so that a repeated one can be dropped."""
        if not isinstance(other, Notice):
            return NotImplemented
        return (self.kind, self.hint, str(self)) == (other.kind, other.hint, str(other))

    def __hash__(self) -> int:
        return hash(str(self))


class _Formatter(string.Formatter):
    """`str.format` with the extra specifications that `Notice` lists."""

    def __init__(self, advise: Callable[[Hint], str]) -> None:
        self._advise = advise

    def format_field(self, value: Any, format_spec: str) -> str:
        """Write one value of a template, by its format specification."""
        style, _, argument = format_spec.partition(" ")
        if style == "quoted":
            return quoted(str(value), int(argument or _QUOTED_LENGTH))
        if style == "counted":
            return counted(value, argument)
        if style == "listed":
            return ", ".join(map(str, value))
        if isinstance(value, Notice):
            return value.in_words(self._advise)
        return format(value, format_spec)
