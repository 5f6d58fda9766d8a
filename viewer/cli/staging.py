"""The state that the window and `render` start from."""

import argparse
from pathlib import Path

from viewer.cli import reading
from viewer.cli.parser import Parser
from viewer.state import opening
from viewer.state.document import Document, stamp_of
from viewer.state.lab import Lab


def configure(parser: Parser) -> None:
    reading.configure(parser, optional=True)


def fill(lab: Lab, args: argparse.Namespace) -> None:
    if args.file is None:
        scene = reading.overridden(lab.scene, args)
        reading.motion_of(scene)
        opening.begin(lab, scene, Document(lab.document.title, scene))
    else:
        stamp = stamp_of(Path(args.file))
        opened = reading.opened(args)
        opening.show(lab, opening.prepare(opened, stamp))


def tell_notices(lab: Lab) -> None:
    """Once there is something to draw on, so that a missing display is the only thing said."""
    reading.tell(lab.document.source.notices if lab.document.source else ())
