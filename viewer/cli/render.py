"""Draw a picture or a video clip. On Linux this needs no display."""

import argparse
import contextlib
from pathlib import Path

from viewer.cli import console, initial_state
from viewer.cli.parser import Parser, argument_type, number_between, parse_size
from viewer.errors import InputError, unknown
from viewer.formats import pictures, source_files
from viewer.formats.pictures import RenderRequest
from viewer.lessons import course, handout
from viewer.motion.methods import method_named
from viewer.scene.scene import Drive
from viewer.state.edits import drives
from viewer.state.lab import Lab
from viewer.state.playing import transport

_PANES = ("rig", "model", "sphere")


@argument_type
def _parse_panes(text: str) -> tuple[str, ...]:
    """Parse a comma-separated list of the 3D views' names, dropping repeats."""
    names = tuple(dict.fromkeys(text.split(",")))
    for name in names:
        if name not in _PANES:
            raise unknown("view", name, _PANES)
    return names


def configure(parser: Parser) -> None:
    """Add the arguments of `render`."""
    parser.add_argument(
        "-o",
        "--output",
        required=True,
        metavar="OUT",
        help="the file to write: a .png, .gif or .mp4, or a lesson's .html handout",
    )
    parser.add_argument(
        "--at", type=number_between(), metavar="T", help="the time of a picture, or the start of a clip, in seconds"
    )
    parser.add_argument("--until", type=number_between(), metavar="T", help="the end of a clip, in seconds")
    parser.add_argument(
        "--fps",
        type=number_between(*pictures.FRAME_RATE_RANGE),
        metavar="N",
        help="a clip's frame rate (default: 25 for a GIF and 30 for an MP4)",
    )
    parser.add_argument(
        "--size", type=parse_size, default=(1280, 720), metavar="WxH", help="the size in pixels (default: 1280x720)"
    )
    parser.add_argument("--window", action="store_true", help="draw the whole window, not just the 3D views")
    parser.add_argument("--transparent", action="store_true", help="make a PNG's background transparent")
    parser.add_argument("--light", action="store_true", help="use the light theme")
    parser.add_argument(
        "--views", type=_parse_panes, metavar="A,B", help=f"the 3D views to draw: any of {', '.join(_PANES)}"
    )
    parser.add_argument(
        "--compare", type=argument_type(method_named), metavar="M", help="also play this method, as a ghost model"
    )
    initial_state.add_arguments(parser)


def _apply_display_options(lab: Lab, args: argparse.Namespace) -> None:
    """Set the lab's lesson step, theme, ghost method, drive, views and time as the options say."""
    initial_state.start_lesson(lab, args, at_last_page=True)
    # A lesson's page may open with an animation, and the picture should show where that ends.
    while lab.tween:
        transport.advance(lab, lab.tween.seconds)
    lab.update_preferences(theme="light" if args.light else "dark")
    if args.compare:
        # Building the motion raises an error if the method cannot play these keys.
        lab.scene.track.motion(args.compare.name)
        drives.set_ghost_method(lab, args.compare.name)
    initial_state.apply_drive_option(lab, args)
    if args.views and lab.drive is Drive.BOTH:
        raise InputError(
            "views-with-both-drives",
            "--views cannot be used while both drives play side by side. Leave out --views, or use --drive euler or "
            "--drive quaternion.",
        )
    lab.update_view(panes=args.views or lab.view.panes)
    if args.at is not None:
        transport.seek(lab, args.at)


def _check_handout_arguments(args: argparse.Namespace) -> None:
    """Raise `InputError` if --lesson is missing, or if an argument was given that a handout cannot use."""
    if args.lesson is None:
        raise InputError("handout-without-lesson", "An .html handout is made from a lesson. Add --lesson NAME.")
    was_given = {
        "FILE": args.file is not None,
        "--step": args.step is not None,
        "--at": args.at is not None,
        "--until": args.until is not None,
        "--fps": args.fps is not None,
        "--window": args.window,
    }
    if unusable := [argument for argument in was_given if was_given[argument]]:
        raise InputError(
            "argument-not-for-handout",
            "A handout holds the whole lesson as it is written, so it takes no {argument}.",
            argument=unusable[0],
        )


def _render_handout(path: Path, args: argparse.Namespace) -> None:
    """Draw every step of the lesson that --lesson names, and write them as an HTML handout."""
    from viewer.app import platform

    _check_handout_arguments(args)
    lesson = course.find_lesson(args.lesson)
    with contextlib.closing(platform.open_context()), console.progress_bar("Drawing") as progress:
        from viewer.app import handout_export

        with contextlib.closing(handout_export.record_handout(lesson, path)) as recording:
            for fraction in recording:
                progress(fraction)


def _render_picture_or_clip(path: Path, args: argparse.Namespace) -> None:
    """Draw a PNG picture, or a GIF or MP4 clip, of the scene that the arguments describe."""
    from viewer.app import platform

    request = RenderRequest(
        path=path,
        size=args.size,
        rate=args.fps or pictures.default_frame_rate(path.suffix),
        whole_window=args.window,
        transparent=args.transparent,
        start=args.at,
        end=args.until,
    )
    if not request.is_clip and (args.until is not None or args.fps):
        raise InputError(
            "clip-options-for-picture", "--until and --fps are only for clips. End the output's name in .gif or .mp4."
        )
    lab = Lab()
    notices = initial_state.load_file_and_model(lab, args)
    _apply_display_options(lab, args)
    with contextlib.closing(platform.open_context()), console.progress_bar("Drawing") as progress:
        from viewer.app.recording import record

        with contextlib.closing(record(lab, request)) as recording:
            for fraction in recording:
                progress(fraction)
    console.print_notices(
        [*notices, *request.notices, *source_files.outside_content_notices(lab.scene, has_model=True)]
    )


def run(args: argparse.Namespace) -> int:
    """Write the picture, clip or handout that the output's extension asks for, and return the exit status."""
    path = Path(args.output)
    if path.suffix.lower() == handout.SUFFIX:
        _render_handout(path, args)
    else:
        _render_picture_or_clip(path, args)
    return 0
