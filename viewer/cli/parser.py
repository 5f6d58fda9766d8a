"""argparse, with errors as one sentence and values that may start with a minus sign."""

import argparse
import re
from collections.abc import Callable, Iterable
from typing import NoReturn, TypeVar

from viewer import limits
from viewer.errors import InputError, unknown
from viewer.notation import number_text
from viewer.notices import quoted

T = TypeVar("T")
Word = TypeVar("Word", bound=str)


class Parser(argparse.ArgumentParser):
    def __init__(self, name: str, description: str, epilog: str) -> None:
        formatter = argparse.RawDescriptionHelpFormatter
        super().__init__(name, None, description, epilog, formatter_class=formatter, allow_abbrev=False)

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message.rstrip('.')}. See {self.prog} --help.")

    def read(self, arguments: list[str]) -> argparse.Namespace:
        """argparse takes anything that starts with a minus for an option, unless it holds a space."""
        options = self._option_string_actions
        shielded = {
            f" {text}": text
            for text in arguments
            if text.startswith("-") and text not in options and not re.match(r"--([a-z][a-z-]+(=|$)|$)", text)
        }
        args = self.parse_intermixed_args([f" {text}" if f" {text}" in shielded else text for text in arguments])
        for name, value in vars(args).items():
            if isinstance(value, str):
                setattr(args, name, shielded.get(value, value))
        return args


def checked(convert: Callable[[str], T]) -> Callable[[str], T]:
    """An argument type whose own message is shown."""

    def argument(text: str) -> T:
        try:
            return convert(text.strip())
        except InputError as error:
            raise argparse.ArgumentTypeError(str(error)) from error

    return argument


def number(least: float = -1e12, most: float = 1e12) -> Callable[[str], float]:
    def convert(text: str) -> float:
        if not least <= (value := number_text.parse(text)) <= most:
            raise InputError(f"{quoted(text)} is not between {least:g} and {most:g}")
        return value

    return checked(convert)


@checked
def size(text: str) -> tuple[int, int]:
    found = re.fullmatch(r"(\d{1,12})[x×](\d{1,12})", text.lower())
    if not found or min(int(found[1]), int(found[2])) < 1:
        raise InputError(f"{quoted(text)} is not a size. Write it as WIDTHxHEIGHT, such as 1280x720")
    limits.PICTURE_SIDE.check(max(int(found[1]), int(found[2])))
    return int(found[1]), int(found[2])


def one_of(kind: str, choices: Iterable[Word]) -> Callable[[str], Word]:
    named = {str(choice): choice for choice in choices}

    def convert(text: str) -> Word:
        if text not in named:
            raise unknown(kind, text, named)
        return named[text]

    return checked(convert)
