"""Draw a picture or a clip. On Linux this needs no display."""

import argparse
import contextlib
from pathlib import Path

from viewer.cli import reading, staging
from viewer.cli.parser import Parser, checked, number, size
from viewer.errors import InputError, unknown
from viewer.formats import pictures
from viewer.formats.pictures import Shot
from viewer.lessons import course, handout
from viewer.motion.methods import method_named
from viewer.scene.scene import Drive
from viewer.state.edits import drives
from viewer.state.lab import Lab
from viewer.state.playing import transport

_PANES = ("rig", "model", "sphere")


@checked
def _panes(text: str) -> tuple[str, ...]:
    for name in (names := tuple(dict.fromkeys(text.split(",")))):
        if name not in _PANES:
            raise unknown("view", name, _PANES)
    return names


def configure(parser: Parser) -> None:
    parser.add_argument(
        "-o", "--output", required=True, metavar="OUT", help="a .png, .gif or .mp4, or a lesson's .html handout"
    )
    parser.add_argument("--at", type=number(), metavar="T", help="the time of a picture, or the start of a clip")
    parser.add_argument("--until", type=number(), metavar="T", help="the end of a clip")
    parser.add_argument(
        "--fps", type=number(*pictures.RATE_RANGE), metavar="N", help="25 for a GIF and 30 for an MP4 unless given"
    )
    parser.add_argument("--size", type=size, default=(1280, 720), metavar="WxH", help="1280x720 unless given")
    parser.add_argument("--window", action="store_true", help="the whole window, not just the views")
    parser.add_argument("--transparent", action="store_true", help="leave a PNG's background clear")
    parser.add_argument("--light", action="store_true", help="use the light theme")
    parser.add_argument("--views", type=_panes, metavar="A,B", help=f"any of {', '.join(_PANES)}")
    parser.add_argument("--compare", type=checked(method_named), metavar="M", help="play a second method as a ghost")
    staging.configure_showing(parser)
    staging.configure(parser)


def _arrange(lab: Lab, args: argparse.Namespace) -> None:
    staging.start_lesson(lab, args, revealed=True)
    while lab.tween:
        transport.advance(lab, lab.tween.seconds)
    lab.prefer(theme="light" if args.light else "dark")
    if args.compare:
        lab.scene.edited(method=args.compare.name).motion()
        drives.set_compare(lab, args.compare.name)
    staging.choose_drive(lab, args)
    if args.views and lab.drive is Drive.BOTH:
        raise InputError(
            "Both drives have two views of their own. Leave out --views, or give --drive euler or quaternion."
        )
    lab.look(panes=args.views or lab.view.panes)
    if args.at is not None:
        transport.seek(lab, args.at)


def _hand_out(args: argparse.Namespace, path: Path) -> int:
    from viewer.app import platform

    if args.lesson is None:
        raise InputError("A handout is made of a lesson. Give --lesson NAME.")
    given = {
        "FILE": args.file,
        "--step": args.step,
        "--at": args.at,
        "--until": args.until,
        "--fps": args.fps,
        "--window": args.window or None,
    }
    if unused := [name for name, value in given.items() if value is not None]:
        raise InputError(f"A handout holds the whole lesson as it is written, so it takes no {unused[0]}.")
    lesson = course.named(args.lesson)
    with contextlib.closing(platform.open_context()), reading.progress_bar("Drawing") as progress:
        from viewer.app import handouts

        with contextlib.closing(handouts.record(lesson, path)) as recording:
            for fraction in recording:
                progress(fraction)
    return 0


def run(args: argparse.Namespace) -> int:
    from viewer.app import platform

    path, lab = Path(args.output), Lab()
    if path.suffix.lower() == handout.SUFFIX:
        return _hand_out(args, path)
    shot = Shot(
        path,
        args.size,
        args.fps or pictures.usual_rate(path.suffix),
        args.window,
        args.transparent,
        args.at,
        args.until,
    )
    if not shot.is_clip and (args.until is not None or args.fps):
        raise InputError("--until and --fps are for clips. Name the output .gif or .mp4.")
    notices = staging.fill(lab, args)
    _arrange(lab, args)
    with contextlib.closing(platform.open_context()), reading.progress_bar("Drawing") as progress:
        from viewer.app.recording import record

        with contextlib.closing(record(lab, shot)) as recording:
            for fraction in recording:
                progress(fraction)
    reading.tell(notices + shot.notices)
    return 0
