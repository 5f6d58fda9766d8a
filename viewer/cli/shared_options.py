"""The arguments that several commands share, chiefly FILE and the options that say how to read it."""

import argparse
import math

from viewer.cli.parser import Parser, argument_type, number_between, one_of
from viewer.errors import InputError, unknown
from viewer.formats import readers, time_units
from viewer.formats.contract import ReadOptions
from viewer.formats.meshes import loader
from viewer.motion.methods import METHODS, method_named
from viewer.notation import number_text
from viewer.rotation.conventions import CONVENTIONS, Axes, convention_named
from viewer.rotation.euler import order_named
from viewer.rotation.forms import FORM_LISTING, form_named
from viewer.scene.models.builtin import BUILT_IN_MODELS

RATE_TYPE = number_between(1e-6, 1e9)
"""The argparse `type` of a number of rows or frames a second."""
REDUCE_DEGREES_TYPE = number_between(1e-3, 90)
"""The argparse `type` of the tolerance for --reduce."""


@argument_type
def _parse_time_unit(text: str) -> str:
    """Return the standard name of a time unit, given any of its spellings."""
    # The micro sign and the Greek letter mu look alike, but are different characters.
    word = text.lower().replace("µ", "μ")
    if word not in time_units.UNIT_BY_SPELLING:
        raise unknown("time unit", text, [*time_units.UNITS_PER_SECOND, time_units.FRAMES])
    return time_units.UNIT_BY_SPELLING[word]


def _split_at_commas(text: str) -> tuple[str, ...]:
    return tuple(part.strip() for part in text.split(","))


@argument_type
def _parse_time_range(text: str) -> tuple[float, float]:
    """Parse "FROM,TO" into seconds. An empty FROM means 0, and an empty TO means infinity."""
    parts = _split_at_commas(text)
    if len(parts) != 2:
        raise InputError(
            "bad-time-range", "{text:quoted} is not a time range. Write FROM,TO in seconds, such as 2,10.5.", text=text
        )
    start_text, end_text = parts
    start = number_text.parse(start_text) if start_text else 0.0
    end = number_text.parse(end_text) if end_text else math.inf
    if end < start:
        raise InputError("reversed-time-range", "The time range {text:quoted} ends before it starts.", text=text)
    return start, end


def add_order_option(parser: Parser) -> None:
    """Add --order, which sets the Euler order that the tracks are played in."""
    parser.add_argument(
        "--order", type=argument_type(order_named), metavar="O", help="the rig's Euler order, such as intrinsic-zyx"
    )


def add_method_option(parser: Parser) -> None:
    """Add --method, which sets the interpolation method."""
    parser.add_argument(
        "--method", type=argument_type(method_named), metavar="M", help=f"how to interpolate: {', '.join(METHODS)}"
    )


def add_model_option(parser: Parser) -> None:
    """Add --model, which names a built-in model or a mesh file."""
    parser.add_argument(
        "--model",
        metavar="MESH",
        help=f"the model to rotate: {', '.join(BUILT_IN_MODELS)}, or a mesh file ({', '.join(loader.SUFFIXES)})",
    )


def add_axes_option(parser: Parser) -> None:
    """Add --axes, which says what a conversion between two tools' conventions keeps."""
    parser.add_argument(
        "--axes",
        type=one_of("kind of axes", Axes),
        default=Axes.WORLD,
        metavar="world|model",
        help="what to keep when converting between tools: the world's axes, or the model's front and top",
    )


def add_file_arguments(parser: Parser, *, is_file_optional: bool = False) -> None:
    """Add FILE, --method, and the options that say how to read FILE."""
    parser.add_argument(
        "file", nargs="?" if is_file_optional else None, metavar="FILE", help=readers.READABLE_FORMATS_TEXT
    )
    add_method_option(parser)
    add_read_options(parser)


def add_read_options(parser: Parser) -> None:
    """Add the options that say how to read a file. `read_options` collects their values."""
    group = parser.add_argument_group("reading FILE")
    group.add_argument("--track", metavar="NAME", help="the track to use: a body, node or joint, or ANIMATION/NODE")
    group.add_argument(
        "--from",
        dest="form",
        type=argument_type(form_named),
        metavar="FORM",
        help=f"the form of the rotations in a table: {FORM_LISTING}",
    )
    group.add_argument(
        "--columns",
        type=_split_at_commas,
        default=(),
        metavar="A,B,...",
        help="the columns that hold the rotation, by name or by number from 1",
    )
    group.add_argument(
        "--time-column", metavar="C", help="the column that holds the time, by name or by number from 1, or 'none'"
    )
    group.add_argument(
        "--time-unit",
        type=_parse_time_unit,
        metavar="U",
        help="the unit of the time column: s, ms, us, ns, min, h, days or frames",
    )
    group.add_argument("--rate", type=RATE_TYPE, metavar="HZ", help="the number of rows or frames per second")
    group.add_argument("--radians", action="store_true", help="angles are in radians")
    group.add_argument("--invert", action="store_true", help="invert every rotation in the file")
    group.add_argument("--body-column", metavar="C", help="the column that names each row's rigid body, or 'none'")
    group.add_argument(
        "--convention",
        type=argument_type(convention_named),
        metavar="NAME",
        help=f"the file's axis convention: {', '.join(CONVENTIONS)}",
    )
    group.add_argument(
        "--trim",
        type=_parse_time_range,
        metavar="FROM,TO",
        help="keep only this time range, in seconds from the first key",
    )
    group.add_argument("--zero", action="store_true", help="make all poses relative to the first pose")


def read_options(args: argparse.Namespace) -> ReadOptions:
    """Collect the parsed options that say how to read a file."""
    return ReadOptions(
        track=args.track,
        form=args.form,
        columns=args.columns,
        time_column=args.time_column,
        time_unit=args.time_unit,
        rate=args.rate,
        radians=args.radians,
        invert=args.invert,
        body_column=args.body_column,
        convention=args.convention,
        trim=args.trim,
        zero=args.zero,
    )
