"""Notices and errors in the command line's words, where an option is a flag."""

from viewer.notices import Hint, Notice, Option

FLAGS = {
    Option.TRACK: "--track",
    Option.FORM: "--from",
    Option.COLUMNS: "--columns",
    Option.TIME_COLUMN: "--time-column",
    Option.TIME_UNIT: "--time-unit",
    Option.RATE: "--rate",
    Option.RADIANS: "--radians",
    Option.INVERT: "--invert",
    Option.BODY_COLUMN: "--body-column",
    Option.CONVENTION: "--convention",
    Option.METHOD: "--method",
    Option.MODEL: "--model",
    Option.AXES: "--axes",
}


def _hint_sentence(hint: Hint) -> str:
    """Word a hint as a sentence that names its flags, as in "To set another rate, use --rate"."""
    flags = [f"{FLAGS[option]} {value}".strip() for option, value in hint.options.items()]
    return f"To {hint.purpose}, use {' and '.join(flags)}."


def for_command_line(notice: Notice | str) -> str:
    """Write a notice out, followed by the flags that change it. Plain text is returned as it is."""
    return notice.in_words(_hint_sentence) if isinstance(notice, Notice) else notice
