"""The errors that a user can put right. Each is shown as a short message, never as a traceback."""

import difflib
from collections.abc import Iterable
from typing import Any

from viewer.notices import Hint, Notice

NO_MEMORY = "There is not enough memory. Try a smaller file or a smaller size."
_MOST_CHOICES_LISTED = 30
_LONGEST_NAME_MATCHED = 80


class UserError(Exception):
    """An error that carries a `Notice`, and takes the same arguments as one.

    `str(error)` leaves out the hint, which only the command line or the window can put into words.
    """

    def __init__(self, kind: str, template: str, /, *, hint: Hint | None = None, **values: Any) -> None:
        super().__init__(kind, template)
        self.notice = Notice(kind, template, hint=hint, **values)

    def __str__(self) -> str:
        return str(self.notice)


class InputError(UserError, ValueError):
    """A file, value or option that cannot be used."""


class GraphicsError(UserError, RuntimeError):
    """There is no display or no OpenGL 3.3, or the graphics driver refused a request."""


class Crash(RuntimeError):
    """A bug in the program, reported once the user's work is safe."""


def unknown(what: str, name: str, choices: Iterable[str], listing: str = "") -> InputError:
    """Make the error for a name that is not among `choices`, suggesting the closest match.

    `what` is the sort of thing that was named, such as "method". `listing` is shown in place of the choices.
    """
    names = list(choices)
    if not listing:
        listing = ", ".join(names[:_MOST_CHOICES_LISTED])
        if len(names) > _MOST_CHOICES_LISTED:
            listing += ", ..."
    close = difflib.get_close_matches(name[:_LONGEST_NAME_MATCHED], names, n=1)
    if close:
        return InputError(
            "misspelt-name",
            "Unknown {what} {name:quoted}. Did you mean {closest:quoted 80}? Choose from: {listing}.",
            what=what,
            name=name,
            closest=close[0],
            listing=listing,
        )
    return InputError(
        "unknown-name", "Unknown {what} {name:quoted}. Choose from: {listing}.", what=what, name=name, listing=listing
    )
