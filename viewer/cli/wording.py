"""Notices and errors in the command line's words, where an option is a flag."""

from viewer.notices import Hint, Notice


def _advice(hint: Hint) -> str:
    return f"To {hint.purpose}, use {hint.flags}."


def for_command_line(notice: Notice | str) -> str:
    """Write a notice out, followed by the flags that change it. Plain text is returned as it is."""
    return notice.in_words(_advice) if isinstance(notice, Notice) else notice
