"""See, feel and check 3D rotations. With no command, this opens the window."""

import argparse
import shlex
from importlib import import_module

from viewer.cli import reading, staging
from viewer.cli.parser import Parser, number, size
from viewer.errors import GraphicsError
from viewer.formats import settings
from viewer.formats.contract import UnclearTable
from viewer.state.lab import Lab
from viewer.state.messages import Tone
from viewer.state.playing import transport


class _Version(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *_: object, **__: object) -> None:
        print("gimbal-lab", import_module("importlib.metadata").version("gimbal-lab"))
        parser.exit()


def configure(parser: Parser) -> None:
    parser.add_argument("--version", action=_Version, nargs=0, help="print the version")
    parser.add_argument("--play", action="store_true", help="start playing")
    parser.add_argument("--size", type=size, metavar="WxH", help="1280x800 unless given, or less on a small screen")
    parser.add_argument("--max-fps", type=number(0, 1e6), default=60, metavar="N", help="60 unless given; 0 is no cap")
    parser.add_argument("--present", action="store_true", help="start full screen, for a projector")
    staging.configure_showing(parser)
    staging.configure(parser)


def run(args: argparse.Namespace) -> int:
    from viewer.app import platform

    home = settings.home()
    preferences, faults = settings.load(home)
    lab = Lab(preferences=preferences)
    notices, unclear = [], None
    try:
        notices = staging.fill(lab, args)
    except UnclearTable as error:
        unclear = error
    staging.start_lesson(lab, args)
    staging.choose_drive(lab, args)
    if faults:
        lab.say(*faults, tone=Tone.HINT)
    if args.play:
        transport.toggle_play(lab)
    try:
        window = platform.open_window(args.size, vsync=args.max_fps > 0)
    except platform.NoDisplay:
        if unclear:
            raise unclear from None
        command = shlex.join(["gimbal-lab", "render", *([args.file] if args.file else []), "-o", "picture.png"])
        raise GraphicsError(f"There is no display to open a window on. This works without one: {command}") from None

    from viewer.app.window import App

    reading.tell(notices)
    app = App(window, lab, args.max_fps, home, args.present)
    if unclear:
        app.ask_how_to_read(unclear)
    app.run()
    return 0
