"""Mend a file's tracks, and write it back as the same kind of file with everything else kept.

The order is changed first, then the method; then the keys are filtered, and then reduced.
FBX is handed back as .bvh or .glb.
"""

import argparse
import math
from dataclasses import replace
from pathlib import Path

from viewer.cli import reading
from viewer.cli.parser import Parser, checked, number
from viewer.errors import InputError
from viewer.formats import handing_back, scene_file, table_export
from viewer.formats.readers import Opened
from viewer.motion.keys import AS_QUATERNION
from viewer.notices import counted, quoted
from viewer.progress import Progress
from viewer.rotation.euler import order_named
from viewer.rotation.forms import FORMS
from viewer.scene import mending
from viewer.scene.body import Kind
from viewer.scene.mending import Cure
from viewer.scene.scene import Scene
from viewer.scene.track import Track
from viewer.scene.view import View

_BEST = "best"
_TABLES = (".csv", ".tsv", ".txt")


def configure(parser: Parser) -> None:
    parser.add_argument("-o", "--output", required=True, metavar="OUT", help="never FILE itself")
    parser.add_argument("--euler-filter", action="store_true", help="respell the keys so that they never jump")
    parser.add_argument(
        "--order",
        type=checked(lambda text: text if text == _BEST else order_named(text)),
        metavar="ORDER|best",
        help="the same poses in another order, or in the one that stays furthest from lock",
    )
    parser.add_argument(
        "--reduce", type=number(1e-3, 90), metavar="DEGREES", help="thin the keys, staying within this angle"
    )
    reading.configure_file(parser)


def _change(before: Track, after: Track) -> str:
    def state(track: Track) -> tuple[str, ...]:
        closest, flips = mending.Health.of(track)
        margin = f"{math.degrees(closest.distance):.1f} degrees from lock"
        return track.order.name, track.method, margin, counted(len(flips), "flip"), counted(len(track.keys), "key")

    changes = [f"{new} (was {old})" for old, new in zip(state(before), state(after), strict=True) if old != new]
    return f"{quoted(before.name, 200)}: {', '.join(changes) or 'respelt'}"


def _as_table(path: Path, scene: Scene, args: argparse.Namespace, progress: Progress) -> list[str]:
    track = scene.track
    has_angles = args.order or (track.keys.orders != AS_QUATERNION).any()
    layout = table_export.Layout(FORMS[track.order.name if has_angles else "wxyz"], args.radians)
    table, notices = table_export.rows(scene, track.motion(), None, layout)
    table_export.write(path, table, layout, progress)
    left_out = "It has the time and the rotation, and none of the file's other columns."
    method = [f"A table does not name its method, so give --method {track.method} when reading it."]
    return [
        f"Wrote {counted(len(table), 'row')} to {path.name}. {left_out}",
        *notices,
        *handing_back.about_one_track(scene),
        *method * (track.method != "slerp"),
    ]


def _endings(opened: Opened) -> tuple[str, ...]:
    body = handing_back.SUFFIXES if opened.scene.body else ()
    return (scene_file.SUFFIX, *body) if opened.view else (*(body or _TABLES), scene_file.SUFFIX)


def run(args: argparse.Namespace) -> int:
    opened, path = reading.as_it_is(args), Path(args.output)
    scene, suffix, body = opened.scene, path.suffix.lower(), opened.scene.body
    reading.check_output(path, opened)
    if suffix not in _endings(opened):
        raise InputError(
            f"{opened.path.name} is written back as {', '.join(_endings(opened))}, so give OUT one of those endings."
        )
    tolerance, method = args.reduce and math.radians(args.reduce), args.method and args.method.name
    cure = Cure(None if args.order == _BEST else args.order, args.order == _BEST, args.euler_filter, method, tolerance)
    if args.track and method:
        scene.track.motion(method)
    is_one = args.track or suffix in _TABLES
    notices = list(dict.fromkeys(opened.notices if is_one else (said for one in scene.tracks for said in one.notices)))
    with reading.progress_bar("Mending") as progress:
        tracks = []
        for done, track in enumerate(scene.tracks):
            progress(done / len(scene.tracks))
            tracks.append(track if is_one and track is not scene.track else cure.applied(track, body is not None))
        changes = [_change(old, new) for old, new in zip(scene.tracks, tracks, strict=True) if old != new]
        scene = replace(scene, tracks=tuple(tracks))
        if suffix == scene_file.SUFFIX:
            scene_file.write(path, scene, opened.view or View())
            notices.append(f"Wrote {path.name}.")
        else:
            notices += (
                _as_table(path, scene, args, progress)
                if suffix in _TABLES
                else handing_back.write(path, scene, progress)
            )
    if args.order and body and body.kind is Kind.GLTF and suffix in (".glb", ".gltf"):
        notices.append("glTF holds quaternions and no order, so choose these orders in the tool that imports it.")
    reading.tell(notices)
    print("\n".join(changes) or "No track needed changing.")
    return 0
