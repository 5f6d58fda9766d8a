"""Measure how far one recording is from another, and find the delay and the frames between them.

The error is the angle between the two at each of REFERENCE's keys. The options for reading apply to both.
"""

import argparse
import json
import math
from dataclasses import replace
from pathlib import Path

from viewer.cli import reading
from viewer.cli.parser import Parser, checked, number, one_of
from viewer.errors import InputError
from viewer.formats import readers
from viewer.formats.readers import Opened
from viewer.motion.methods import METHODS, method_named
from viewer.notation import number_text
from viewer.notation.number_text import short
from viewer.notices import counted, quoted
from viewer.scene import comparison, player
from viewer.scene.comparison import Align
from viewer.scene.track import Track


def configure(parser: Parser) -> None:
    parser.add_argument("file", metavar="REFERENCE", help="any file that opens")
    parser.add_argument("other", metavar="OTHER", help="another, or the same one for two of its bodies")
    parser.add_argument("--other-track", metavar="NAME", help="OTHER's track, as --track is REFERENCE's")
    parser.add_argument("--method", type=checked(method_named), metavar="M", help=", ".join(METHODS))
    parser.add_argument(
        "--align",
        type=one_of("alignment", Align),
        default=Align.NONE,
        metavar="none|start|frames",
        help="make the first poses agree, or fit a world frame and a mounting",
    )
    parser.add_argument(
        "--delay",
        type=checked(lambda text: None if text == "auto" else number_text.parse(text)),
        default=0.0,
        metavar="SECONDS|auto",
        help="how much later OTHER's stamps are",
    )
    parser.add_argument("--json", action="store_true", help="print JSON")
    parser.add_argument(
        "--fail-over", type=number(0, 180), metavar="DEGREES", help="exit with 1 if the largest error is over this"
    )
    reading.configure_options(parser)


def _other(args: argparse.Namespace, reference: Opened) -> Opened:
    """Unless it is named: another body of the same file, or the track that --track names if OTHER has one."""
    path, options = Path(args.other), replace(reading.options(args), track=args.other_track)
    with reading.progress_bar("Reading") as progress:
        found = readers.open_file(path, options, progress)
        if args.other_track or len(found.tracks) == 1:
            return found
        if path.samefile(reference.path):
            name = max((one for one in found.tracks if one.name != reference.track.name), key=readers.travel).name
        else:
            name = next((one.name for one in found.tracks if args.track in (one.name, *one.aliases)), found.track.name)
        return found if name == found.track.name else readers.open_file(path, replace(options, track=name), progress)


def _track(found: Opened, args: argparse.Namespace) -> Track:
    reading.tell(f"{found.path.name}: {notice}" for notice in found.notices)
    return player.flattened(found.scene.edited(method=args.method.name) if args.method else found.scene, False)


def _title(found: Opened) -> str:
    return f"{quoted(found.track.name, 200)} of " * (len(found.tracks) > 1) + quoted(found.path.name, 200)


def run(args: argparse.Namespace) -> int:
    opened = reading.as_it_is(args)
    reference, other = _track(opened, args), _track(second := _other(args, opened), args)
    if args.delay is not None and abs(args.delay) > 1e12:
        raise InputError("That delay is longer than any recording.")
    against = comparison.fitted(reference, other, args.align, args.delay)
    errors = comparison.errors(reference.motion().curve, comparison.laid_over(reference, other, against).motion().curve)
    rms, mean, most = map(math.degrees, (errors.rms, errors.angles.mean(), errors.angles.max()))
    worst = float(errors.times[errors.angles.argmax()]) - reference.keys.start * (opened.view is None)
    reading.tell(against.notices)
    if args.json:
        report = {
            "rms": rms,
            "mean": mean,
            "max": most,
            "time_of_max": worst,
            "delay": against.delay,
            "samples": len(errors.times),
        }
        print(
            json.dumps({**report, "world": against.world, "mount": against.mount, "notices": against.notices}, indent=2)
        )
    else:
        print(f"{_title(second)} against {_title(opened)}, at {counted(len(errors.times), 'sample')}")
        print(f"  Error: RMS {rms:.3f}, mean {mean:.3f}, largest {most:.3f} degrees at {short(worst, 3)} s")
        print(f"  Delay: {short(against.delay, 4)} s")
        for name, q in (("World", against.world), ("Mount", against.mount)) if args.align is not Align.NONE else ():
            print(f"  {name}: {' '.join(short(part, 6) for part in q)} (w x y z)")
    is_over = args.fail_over is not None and most > args.fail_over + 1e-6
    reading.tell([f"The largest error is over {args.fail_over or 0:g} degrees."] * is_over)
    return int(is_over)
