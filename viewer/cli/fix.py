"""Repair a file's tracks, and write them to a new file of the same kind that keeps everything else.

The steps run in this sequence: --order, --method, --euler-filter, --reduce.
An FBX file is written as .bvh or .glb.
"""

import argparse
import math
from dataclasses import replace
from pathlib import Path

from viewer.cli import console, reading, shared_options
from viewer.cli.parser import Parser, argument_type
from viewer.errors import InputError
from viewer.formats import character_export, scene_file, source_files, table_export
from viewer.formats.readers import OpenedFile
from viewer.motion.keys import routes
from viewer.motion.keys.keyframes import AS_QUATERNION
from viewer.motion.methods import method_named
from viewer.notices import Notice, counted, quoted
from viewer.progress import Progress
from viewer.rotation.euler import Order, order_named
from viewer.rotation.forms import FORMS
from viewer.scene import revision
from viewer.scene.repair import RepairOptions, TrackDiagnosis
from viewer.scene.scene import Scene
from viewer.scene.track import Track
from viewer.scene.view import View

_BEST_ORDER = "best"
_TABLE_SUFFIXES = (".csv", ".tsv", ".txt")
_MAX_NAME_CHARACTERS = 200


@argument_type
def _parse_order_or_best(text: str) -> Order | str:
    """Parse the name of an Euler order. The word "best" is returned as it is."""
    return _BEST_ORDER if text == _BEST_ORDER else order_named(text)


def configure(parser: Parser) -> None:
    """Add the arguments of `fix`."""
    parser.add_argument("-o", "--output", required=True, metavar="OUT", help="the file to write, which cannot be FILE")
    parser.add_argument(
        "--euler-filter",
        action="store_true",
        help="remove jumps from the keys' angles or quaternion signs, keeping the same poses",
    )
    parser.add_argument(
        "--order",
        type=_parse_order_or_best,
        metavar="ORDER|best",
        help="change the Euler order, keeping the same poses. 'best' is the order that stays furthest from gimbal lock",
    )
    parser.add_argument(
        "--reduce",
        type=shared_options.REDUCE_DEGREES_TYPE,
        metavar="DEGREES",
        help="reduce the number of keys, keeping the motion within this angle of the original",
    )
    shared_options.add_file_arguments(parser)


def _repair_options(args: argparse.Namespace) -> RepairOptions:
    """Collect the repairs that the parsed options ask for."""
    use_best_order = args.order == _BEST_ORDER
    return RepairOptions(
        order=None if use_best_order else args.order,
        use_best_order=use_best_order,
        euler_filter=args.euler_filter,
        method=args.method.name if args.method else None,
        reduce_tolerance=math.radians(args.reduce) if args.reduce else None,
    )


def _allowed_output_suffixes(opened: OpenedFile) -> tuple[str, ...]:
    """Return the file extensions that the repaired file may have, which depend on the kind of file that was read."""
    character_suffixes = character_export.SUFFIXES if opened.scene.character else ()
    is_scene_file = opened.view is not None
    if is_scene_file:
        return (scene_file.SUFFIX, *character_suffixes)
    return (*(character_suffixes or _TABLE_SUFFIXES), scene_file.SUFFIX)


def _check_output_path(path: Path, opened: OpenedFile) -> None:
    """Raise `InputError` if `path` is the input file, or has an extension that the input cannot be written as."""
    reading.refuse_to_overwrite_input(path, opened)
    suffixes = _allowed_output_suffixes(opened)
    if path.suffix.lower() not in suffixes:
        raise InputError(
            "wrong-fix-output-type",
            "{name} can only be written as {suffixes:listed}. Give the output file one of these extensions.",
            name=opened.path.name,
            suffixes=suffixes,
        )


def _repaired_scene(scene: Scene, options: RepairOptions, progress: Progress, *, selected_only: bool) -> Scene:
    """Return the scene with every track repaired, or only the selected track."""
    tracks = list(scene.tracks)
    for index, track in enumerate(scene.tracks):
        progress(index / len(scene.tracks))
        if index == scene.selected_index or not selected_only:
            tracks[index] = options.apply(track, is_joint=scene.character is not None)
    return revision.with_dependents_updated(scene, replace(scene, tracks=tuple(tracks)))


def _summarise_track(track: Track) -> tuple[str, ...]:
    """Return short phrases for a track's order, method, distance from lock, number of flips and number of keys."""
    diagnosis = TrackDiagnosis.of(track)
    return (
        track.order.name,
        track.method,
        f"{math.degrees(diagnosis.closest_to_lock.distance):.1f} degrees from lock",
        counted(len(diagnosis.flip_times), "flip"),
        counted(len(track.keys), "key"),
    )


def _describe_repair(before: Track, after: Track) -> str:
    """Return one line that names a repaired track and says what changed, such as "'hip': 0 flips (was 2 flips)"."""
    phrases = zip(_summarise_track(before), _summarise_track(after), strict=True)
    changes = ", ".join(f"{new} (was {old})" for old, new in phrases if old != new)
    return f"{quoted(before.name, _MAX_NAME_CHARACTERS)}: {changes or 'key values rewritten for the same poses'}"


def _has_angles_to_keep(track: Track, args: argparse.Namespace) -> bool:
    """Whether the track has Euler keys that a table must keep as angles.

    Zeroed keys are written as quaternions, unless they were Euler-filtered or their angles say more than their poses.
    """
    if (track.keys.orders == AS_QUATERNION).all():
        return False
    if not args.zero or args.euler_filter:
        return True
    return method_named(track.method).is_euler or len(routes.spans_with_dropped_turns(track.keys)) > 0


def _write_table(path: Path, scene: Scene, args: argparse.Namespace, progress: Progress) -> list[Notice | str]:
    """Write the selected track's keys as a table, and return notices that say what was written and left out.

    The table holds Euler angles if the keys have them or --order was given, and otherwise quaternions.
    """
    track = scene.track
    writes_angles = args.order is not None or _has_angles_to_keep(track, args)
    layout = table_export.ExportLayout(FORMS[track.order.name if writes_angles else "wxyz"], args.radians)
    table, table_notices = table_export.sample_table(scene, track.motion(), None, layout)
    table_export.write(path, table, layout, progress)
    notices: list[Notice | str] = [
        f"Wrote {counted(len(table), 'row')} to {path.name}. The table holds the time and the rotation, and none of "
        "the input file's other columns.",
        *table_notices,
        *character_export.single_track_notices(scene),
        *source_files.outside_content_notices(scene),
    ]
    if track.method != "slerp":
        notices.append(f"A table does not store its method, so use --method {track.method} when reading it.")
    return notices


def _write_output(
    path: Path, scene: Scene, view: View, args: argparse.Namespace, progress: Progress
) -> list[Notice | str]:
    """Write the repaired scene as a scene, a table or a character, as the path's extension says. Return the notices."""
    suffix = path.suffix.lower()
    if suffix == scene_file.SUFFIX:
        if args.trim or args.zero:
            scene = reading.with_adjustments_baked(scene)
        saved = scene_file.write(path, scene, view)
        return [f"Wrote {path.name}.", *saved.notices]
    if suffix in _TABLE_SUFFIXES:
        return _write_table(path, scene, args, progress)
    return [*character_export.write(path, scene, progress)]


def run(args: argparse.Namespace) -> int:
    """Repair the tracks, write the output file, print what changed, and return the exit status."""
    opened = reading.read_file(args)
    path = Path(args.output)
    _check_output_path(path, opened)
    if args.track and args.method:
        # Building the motion raises an error if the named track cannot play --method. Other tracks just skip it.
        opened.track.motion(args.method.name)

    selected_only = bool(args.track) or path.suffix.lower() in _TABLE_SUFFIXES
    if selected_only:
        reading_notices = console.distinct_texts(opened.notices)
    else:
        reading_notices = console.distinct_texts(reading.notices_for_all_tracks(opened))

    with console.progress_bar("Repairing") as progress:
        scene = _repaired_scene(opened.scene, _repair_options(args), progress, selected_only=selected_only)
        changes = [
            _describe_repair(old, new) for old, new in zip(opened.tracks, scene.tracks, strict=True) if old != new
        ]
        writing_notices = _write_output(path, scene, opened.view or View(), args, progress)
    console.print_notices([*reading_notices, *writing_notices])
    print("\n".join(changes) or "No track needed changing.")
    return 0
