"""The argument parser that all commands use, and argument types for numbers, sizes and choices."""

import argparse
import re
from collections.abc import Callable, Iterable
from typing import NoReturn, TypeVar

from viewer import limits
from viewer.cli.wording import for_command_line
from viewer.errors import InputError, unknown
from viewer.notation import number_text

T = TypeVar("T")
Choice = TypeVar("Choice", bound=str)

_LONG_OPTION = re.compile(r"--([a-z][a-z-]+(=|$)|$)")
"""Matches `--name`, `--name=value` and a bare `--`."""
_SIZE = re.compile(r"(\d{1,12})[x×](\d{1,12})")


class Parser(argparse.ArgumentParser):
    """An `ArgumentParser` that raises `InputError` instead of exiting, and accepts values that start with a minus."""

    def __init__(self, program: str, description: str, epilog: str) -> None:
        super().__init__(
            prog=program,
            description=description,
            epilog=epilog,
            formatter_class=argparse.RawDescriptionHelpFormatter,
            allow_abbrev=False,
        )

    def error(self, message: str) -> NoReturn:
        """Raise argparse's message as an `InputError` that points to --help."""
        raise InputError(
            "bad-arguments", "{problem}. See {program} --help.", problem=message.rstrip("."), program=self.prog
        )

    def _is_value_with_minus(self, argument: str) -> bool:
        """Return whether an argument starts with a minus sign but is a value, such as "-90,0,0", and not an option."""
        is_option = argument in self._option_string_actions or _LONG_OPTION.match(argument)
        return argument.startswith("-") and not is_option

    def parse(self, arguments: list[str]) -> argparse.Namespace:
        """Parse the arguments. Options and positional arguments may be mixed, and values may start with a minus."""
        # argparse treats anything that starts with a minus as an option, unless it contains a space.
        escaped = [f" {argument}" if self._is_value_with_minus(argument) else argument for argument in arguments]
        originals = {new: old for new, old in zip(escaped, arguments, strict=True) if new != old}
        args = self.parse_intermixed_args(escaped)
        for name, value in vars(args).items():
            if isinstance(value, str):
                setattr(args, name, originals.get(value, value))
        return args


def argument_type(convert: Callable[[str], T]) -> Callable[[str], T]:
    """Wrap a text converter as an argparse `type`, so that the message of any `InputError` it raises is shown."""

    def convert_argument(text: str) -> T:
        """Convert one argument, passing an `InputError` on to argparse as its own kind of error."""
        try:
            return convert(text.strip())
        except InputError as error:
            raise argparse.ArgumentTypeError(for_command_line(error.notice)) from error

    return convert_argument


def number_between(minimum: float = -1e12, maximum: float = 1e12) -> Callable[[str], float]:
    """Return an argparse `type` for a number from `minimum` to `maximum` inclusive."""

    def convert(text: str) -> float:
        """Parse a number, and raise `InputError` if it is outside the range."""
        value = number_text.parse(text)
        if not minimum <= value <= maximum:
            raise InputError(
                "argument-out-of-range",
                "{text:quoted} is not between {minimum:g} and {maximum:g}.",
                text=text,
                minimum=minimum,
                maximum=maximum,
            )
        return value

    return argument_type(convert)


@argument_type
def parse_size(text: str) -> tuple[int, int]:
    """Parse a size in pixels, such as "1280x720", into (width, height)."""
    match = _SIZE.fullmatch(text.lower())
    if not match or min(int(match[1]), int(match[2])) < 1:
        raise InputError(
            "bad-size-argument", "{text:quoted} is not a size. Write WIDTHxHEIGHT, such as 1280x720.", text=text
        )
    width, height = int(match[1]), int(match[2])
    limits.PICTURE_SIDE.check(max(width, height))
    return width, height


def one_of(noun: str, choices: Iterable[Choice]) -> Callable[[str], Choice]:
    """Return an argparse `type` that accepts one of `choices`. `noun` says what a choice is, for the error message."""
    choices_by_name = {str(choice): choice for choice in choices}

    def convert(text: str) -> Choice:
        """Return the choice with this name, or raise `InputError`."""
        if text not in choices_by_name:
            raise unknown(noun, text, choices_by_name)
        return choices_by_name[text]

    return argument_type(convert)
