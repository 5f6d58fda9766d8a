"""Print a motion's rotations as CSV, at its keys, at given times or at a steady rate.

With -o OUT.glb it writes the model with the motion baked in, and with -o OUT.json a scene.
"""

import argparse
import math
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np

from viewer.arrays import Floats
from viewer.cli import reading
from viewer.cli.parser import Parser, checked, number, one_of
from viewer.errors import InputError
from viewer.formats import files, handing_back, scene_file, table_export
from viewer.formats.table_export import Layout
from viewer.motion import edits, findings
from viewer.notation import number_text
from viewer.notices import counted
from viewer.progress import Progress
from viewer.rotation.euler import DEFAULT_ORDER
from viewer.rotation.forms import FORMS, Kind, form_named
from viewer.scene import mending, player
from viewer.scene.scene import Scene
from viewer.scene.view import View

_NOT_TABLES = (".gltf", ".xlsx", ".bvh", ".fbx", ".png", ".gif", ".mp4")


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
    parser.add_argument("-o", "--output", metavar="OUT", help="write a table, a .glb or a .json scene")
    parser.add_argument(
        "--reduce", type=number(1e-3, 90), metavar="DEGREES", help="first thin the keys, staying within this angle"
    )
    parser.add_argument("--euler-filter", action="store_true", help="first respell the angles so that they never jump")
    parser.add_argument(
        "--space",
        type=one_of("space", ("local", "world")),
        default="local",
        metavar="local|world",
        help="a joint's rotation within its parent, or multiplied by all its ancestors'",
    )
    parser.add_argument("--file-time", action="store_true", help="print the file's own clock, in seconds")
    parser.add_argument(
        "--rates",
        type=one_of("kind of rates", table_export.RATES),
        metavar="world|body",
        help="add the angular velocity, in these axes",
    )
    reading.configure_axes(parser)
    reading.configure_model(parser)
    reading.configure(parser)


def _reduced(scene: Scene, degrees: float, progress: Progress) -> tuple[Scene, list[str]]:
    if (track := mending.reduced(scene.track, math.radians(degrees), progress)) is scene.track:
        return scene, [f"No fewer keys stay within {degrees:g} degrees, so all are kept."]
    notice = f"Reduced {counted(len(scene.keys), 'key')} to {len(track.keys):,}, to be played by {track.method}."
    return replace(scene.edited(keys=track.keys, method=track.method, loop=track.loop), compare=None, beside=None), [
        notice
    ]


def _layout(args: argparse.Namespace) -> Layout:
    return Layout(args.to, args.radians, args.axes, args.space == "world", args.file_time, args.rates)


def _table(scene: Scene, args: argparse.Namespace) -> tuple[Floats, list[str]]:
    if not (args.keys or args.fps or args.at is not None):
        raise InputError("Say when to sample: --keys, --at T,T,... or --fps N.")
    motion = scene.motion()
    times = table_export.frame_times(scene.keys.start, scene.keys.end, args.fps) if args.fps else args.at
    table, notices = table_export.rows(scene, motion, times, _layout(args))
    return table, notices + findings.about_strays(motion) * (times is not None)


def run(args: argparse.Namespace) -> int:
    opened = reading.from_first_key(reading.opened(args))
    scene, path = opened.scene, Path(args.output or "-")
    if scene.track.is_recognised and not (args.order or opened.view or scene.body or (scene.keys.orders >= 0).any()):
        # The Euler methods move the rig's angles, and being recognised must not change a file's numbers.
        scene = scene.edited(order=DEFAULT_ORDER)
    suffix, notices = path.suffix.lower(), list(opened.notices)
    if not len(scene.keys):
        raise InputError(f"{opened.path.name} has no keys to sample.")
    if suffix in _NOT_TABLES:
        raise InputError(f"sample does not write {suffix} files. Name the output .csv, .glb or .json, or use fix.")
    reading.check_output(path, opened)
    with reading.progress_bar("Working") as progress:
        if args.euler_filter:
            order = args.to.order if args.to.kind is Kind.EULER and args.keys and not args.order else scene.order
            scene = scene.edited(keys=edits.euler_filtered(scene.keys, order))
        if args.reduce:
            scene, reduction = _reduced(scene, args.reduce, progress)
            notices += reduction
        if suffix in (".glb", scene_file.SUFFIX):
            from viewer.cli import staging
            from viewer.formats.gltf import export

            lab, about_model = staging.dressed(scene, args.model)
            notices += about_model + handing_back.about_one_track(scene)
            is_flat = args.space == "world" or suffix == ".glb"
            lab.scene = replace(
                lab.scene.alone(), tracks=(player.flattened(scene, args.space == "world") if is_flat else scene.track,)
            )
            if args.at is not None or args.fps or args.to.name != "wxyz":
                notices.append(f"A {suffix} file holds the whole motion, so --at, --fps and --to were not used.")
            if suffix == ".glb":
                data, accuracy = export.encode(lab.motion, lab.model, scene.convention, progress)
                files.write_bytes(path, data)
                notices += accuracy
            else:
                scene_file.write(path, lab.scene, opened.view or View())
            reading.tell(notices)
            return 0
        table, sampling = _table(scene, args)
        if path.name != "-":
            table_export.write(path, table, _layout(args), progress)
    reading.tell(notices + sampling)
    if path.name == "-":
        sys.stdout.writelines(table_export.text(table, _layout(args)))
    return 0
