"""Report where each track of a file nears gimbal lock, which Euler order avoids lock best, and flaws in the keys.

With --lesson, check that each of a lesson's tasks starts undone, and that its solution does it.
"""

import argparse
import json
import math
from typing import Any

from viewer.cli import console, reading, shared_options
from viewer.cli.parser import Parser, number_between
from viewer.cli.wording import for_command_line
from viewer.errors import InputError
from viewer.motion.analysis import flaw_detection, order_ranking
from viewer.motion.analysis.flaw_detection import Flaw
from viewer.motion.motion import Motion
from viewer.notation.number_text import short
from viewer.notices import counted, quoted
from viewer.scene.track import Track

_Report = dict[str, Any]
"""One track's report, with the fields that --json prints. docs/commands.md lists them."""

_MAX_LISTED_ITEMS = 6
_MAX_NAME_CHARACTERS = 200
_TOLERANCE_DEGREES = 1e-6
_EXIT_TOO_NEAR_LOCK = 1


def configure(parser: Parser) -> None:
    """Add the arguments of `check`."""
    parser.add_argument("--json", action="store_true", help="print the report as JSON")
    parser.add_argument(
        "--fail-within",
        type=number_between(0, 180),
        metavar="DEGREES",
        help="exit with status 1 if any track comes within this angle of gimbal lock",
    )
    parser.add_argument("--lesson", metavar="NAME|FILE", help="check the tasks of a built-in lesson or a lesson file")
    shared_options.add_order_option(parser)
    shared_options.add_file_arguments(parser, is_file_optional=True)


def _abbreviated_list(items: list[str]) -> str:
    """Join the first few items with commas, and say how many more there are."""
    text = ", ".join(items[:_MAX_LISTED_ITEMS])
    if len(items) > _MAX_LISTED_ITEMS:
        text += f" and {len(items) - _MAX_LISTED_ITEMS:,} more"
    return text


def _describe_flaws(track: Track) -> list[str]:
    """Return a line for each kind of flaw that the track has: how many, at what times, and what the flaw means."""
    lines = []
    for flaw, times in track.flaws.items():
        if len(times):
            listed_times = _abbreviated_list([f"{short(time, 3)} s" for time in times.tolist()])
            lines.append(f"{counted(len(times), flaw.title)} at {listed_times}. {flaw.explanation}")
    return lines


def _overshoot_reports(motion: Motion) -> list[dict[str, float]]:
    """Return a JSON object for each span in which the curve overshoots its keys."""
    return [
        {
            "start": float(motion.keys.times[overshoot.key]),
            "end": float(motion.keys.times[overshoot.key + 1]),
            "time": overshoot.time,
            "degrees": math.degrees(overshoot.angle),
        }
        for overshoot in motion.overshoots
    ]


def _build_report(track: Track) -> _Report:
    """Analyse a track for gimbal lock and flaws, and return its report."""
    motion = track.motion()
    ranking = order_ranking.ranked_orders(motion)
    closest = next(
        entry.closest_approach for entry in ranking if entry.order in (track.order, track.order.reversed_equivalent)
    )
    notices = [
        *map(for_command_line, track.notices),
        *_describe_flaws(track),
        *map(for_command_line, flaw_detection.overshoot_notices(motion)),
    ]
    return {
        "name": track.name,
        "keys": len(track.keys),
        "duration": track.keys.end - track.keys.start,
        "method": track.method,
        "order": track.order.name,
        "convention": track.convention.name,
        "closest_to_lock": {"degrees": math.degrees(closest.distance), "time": closest.time},
        "near_lock": motion.near_lock_intervals.tolist(),
        "best_order": ranking[0].order.name,
        "margins": {entry.order.name: math.degrees(entry.closest_approach.distance) for entry in ranking},
        "sign_flips": len(track.flaws[Flaw.SIGN_FLIP]),
        "flaws": {flaw.name.lower(): times.tolist() for flaw, times in track.flaws.items()},
        "strays": _overshoot_reports(motion),
        "notices": notices,
    }


def _format_report(report: _Report, printed_notices: set[str]) -> str:
    """Format a track's report as indented lines of text, leaving out the notices that were already printed."""
    closest = report["closest_to_lock"]
    margins = report["margins"]
    best_order = report["best_order"]
    near_lock = _abbreviated_list([f"{short(start, 3)} to {short(end, 3)} s" for start, end in report["near_lock"]])
    listed_margins = ", ".join(f"{order.removeprefix('intrinsic-')} {margin:.1f}" for order, margin in margins.items())
    lines = [
        f"{quoted(report['name'], _MAX_NAME_CHARACTERS)}: {counted(report['keys'], 'key')} "
        f"over {short(report['duration'], 3)} s, {report['method']}, {report['order']}",
        f"Closest to lock: {closest['degrees']:.2f} degrees at {short(closest['time'], 3)} s",
        f"Within 20 degrees: {near_lock or 'never'}",
        f"Best order: {best_order}, which stays {margins[best_order]:.2f} degrees away",
        f"Margins: {listed_margins}",
        *(notice for notice in report["notices"] if notice not in printed_notices),
    ]
    return "\n  ".join(lines)


def _names_near_lock(reports: list[_Report], degrees: float) -> list[str]:
    """Return the names of the tracks that come within `degrees` of gimbal lock."""
    return [
        report["name"] for report in reports if report["closest_to_lock"]["degrees"] <= degrees + _TOLERANCE_DEGREES
    ]


def run(args: argparse.Namespace) -> int:
    """Print a report on every track, or on the one that --track names, and return the exit status."""
    if args.lesson is not None:
        from viewer.cli import check_lesson

        return check_lesson.run(args)
    if args.file is None:
        raise InputError("nothing-to-check", "Say what to check: a FILE, or a lesson with --lesson NAME.")
    opened = reading.with_times_from_first_key(reading.read_file_for_playback(args, force_method=False))
    if not len(opened.track.keys):
        raise InputError("no-keys-to-check", "{name} has no keys to check.", name=opened.path.name)
    if args.track:
        reports = [_build_report(opened.track)]
        reading_notices = console.distinct_texts(opened.notices)
    else:
        reports = [_build_report(track) for track in opened.tracks]
        reading_notices = console.distinct_texts(reading.notices_for_all_tracks(opened))

    console.print_notices(reading_notices)
    if args.json:
        print(json.dumps({"tracks": reports}, indent=2))
    else:
        print("\n".join(_format_report(report, set(reading_notices)) for report in reports))

    if args.fail_within is None:
        return 0
    if names := _names_near_lock(reports, args.fail_within):
        listed_names = _abbreviated_list([quoted(name) for name in names])
        console.print_notice(f"Tracks that come within {args.fail_within:g} degrees of gimbal lock: {listed_names}.")
        return _EXIT_TOO_NEAR_LOCK
    return 0
