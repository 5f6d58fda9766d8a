"""Report where each track of a file nears gimbal lock, which order would not, and what is odd in its keys."""

import argparse
import json
import math
from typing import Any

from viewer.cli import reading
from viewer.cli.parser import Parser, number
from viewer.errors import InputError
from viewer.motion import findings
from viewer.motion.findings import Flaw
from viewer.notation.number_text import short
from viewer.notices import counted, quoted
from viewer.scene.track import Track

_MOST_LISTED = 6


def configure(parser: Parser) -> None:
    parser.add_argument("--json", action="store_true", help="print JSON")
    parser.add_argument(
        "--fail-within", type=number(0, 180), metavar="DEGREES", help="exit with 1 if any track comes this near lock"
    )
    reading.configure(parser)


def _some(items: list[str]) -> str:
    return ", ".join(items[:_MOST_LISTED]) + f" and {len(items) - _MOST_LISTED:,} more" * (len(items) > _MOST_LISTED)


def _report(track: Track) -> dict[str, Any]:
    motion = track.motion()
    ranking, flaws = findings.ranked_orders(motion), track.flaws
    closest = next(entry.closest for entry in ranking if entry.order in (track.order, track.order.twin))
    remarks = [
        f"{counted(len(times), flaw.title)} at {_some([f'{short(t, 3)} s' for t in times.tolist()])}. "
        f"{flaw.explanation}"
        for flaw, times in flaws.items()
        if len(times)
    ]
    return {
        "name": track.name,
        "keys": len(track.keys),
        "duration": track.keys.end - track.keys.start,
        "method": track.method,
        "order": track.order.name,
        "convention": track.convention.name,
        "closest_to_lock": {"degrees": math.degrees(closest.distance), "time": closest.time},
        "near_lock": motion.near_lock.tolist(),
        "best_order": ranking[0].order.name,
        "margins": {entry.order.name: math.degrees(entry.closest.distance) for entry in ranking},
        "sign_flips": len(flaws[Flaw.SIGN_FLIP]),
        "flaws": {flaw.name.lower(): times.tolist() for flaw, times in flaws.items()},
        "strays": [
            {
                "start": float(track.keys.times[one.key]),
                "end": float(track.keys.times[one.key + 1]),
                "time": one.time,
                "degrees": math.degrees(one.angle),
            }
            for one in motion.strays
        ],
        "notices": [*track.notices, *remarks, *findings.about_strays(motion)],
    }


def _text(report: dict[str, Any], said: set[str]) -> str:
    closest, margins = report["closest_to_lock"], report["margins"]
    spans = _some([f"{short(start, 3)} to {short(end, 3)} s" for start, end in report["near_lock"]])
    lines = [
        f"{quoted(report['name'], 200)}: {counted(report['keys'], 'key')} over {short(report['duration'], 3)} s, "
        f"{report['method']}, {report['order']}",
        f"Closest to lock: {closest['degrees']:.2f} degrees at {short(closest['time'], 3)} s",
        f"Within 20 degrees: {spans or 'never'}",
        f"Best order: {report['best_order']}, which stays {margins[report['best_order']]:.2f} degrees away",
        "Margins: " + ", ".join(f"{name.removeprefix('intrinsic-')} {margin:.1f}" for name, margin in margins.items()),
        *(notice for notice in report["notices"] if notice not in said),
    ]
    return "\n  ".join(lines)


def run(args: argparse.Namespace) -> int:
    opened = reading.from_first_key(reading.opened(args, every_track=True))
    tracks = [opened.track] if args.track else opened.tracks
    if not len(opened.track.keys):
        raise InputError(f"{opened.path.name} has no keys to check.")
    reports = [_report(track) for track in tracks]
    said = dict.fromkeys(opened.notices if args.track else (notice for track in tracks for notice in track.notices))
    reading.tell(said)
    print(json.dumps({"tracks": reports}, indent=2) if args.json else "\n".join(_text(r, set(said)) for r in reports))
    if args.fail_within is None:
        return 0
    failed = [report["name"] for report in reports if report["closest_to_lock"]["degrees"] <= args.fail_within + 1e-6]
    reading.tell(
        [f"Within {args.fail_within:g} degrees of lock: {_some([quoted(name) for name in failed])}."] * bool(failed)
    )
    return int(bool(failed))
