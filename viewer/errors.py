"""The faults that are the user's to mend. Each is shown as one sentence, never as a traceback."""

import difflib
from collections.abc import Iterable

NO_MEMORY = "There is not enough memory for that. Try a smaller file or size."


class InputError(ValueError):
    """A file, value or option that cannot be used. The message says what to do."""


class GraphicsError(RuntimeError):
    """No display, or no OpenGL 3.3."""


class Crash(RuntimeError):
    """A fault of the program's own, reported once the user's work is safe."""


def quoted(text: str, longest: int = 40) -> str:
    """A user's text, made short and printable for a message."""
    shown = "".join(c if c.isprintable() else " " for c in text[:longest])
    return f"'{shown}{'...' if len(text) > longest else ''}'"


def unknown(kind: str, name: str, choices: Iterable[str], listing: str = "") -> InputError:
    """The error for a name that is not among `choices`, with the likeliest one suggested."""
    names = list(choices)
    close = difflib.get_close_matches(name[:80], names, n=1)
    hint = f" Did you mean {quoted(close[0], 80)}?" if close else ""
    listing = listing or ", ".join(names[:30]) + (", ..." if len(names) > 30 else "")
    return InputError(f"Unknown {kind} {quoted(name)}.{hint} Choose from: {listing}.")
