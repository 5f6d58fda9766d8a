"""The reasons for which a row of a table or a record is dropped, and the notice for each."""

import enum
from collections.abc import Sequence

from viewer.arrays import Ints
from viewer.formats.contract import Position
from viewer.notices import Notice


class DropReason(enum.Enum):
    """Why a row gives no key."""

    ABOVE_HEADER = enum.auto()
    COMMENTED_OUT = enum.auto()
    TEXT = enum.auto()
    CUT_SHORT = enum.auto()
    MISSING_VALUE = enum.auto()
    ALL_ZEROS = enum.auto()
    NO_NAMED_VALUES = enum.auto()
    NO_LINE_END = enum.auto()
    NOT_JSON = enum.auto()
    WRONG_CELL_COUNT = enum.auto()


def dropped_row_notices(reason: DropReason, row_numbers: Ints | Sequence[int], unit: str = "line") -> list[Notice]:
    """Return one notice that counts the dropped rows and points to the first, or none if `row_numbers` is empty.

    `unit` is what the numbers count: "line" or "record".
    """
    if not len(row_numbers):
        return []
    return [_notice_for(reason, count=len(row_numbers), first=Position(unit, int(row_numbers[0])))]


def _notice_for(reason: DropReason, count: int, first: Position) -> Notice:
    """Return the notice that `count` rows were dropped for a reason, the first of them at `first`."""
    match reason:
        case DropReason.ABOVE_HEADER:
            return Notice(
                "dropped-above-header",
                "Dropped {count:counted row} of numbers above the header, first at {first}.",
                count=count,
                first=first,
            )
        case DropReason.COMMENTED_OUT:
            return Notice(
                "dropped-commented-rows",
                "Dropped {count:counted commented-out row}, first at {first}.",
                count=count,
                first=first,
            )
        case DropReason.TEXT:
            return Notice(
                "dropped-text-rows", "Dropped {count:counted row} of text, first at {first}.", count=count, first=first
            )
        case DropReason.CUT_SHORT:
            return Notice(
                "dropped-short-rows",
                "Dropped {count:counted row} that had been cut short, first at {first}.",
                count=count,
                first=first,
            )
        case DropReason.MISSING_VALUE:
            return Notice(
                "dropped-missing-values",
                "Dropped {count:counted row} with an empty or NaN value, first at {first}.",
                count=count,
                first=first,
            )
        case DropReason.ALL_ZEROS:
            return Notice(
                "dropped-zero-rows",
                "Dropped {count:counted row} that held only zeros, first at {first}.",
                count=count,
                first=first,
            )
        case DropReason.NO_NAMED_VALUES:
            return Notice(
                "dropped-unnamed-values",
                "Dropped {count:counted row} with no named values, first at {first}.",
                count=count,
                first=first,
            )
        case DropReason.NO_LINE_END:
            return Notice(
                "dropped-unfinished-line",
                "Dropped {count:counted row} at {first}, which has no line end and may be cut short.",
                count=count,
                first=first,
            )
        case DropReason.NOT_JSON:
            return Notice(
                "dropped-invalid-json",
                "Dropped {count:counted row} of JSON that is invalid or cut short, first at {first}.",
                count=count,
                first=first,
            )
        case DropReason.WRONG_CELL_COUNT:
            return Notice(
                "dropped-wrong-width",
                "Dropped {count:counted row} that had been cut short or had the wrong number of values, "
                "first at {first}.",
                count=count,
                first=first,
            )
