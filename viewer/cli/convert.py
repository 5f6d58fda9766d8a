"""Convert one rotation from one form to another."""

import argparse

from viewer.arrays import Floats
from viewer.cli import console, shared_options
from viewer.cli.parser import Parser, argument_type
from viewer.notation import pasted, pasted_readings
from viewer.rotation import forms
from viewer.rotation import quaternion as quat
from viewer.rotation.forms import FORM_LISTING, Form, FormKind, form_named

_SAME_ROTATION_RADIANS = 1e-9
_ALTERNATIVE_DECIMALS = 6


def configure(parser: Parser) -> None:
    """Add the arguments of `convert`."""
    parser.add_argument(
        "value",
        nargs="+",
        metavar="VALUE",
        help="the rotation's numbers, as copied from another tool. Brackets, labels, ° and pi/2 are accepted",
    )
    parser.add_argument(
        "--from",
        dest="source",
        required=True,
        type=argument_type(form_named),
        metavar="FORM",
        help=f"the form of VALUE: {FORM_LISTING}",
    )
    parser.add_argument(
        "--to", dest="target", required=True, type=argument_type(form_named), metavar="FORM", help="the form to print"
    )
    parser.add_argument("--radians", action="store_true", help="input and output angles are in radians")
    shared_options.add_axes_option(parser)


def _format_rotation(q: Floats, form: Form, in_radians: bool, decimals: int | None = None) -> str:
    """Format a quaternion as the space-separated numbers of `form`, at full precision unless `decimals` is given."""
    values = forms.encode(q[None], form, in_radians)[0].tolist()
    if decimals is not None:
        values = [round(value, decimals) for value in values]
    # Adding zero turns -0.0 into 0.0.
    return " ".join(repr(value + 0.0) for value in values)


def run(args: argparse.Namespace) -> int:
    """Convert the rotation, print it, and return the exit status."""
    pasted_value = pasted.parse(" ".join(args.value))
    source_q, _, reading_notices = pasted_readings.read_as_form(pasted_value, args.source, args.radians)
    q, axes_notices = forms.convert_axes(source_q, args.source.tool, args.target.tool, args.axes)
    alternative_q, _ = forms.convert_axes(source_q, args.source.tool, args.target.tool, args.axes.other)

    console.print_notices([*reading_notices, *axes_notices])
    if quat.distance(q, alternative_q) > _SAME_ROTATION_RADIANS:
        alternative = _format_rotation(alternative_q, args.target, args.radians, _ALTERNATIVE_DECIMALS)
        console.print_notice(f"With --axes {args.axes.other} the answer is {alternative}.")
    if args.target.kind is FormKind.EULER and forms.is_locked(q, args.target):
        console.print_notice(
            "This pose is at gimbal lock, where only the sum or difference of two angles is known. The angle of the "
            "last turn was set to 0."
        )
    print(_format_rotation(q, args.target, args.radians))
    return 0
