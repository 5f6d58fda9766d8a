"""Print a motion's rotations as CSV, at its keys, at given times or at a steady rate."""

import argparse
import sys
from pathlib import Path

import numpy as np

from viewer.arrays import Floats
from viewer.cli import reading
from viewer.cli.parser import Parser, checked, number
from viewer.errors import InputError
from viewer.formats import files, number_text, table_export
from viewer.motion import routes
from viewer.rotation.forms import FORMS, form_named


@checked
def _times(text: str) -> Floats:
    return np.array([number_text.parse(part) for part in text.split(",")])


def configure(parser: Parser) -> None:
    when = parser.add_mutually_exclusive_group()
    when.add_argument("--keys", action="store_true", help="at the keys")
    when.add_argument("--at", type=_times, metavar="T,T,...", help="at these times, in seconds")
    when.add_argument("--fps", type=number(1e-6, 1e9), metavar="N", help="N times a second")
    parser.add_argument(
        "--to", type=checked(form_named), default=FORMS["wxyz"], metavar="FORM", help="wxyz unless given"
    )
    parser.add_argument("-o", "--output", metavar="OUT", help="write to this file")
    reading.configure(parser)


def run(args: argparse.Namespace) -> int:
    opened = reading.opened(args)
    scene = opened.scene
    if not (args.keys or args.fps or args.at is not None):
        raise InputError("Say when to sample: --keys, --at T,T,... or --fps N.")
    if not len(scene.keys):
        raise InputError(f"{opened.path.name} has no keys to sample.")
    motion = reading.motion_of(scene)
    times = table_export.frame_times(scene.keys.start, scene.keys.end, args.fps) if args.fps else args.at
    table, notices = table_export.rows(motion, times, args.to, scene.convention, args.radians)
    if times is not None and not motion.method.is_euler and len(dropped := routes.dropped_turns(scene.keys)):
        notices.append(
            f"The angles turn by more than 180° after {scene.keys.times[dropped[0]]:g} s, and {scene.method} "
            "takes the short way (--method euler keeps whole turns)."
        )
    reading.tell([*opened.notices, *notices])
    pieces = table_export.text(table, args.to, args.radians)
    if args.output in (None, "-"):
        sys.stdout.writelines(pieces)
    else:
        with files.replacing(Path(args.output)) as stream:
            stream.writelines(piece.encode() for piece in pieces)
    return 0
