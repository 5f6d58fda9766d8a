"""See, feel and check 3D rotations. With no command, gimbal-lab opens its window."""

import argparse
import shlex
from importlib import import_module

from viewer.cli import console, initial_state
from viewer.cli.parser import Parser, number_between, parse_size
from viewer.errors import GraphicsError
from viewer.formats import settings
from viewer.formats.contract import UnclearTable
from viewer.notices import Notice
from viewer.state.lab import Lab
from viewer.state.messages import Tone
from viewer.state.playing import transport


class _PrintVersion(argparse.Action):
    """The action of --version. It looks the version up only when asked, because that would slow every start."""

    def __call__(self, parser: argparse.ArgumentParser, *_: object, **__: object) -> None:
        print("gimbal-lab", import_module("importlib.metadata").version("gimbal-lab"))
        parser.exit()


def configure(parser: Parser) -> None:
    """Add the arguments for opening the window."""
    parser.add_argument("--version", action=_PrintVersion, nargs=0, help="print the version")
    parser.add_argument("--play", action="store_true", help="start playing")
    parser.add_argument(
        "--size",
        type=parse_size,
        metavar="WxH",
        help="the window's size (default: 1280x800, or less on a small screen)",
    )
    parser.add_argument(
        "--max-fps",
        type=number_between(0, 1e6),
        default=60,
        metavar="N",
        help="the highest frame rate, or 0 for no limit (default: 60)",
    )
    parser.add_argument("--present", action="store_true", help="start full screen, for a projector")
    initial_state.add_arguments(parser)


def _no_display_error(file_name: str | None) -> GraphicsError:
    """Make the error for a machine with no display. It suggests a render command for the same file."""
    file_argument = [file_name] if file_name else []
    return GraphicsError(
        "no-display-for-window",
        "There is no display to open a window on. This command works without a display: {command}",
        command=shlex.join(["gimbal-lab", "render", *file_argument, "-o", "picture.png"]),
    )


def run(args: argparse.Namespace) -> int:
    """Open the window, and return the exit status when it is closed.

    If FILE is a table whose layout is unclear, the window opens with a dialog that asks how to read it.
    """
    from viewer.app import platform

    settings_path = settings.settings_folder()
    preferences, settings_notices = settings.load(settings_path)
    lab = Lab(preferences=preferences)
    notices: list[Notice] = []
    unclear_table = None
    try:
        notices = initial_state.load_file_and_model(lab, args)
    except UnclearTable as error:
        unclear_table = error
    initial_state.start_lesson(lab, args)
    initial_state.apply_drive_option(lab, args)
    if settings_notices:
        lab.show_message(*settings_notices, tone=Tone.HINT)
    if args.play:
        transport.toggle_play(lab)
    try:
        window = platform.open_window(args.size, vsync=args.max_fps > 0)
    except platform.NoDisplay:
        if unclear_table:
            raise unclear_table from None
        raise _no_display_error(args.file) from None

    from viewer.app.window import App

    console.print_notices(notices)
    app = App(window, lab, args.max_fps, settings_path, args.present)
    if unclear_table:
        app.ask_how_to_read(unclear_table)
    app.run()
    return 0
