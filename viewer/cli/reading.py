"""The options of every command that reads a FILE, and its notices and progress."""

import argparse
import contextlib
import math
import sys
from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import Path

from viewer.cli.parser import Parser, checked, number, one_of
from viewer.cli.wording import for_command_line
from viewer.errors import InputError, unknown
from viewer.formats import readers, time_units
from viewer.formats.contract import ReadOptions
from viewer.formats.meshes import loader
from viewer.formats.readers import Opened
from viewer.motion.methods import METHODS, method_named
from viewer.notation import number_text
from viewer.notices import Notice, quoted
from viewer.progress import Progress, unwatched
from viewer.rotation.conventions import CONVENTIONS, Axes, convention_named
from viewer.rotation.euler import order_named
from viewer.rotation.forms import FORM_LISTING, form_named
from viewer.scene import logs
from viewer.scene.body import Kind
from viewer.scene.models.builtin import BUILT_IN
from viewer.scene.scene import Scene
from viewer.scene.track import Track


def _time_unit(text: str) -> str:
    word = text.lower().replace("µ", "μ")
    if word not in time_units.UNITS:
        raise unknown("time unit", text, [*time_units.PER_SECOND, time_units.FRAMES])
    return time_units.UNITS[word]


def _names(text: str) -> tuple[str, ...]:
    return tuple(name.strip() for name in text.split(","))


def _span(text: str) -> tuple[float, float]:
    parts = _names(text)
    if len(parts) != 2:
        raise InputError(f"{quoted(text)} is not two times. Write FROM,TO in seconds, such as 2,10.5")
    start, end = (
        number_text.parse(part) if part else default for part, default in zip(parts, (0.0, math.inf), strict=True)
    )
    if end < start:
        raise InputError(f"{quoted(text)} ends before it starts")
    return start, end


def configure(parser: Parser, optional: bool = False) -> None:
    parser.add_argument(
        "--order", type=checked(order_named), metavar="O", help="the rig's order, such as intrinsic-zyx"
    )
    configure_file(parser, optional)


def configure_file(parser: Parser, optional: bool = False) -> None:
    parser.add_argument("file", nargs="?" if optional else None, metavar="FILE", help=readers.WHAT_OPENS)
    parser.add_argument("--method", type=checked(method_named), metavar="M", help=", ".join(METHODS))
    configure_options(parser)


def configure_model(parser: Parser) -> None:
    parser.add_argument(
        "--model", metavar="MESH", help=f"{', '.join(BUILT_IN)}, or a file: {', '.join(loader.SUFFIXES)}"
    )


def configure_options(parser: Parser) -> None:
    group = parser.add_argument_group("reading FILE")
    group.add_argument("--track", metavar="NAME", help="a body, node or joint, or ANIMATION/NODE")
    group.add_argument("--from", dest="form", type=checked(form_named), metavar="FORM", help=FORM_LISTING)
    group.add_argument(
        "--columns",
        type=_names,
        default=(),
        metavar="A,B,...",
        help="the rotation's columns, by name or counted from 1",
    )
    group.add_argument("--time-column", metavar="C", help="by name or counted from 1, or 'none'")
    group.add_argument(
        "--time-unit", type=checked(_time_unit), metavar="U", help="s, ms, us, ns, min, h, days or frames"
    )
    group.add_argument("--rate", type=number(1e-6, 1e9), metavar="HZ", help="rows or frames a second")
    group.add_argument("--radians", action="store_true", help="angles are in radians")
    group.add_argument("--invert", action="store_true", help="the file holds the opposite rotations")
    group.add_argument("--body-column", metavar="C", help="the column that says which body a row is of, or 'none'")
    group.add_argument("--convention", type=checked(convention_named), metavar="NAME", help=", ".join(CONVENTIONS))
    group.add_argument(
        "--trim", type=checked(_span), metavar="FROM,TO", help="keep these seconds, counted from the first key"
    )
    group.add_argument("--zero", action="store_true", help="make the first pose the identity")


def options(args: argparse.Namespace) -> ReadOptions:
    return ReadOptions(
        args.track,
        args.form,
        args.columns,
        args.time_column,
        args.time_unit,
        args.rate,
        args.radians,
        args.invert,
        args.body_column,
        args.convention,
        args.trim,
        args.zero,
    )


def tell(notices: Iterable[Notice | str]) -> None:
    for notice in notices:
        print(for_command_line(notice), file=sys.stderr)


@contextlib.contextmanager
def progress_bar(title: str) -> Iterator[Progress]:
    """Shown on a terminal, once the work has taken a second."""
    if not sys.stderr.isatty():
        yield unwatched
        return
    from tqdm import tqdm

    with tqdm(total=100, desc=title, delay=1, leave=False, bar_format="{l_bar}{bar}| {remaining}") as bar:
        yield lambda fraction: bar.update(int(100 * fraction) - bar.n)


def overridden(scene: Scene, args: argparse.Namespace) -> Scene:
    """Every track takes the order, and the method if it can play it."""
    method = args.method.name if args.method else None
    tracks = tuple(
        replace(one, method=method if method and one.can_play(method) else one.method, order=args.order or one.order)
        for one in scene.tracks
    )
    return replace(scene, tracks=tracks)


def as_it_is(args: argparse.Namespace) -> Opened:
    with progress_bar("Reading") as progress:
        return readers.open_file(Path(args.file), options(args), progress)


def opened(args: argparse.Namespace, every_track: bool = False) -> Opened:
    """Unless `every_track` is of interest, the selected one takes --method even if that will be refused."""
    found = as_it_is(args)
    scene = overridden(found.scene, args)
    if args.method and not every_track:
        scene = scene.edited(method=args.method.name)
    return replace(found, scene=scene)


def from_first_key(found: Opened) -> Opened:
    """The commands that print times count each glTF track's from its own first key."""

    def shifted(track: Track) -> Track:
        if not (first := track.keys.start):
            return track
        notice = f"Times count from the first key, which is at {first:.6g} s in the file."
        return replace(logs.rebased(track), notices=(*track.notices, notice))

    if found.view or not found.scene.body or found.scene.body.kind is not Kind.GLTF:
        return found
    scene = replace(found.scene, tracks=tuple(map(shifted, found.tracks)))
    return replace(found, scene=scene, notices=tuple(dict.fromkeys((*found.notices, *scene.track.notices))))


def check_output(path: Path, found: Opened) -> None:
    body = found.scene.body
    for source in (found.path, *([body.path] if body else [])):
        if path.exists() and source.exists() and path.samefile(source):
            raise InputError(
                f"{path.name} is the file being read, and writing over it would lose it. Choose another name."
            )


def configure_axes(parser: Parser) -> None:
    parser.add_argument(
        "--axes",
        type=one_of("kind of axes", Axes),
        default=Axes.WORLD,
        metavar="world|model",
        help="what a change between tools keeps: the world's axes, or the model's front and top",
    )
