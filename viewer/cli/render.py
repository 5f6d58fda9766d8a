"""Draw a picture or a clip. On Linux this needs no display."""

import argparse
import contextlib
from pathlib import Path

from viewer.cli import reading, staging
from viewer.cli.parser import Parser, number, size
from viewer.formats import pictures
from viewer.state import transport
from viewer.state.lab import Lab


def configure(parser: Parser) -> None:
    parser.add_argument("-o", "--output", required=True, metavar="OUT", help="a .png")
    parser.add_argument("--at", type=number(), metavar="T", help="the time of the picture, in seconds")
    parser.add_argument("--size", type=size, default=(1280, 720), metavar="WxH", help="1280x720 unless given")
    parser.add_argument("--window", action="store_true", help="the whole window, not just the views")
    staging.configure(parser)


def run(args: argparse.Namespace) -> int:
    from viewer.app import platform

    path, lab = Path(args.output), Lab()
    pictures.check(path, args.size)
    notices = staging.fill(lab, args)
    lab.say()
    if args.at is not None:
        transport.seek(lab, args.at)
    with contextlib.closing(platform.open_context()):
        from viewer.app.capture import Capture
        from viewer.ui.context import Mode

        reading.tell(notices)
        encoder = pictures.encoder(path, 1)
        next(encoder)
        encoder.send(Capture(lab, args.size, Mode.WORKING if args.window else Mode.VIEWS).picture())
        next(encoder, None)
    return 0
