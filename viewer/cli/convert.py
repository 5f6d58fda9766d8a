"""Convert one rotation from one form to another."""

import argparse

from viewer.arrays import Floats
from viewer.cli import reading
from viewer.cli.parser import Parser, checked
from viewer.notation import pasted, pasted_readings
from viewer.rotation import forms
from viewer.rotation import quaternion as quat
from viewer.rotation.forms import FORM_LISTING, Kind, form_named


def configure(parser: Parser) -> None:
    parser.add_argument(
        "value", nargs="+", metavar="VALUE", help="numbers as copied: brackets, labels, ° and pi/2 are fine"
    )
    parser.add_argument(
        "--from", dest="source", required=True, type=checked(form_named), metavar="FORM", help=FORM_LISTING
    )
    parser.add_argument("--to", dest="target", required=True, type=checked(form_named), metavar="FORM")
    parser.add_argument("--radians", action="store_true", help="angles in and out are in radians")
    reading.configure_axes(parser)


def _text(q: Floats, args: argparse.Namespace, decimals: int | None = None) -> str:
    values = forms.encode(q[None], args.target, args.radians)[0].tolist()
    return " ".join(repr((value if decimals is None else round(value, decimals)) + 0.0) for value in values)


def run(args: argparse.Namespace) -> int:
    read, _, notices = pasted_readings.read(pasted.parse(" ".join(args.value)), args.source, args.radians)
    (q, carried), (other, _) = (
        forms.carry(read, args.source.tool, args.target.tool, axes) for axes in (args.axes, args.axes.other)
    )
    if quat.distance(q, other) > 1e-9:
        carried.append(f"With --axes {args.axes.other} the answer is {_text(other, args, 6)}.")
    if args.target.kind is Kind.EULER and forms.is_locked(q, args.target):
        carried.append(
            "This pose is at gimbal lock, where only a mix of two angles is known, so the last turn is put at 0."
        )
    reading.tell(notices + carried)
    print(_text(q, args))
    return 0
