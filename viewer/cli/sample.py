"""Print a motion's rotations as CSV, at its keys, at given times or at a steady rate.

-o OUT.glb writes the model with the motion baked in, and -o OUT.json writes a scene.
"""

import argparse
import math
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np

from viewer.arrays import Floats
from viewer.cli import console, reading, shared_options
from viewer.cli.parser import Parser, argument_type, one_of
from viewer.errors import InputError
from viewer.formats import character_export, files, scene_file, source_files, table_export
from viewer.formats.readers import OpenedFile
from viewer.formats.table_export import ExportLayout
from viewer.motion.analysis import flaw_detection
from viewer.motion.keys.keyframes import AS_QUATERNION
from viewer.notation import number_text
from viewer.notices import Notice, counted
from viewer.progress import Progress
from viewer.rotation.euler import DEFAULT_ORDER
from viewer.rotation.forms import FORMS, FormKind, form_named
from viewer.scene import adjusting, repair, world_space
from viewer.scene.scene import Scene
from viewer.scene.view import View

_STANDARD_OUTPUT = "-"
_DEFAULT_FORM = "wxyz"
_GLB_SUFFIX = ".glb"
_UNSUPPORTED_SUFFIXES = (".gltf", ".xlsx", ".bvh", ".fbx", ".png", ".gif", ".mp4")
"""Extensions that are refused, so that a table is never written under a name that promises something else."""


@argument_type
def _parse_times(text: str) -> Floats:
    """Parse a comma-separated list of times, in seconds."""
    return np.array([number_text.parse(part) for part in text.split(",")])


def configure(parser: Parser) -> None:
    """Add the arguments of `sample`."""
    when = parser.add_mutually_exclusive_group()
    when.add_argument("--keys", action="store_true", help="sample at the keys")
    when.add_argument("--at", type=_parse_times, metavar="T,T,...", help="sample at these times, in seconds")
    when.add_argument("--fps", type=shared_options.RATE_TYPE, metavar="N", help="sample N times per second")
    parser.add_argument(
        "--to",
        type=argument_type(form_named),
        default=FORMS[_DEFAULT_FORM],
        metavar="FORM",
        help=f"the form of the rotations to print (default: {_DEFAULT_FORM})",
    )
    parser.add_argument("-o", "--output", metavar="OUT", help="the file to write: a table, a .glb or a .json scene")
    parser.add_argument(
        "--reduce",
        type=shared_options.REDUCE_DEGREES_TYPE,
        metavar="DEGREES",
        help="first reduce the number of keys, keeping the motion within this angle of the original",
    )
    parser.add_argument(
        "--euler-filter", action="store_true", help="first remove jumps from the keys' angles, keeping the same poses"
    )
    parser.add_argument(
        "--space",
        type=one_of("space", ("local", "world")),
        default="local",
        metavar="local|world",
        help="give a joint's rotation relative to its parent (local) or to the world",
    )
    parser.add_argument("--file-time", action="store_true", help="print times on the file's own clock, in seconds")
    parser.add_argument(
        "--rates",
        type=one_of("kind of rates", table_export.VELOCITY_FRAMES),
        metavar="world|body",
        help="add columns for the angular velocity, in the world frame or the body frame",
    )
    shared_options.add_axes_option(parser)
    shared_options.add_model_option(parser)
    shared_options.add_order_option(parser)
    shared_options.add_file_arguments(parser)


def _without_inferred_order(opened: OpenedFile, args: argparse.Namespace) -> Scene:
    """Return the file's scene, in the default Euler order if its order came only from an inferred convention.

    The order shapes an Euler method's curve, and inferring a convention must never change the numbers that are printed.
    """
    scene = opened.scene
    is_scene_file = opened.view is not None
    has_euler_keys = (scene.keys.orders != AS_QUATERNION).any()
    has_stated_order = args.order is not None or is_scene_file or scene.character is not None or has_euler_keys
    if scene.track.is_convention_inferred and not has_stated_order:
        return scene.with_track_changes(order=DEFAULT_ORDER)
    return scene


def _apply_euler_filter(scene: Scene, args: argparse.Namespace) -> Scene:
    """Return the scene with the Euler filter applied to its selected track.

    When the keys are to be printed as Euler angles, and --order is not given, it filters in the order of those angles.
    """
    prints_key_angles = args.keys and args.to.kind is FormKind.EULER
    order = args.to.order if prints_key_angles and not args.order else scene.order
    return scene.with_track_changes(keys=repair.euler_filtered(scene.track, order, always_as_angles=True).keys)


def _reduce_keys(scene: Scene, degrees: float, progress: Progress) -> tuple[Scene, str]:
    """Reduce the selected track's keys, within `degrees`. Return the new scene and a message about the result."""
    track = repair.reduced(scene.track, math.radians(degrees), progress)
    if track is scene.track:
        return scene, f"The keys cannot be reduced while staying within {degrees:g} degrees, so all are kept."
    message = f"Reduced {counted(len(scene.keys), 'key')} to {len(track.keys):,}, to be played by {track.method}."
    reduced_scene = scene.with_track_changes(keys=track.keys, method=track.method, loop=track.loop)
    return replace(reduced_scene, ghost_method=None, split_view_method=None), message


def _write_glb_or_scene(
    path: Path, scene: Scene, view: View, args: argparse.Namespace, progress: Progress
) -> list[Notice | str]:
    """Write the selected track's whole motion, with its model, as a .glb or a scene file. Return the notices."""
    from viewer.cli import initial_state
    from viewer.formats.gltf import export

    suffix = path.suffix.lower()
    lab, model_notices = initial_state.lab_with_model(scene, args.model)
    notices: list[Notice | str] = [*model_notices, *character_export.single_track_notices(scene)]

    in_world_space = args.space == "world"
    needs_baking = in_world_space or suffix == _GLB_SUFFIX
    track = world_space.standalone_track(scene, in_world_space) if needs_baking else scene.track
    notices += source_files.outside_content_notices(lab.scene, has_model=suffix == _GLB_SUFFIX)
    if track.adjusted and suffix == scene_file.SUFFIX:
        notices.append("The new scene holds only the resulting keys, so its trim, zero and mounting cannot be reset.")
    track = adjusting.with_adjustments_baked(track)
    lab.editor.replace_scene_without_undo(lab.scene.with_only_selected_track().with_track(track))
    if args.at is not None or args.fps or args.to.name != _DEFAULT_FORM:
        notices.append(f"A {suffix} file holds the whole motion, so --at, --fps and --to were not used.")

    if suffix == _GLB_SUFFIX:
        data, export_notices = export.encode(lab.motion, lab.model, scene.convention, progress)
        files.write_bytes(path, data)
        notices.extend(export_notices)
    else:
        scene_file.write(path, lab.scene, view)
    return notices


def _table_layout(args: argparse.Namespace) -> ExportLayout:
    """Collect the parsed options that say what each row of the table holds."""
    return ExportLayout(
        form=args.to,
        radians=args.radians,
        axes=args.axes,
        in_world=args.space == "world",
        file_time=args.file_time,
        rates=args.rates,
    )


def _sample_times(scene: Scene, args: argparse.Namespace) -> Floats | None:
    """Return the times that --at or --fps asks for, or None for every key. Raises `InputError` if none was given."""
    if args.keys:
        # Keys that --zero added to follow the curve are not the file's own.
        return adjusting.original_key_times(scene.track)
    if args.fps:
        return table_export.frame_times(scene.keys.start, scene.keys.end, args.fps)
    if args.at is None:
        raise InputError("no-sample-times", "Say when to sample: use --keys, --at T,T,... or --fps N.")
    return np.asarray(args.at)


def _sample_table(scene: Scene, args: argparse.Namespace) -> tuple[Floats, list[Notice]]:
    """Sample the selected track as the options say. Return the table's rows of numbers, and the notices."""
    times = _sample_times(scene, args)
    motion = scene.motion()
    table, notices = table_export.sample_table(scene, motion, times, _table_layout(args))
    if times is not None:
        notices.extend(flaw_detection.overshoot_notices(motion))
    return table, notices


def _check_keys_and_output(opened: OpenedFile, path: Path, model_option: str | None) -> None:
    """Raise `InputError` if there are no keys to sample, or if `sample` must not write to `path`."""
    if not len(opened.track.keys):
        raise InputError("no-keys-to-sample", "{name} has no keys to sample.", name=opened.path.name)
    if path.suffix.lower() in _UNSUPPORTED_SUFFIXES:
        raise InputError(
            "wrong-sample-output-type",
            "The sample command does not write {suffix} files. End the output's name in .csv, .glb or .json, or use "
            "the fix command.",
            suffix=path.suffix.lower(),
        )
    reading.refuse_to_overwrite_input(path, opened, model_option)


def run(args: argparse.Namespace) -> int:
    """Sample the selected track, print or write the result, and return the exit status."""
    opened = reading.with_times_from_first_key(reading.read_file_for_playback(args))
    path = Path(args.output or _STANDARD_OUTPUT)
    _check_keys_and_output(opened, path, args.model)
    scene = _without_inferred_order(opened, args)
    notices: list[Notice | str] = [*opened.notices]
    table_to_print = None

    with console.progress_bar("Working") as progress:
        if args.euler_filter:
            scene = _apply_euler_filter(scene, args)
        if args.reduce:
            scene, message = _reduce_keys(scene, args.reduce, progress)
            notices.append(message)
        if path.suffix.lower() in (_GLB_SUFFIX, scene_file.SUFFIX):
            notices.extend(_write_glb_or_scene(path, scene, opened.view or View(), args, progress))
        else:
            table, table_notices = _sample_table(scene, args)
            notices.extend([*table_notices, *source_files.outside_content_notices(scene)])
            if path.name == _STANDARD_OUTPUT:
                table_to_print = table
            else:
                table_export.write(path, table, _table_layout(args), progress)

    # Printing waits until the progress bar has gone.
    console.print_notices(notices)
    if table_to_print is not None:
        sys.stdout.writelines(table_export.csv_chunks(table_to_print, _table_layout(args)))
    return 0
