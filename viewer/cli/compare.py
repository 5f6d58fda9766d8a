"""Measure the error between two recordings, and find the delay and the change of frames between them.

The error is the angle between the two recordings at each of REFERENCE's keys. The reading options apply to both files.
"""

import argparse
import json
import math
from dataclasses import replace
from pathlib import Path
from typing import Any

from viewer.cli import console, reading, shared_options
from viewer.cli.parser import Parser, argument_type, number_between, one_of
from viewer.cli.wording import for_command_line
from viewer.errors import InputError
from viewer.formats import readers
from viewer.formats.readers import OpenedFile
from viewer.notation import number_text
from viewer.notation.number_text import short
from viewer.notices import counted, quoted
from viewer.scene import comparison, world_space
from viewer.scene.comparison import AlignmentMode, TrackAlignment
from viewer.scene.track import Track

_Report = dict[str, Any]
"""The result of a comparison, with the fields that --json prints. docs/commands.md lists them."""

_MAX_DELAY_SECONDS = 1e12
_MAX_NAME_CHARACTERS = 200
_TOLERANCE_DEGREES = 1e-6
_EXIT_ERROR_TOO_LARGE = 1


@argument_type
def _parse_delay(text: str) -> float | None:
    """Parse a delay in seconds. "auto" gives None, which asks for the delay to be estimated."""
    return None if text == "auto" else number_text.parse(text)


def configure(parser: Parser) -> None:
    """Add the arguments of `compare`."""
    parser.add_argument(
        "file", metavar="REFERENCE", help="the reference recording, in any format that gimbal-lab reads"
    )
    parser.add_argument(
        "other", metavar="OTHER", help="the recording to measure. Give the same file to compare two of its bodies"
    )
    parser.add_argument(
        "--other-track", metavar="NAME", help="the track to use from OTHER (--track selects the one from REFERENCE)"
    )
    shared_options.add_method_option(parser)
    parser.add_argument(
        "--align",
        type=one_of("alignment", AlignmentMode),
        default=AlignmentMode.NONE,
        metavar="none|start|frames",
        help="'start' makes the first poses agree, and 'frames' fits a world frame and a sensor mounting",
    )
    parser.add_argument(
        "--delay",
        type=_parse_delay,
        default=0.0,
        metavar="SECONDS|auto",
        help="how much later OTHER's timestamps are than REFERENCE's. 'auto' estimates the delay",
    )
    parser.add_argument("--json", action="store_true", help="print the report as JSON")
    parser.add_argument(
        "--fail-over",
        type=number_between(0, 180),
        metavar="DEGREES",
        help="exit with status 1 if the largest error is over this angle",
    )
    shared_options.add_read_options(parser)


def _default_other_track(
    other_file: OpenedFile, reference_file: OpenedFile, reference_track_option: str | None
) -> Track:
    """Choose which of OTHER's several tracks to compare, when --other-track is not given.

    If both files are the same, it is the track that moves most, apart from the reference. Otherwise it is the track
    that --track names, if OTHER has one of that name, or else OTHER's own default.
    """
    if other_file.path.samefile(reference_file.path):
        candidates = [track for track in other_file.tracks if track.name != reference_file.track.name]
        return max(candidates, key=readers.total_turn_angle)
    for track in other_file.tracks:
        if reference_track_option in (track.name, *track.aliases):
            return track
    return other_file.track


def _read_other_file(args: argparse.Namespace, reference_file: OpenedFile) -> OpenedFile:
    """Read OTHER, with the track that is to be compared selected."""
    path = Path(args.other)
    options = replace(shared_options.read_options(args), track=args.other_track)
    with console.progress_bar("Reading") as progress:
        opened = readers.open_file(path, options, progress)
        if args.other_track or len(opened.tracks) == 1:
            return opened
        track_name = _default_other_track(opened, reference_file, args.track).name
        if track_name == opened.track.name:
            return opened
        return readers.open_file(path, replace(options, track=track_name), progress)


def _print_file_notices(opened: OpenedFile) -> None:
    """Print the notices from reading a file, each after the file's name."""
    for notice in opened.notices:
        console.print_notice(f"{opened.path.name}: {for_command_line(notice)}")


def _track_to_compare(opened: OpenedFile, args: argparse.Namespace) -> Track:
    """Return a file's selected track, played by --method, with any pre- and post-rotation baked in."""
    scene = opened.scene.with_track_changes(method=args.method.name) if args.method else opened.scene
    return world_space.standalone_track(scene, in_world_space=False)


def _recording_title(opened: OpenedFile) -> str:
    """Return the file's quoted name, preceded by the selected track's name if the file has several tracks."""
    file_name = quoted(opened.path.name, _MAX_NAME_CHARACTERS)
    if len(opened.tracks) == 1:
        return file_name
    return f"{quoted(opened.track.name, _MAX_NAME_CHARACTERS)} of {file_name}"


def _build_report(reference: Track, other: Track, alignment: TrackAlignment, time_origin: float) -> _Report:
    """Measure the error between the aligned tracks. The time of the largest error is counted from `time_origin`."""
    aligned_other = comparison.aligned_track(reference, other, alignment)
    errors = comparison.angular_errors(reference.motion().curve, aligned_other.motion().curve)
    return {
        "rms": math.degrees(errors.rms),
        "mean": math.degrees(errors.angles.mean()),
        "max": math.degrees(errors.angles.max()),
        "time_of_max": float(errors.times[errors.angles.argmax()]) - time_origin,
        "delay": alignment.delay,
        "samples": len(errors.times),
        "world": alignment.world,
        "mount": alignment.mount,
        "notices": [for_command_line(notice) for notice in alignment.notices],
    }


def _print_report(report: _Report, title: str, *, show_rotations: bool) -> None:
    """Print a comparison's report as text. `show_rotations` adds the fitted world frame and mounting."""
    print(f"{title}, at {counted(report['samples'], 'sample')}")
    print(
        f"  Error: RMS {report['rms']:.3f}, mean {report['mean']:.3f}, largest {report['max']:.3f} degrees "
        f"at {short(report['time_of_max'], 3)} s"
    )
    print(f"  Delay: {short(report['delay'], 4)} s")
    if show_rotations:
        for label, wxyz in (("World", report["world"]), ("Mount", report["mount"])):
            print(f"  {label}: {' '.join(short(component, 6) for component in wxyz)} (w x y z)")


def run(args: argparse.Namespace) -> int:
    """Compare the two recordings, print the report, and return the exit status."""
    reference_file = reading.read_file(args)
    _print_file_notices(reference_file)
    reference = _track_to_compare(reference_file, args)
    other_file = _read_other_file(args, reference_file)
    _print_file_notices(other_file)
    other = _track_to_compare(other_file, args)
    if args.delay is not None and abs(args.delay) > _MAX_DELAY_SECONDS:
        raise InputError("delay-too-long", "The --delay is longer than any recording.")

    alignment = comparison.fit_alignment(reference, other, args.align, args.delay)
    # A scene's times are the user's own. An imported file's are counted from its first key.
    is_scene_file = reference_file.view is not None
    report = _build_report(reference, other, alignment, time_origin=0.0 if is_scene_file else reference.keys.start)
    console.print_notices(alignment.notices)
    if args.json:
        print(json.dumps(report, indent=2))
    else:
        title = f"{_recording_title(other_file)} against {_recording_title(reference_file)}"
        _print_report(report, title, show_rotations=args.align is not AlignmentMode.NONE)

    if args.fail_over is not None and report["max"] > args.fail_over + _TOLERANCE_DEGREES:
        console.print_notice(f"The largest error is over {args.fail_over:g} degrees.")
        return _EXIT_ERROR_TOO_LARGE
    return 0
