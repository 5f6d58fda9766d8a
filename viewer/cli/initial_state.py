"""The state that a command starts from: the file, and the model that it turns."""

import argparse
from dataclasses import replace
from pathlib import Path

from viewer.cli import reading
from viewer.cli.parser import Parser, number, one_of
from viewer.errors import InputError
from viewer.exhibits.drives import aiming
from viewer.formats.contract import NoMotion
from viewer.formats.files import stamp_of
from viewer.formats.meshes import loader
from viewer.lessons import course, lesson_file, running
from viewer.notices import counted
from viewer.progress import unwatched
from viewer.scene.models.builtin import BUILT_IN
from viewer.scene.models.choice import ModelChoice
from viewer.scene.scene import Drive, Scene
from viewer.scene.view import View
from viewer.state.edits import drives, models
from viewer.state.files import opening
from viewer.state.files.document import Document
from viewer.state.lab import Lab


def configure(parser: Parser) -> None:
    reading.configure_model(parser)
    reading.configure(parser, optional=True)


def _wear(lab: Lab, name: str) -> list[str]:
    """A model that was asked for by name must load."""
    source = models.source_of(name)
    body = lab.scene.body
    is_own = body is not None and source == models.source_of(str(body.path))
    lab.scene = replace(lab.scene, model=ModelChoice(source), shows_body=body is None)
    lab.document.saved = lab.scene
    if source in BUILT_IN:
        return []
    if body and is_own and lab.scene.track.name in body.places:
        lab.meshes[source] = loader.seen_from(body, body.places[lab.scene.track.name][1])
        return list(lab.meshes[source].notices)
    with reading.progress_bar("Reading the model") as progress:
        lab.meshes[source] = loader.load(Path(name), progress)
    return list(lab.meshes[source].notices)


def dressed(scene: Scene, model: str | None) -> tuple[Lab, list[str]]:
    """The scene with its own model or the one named, and notices."""
    lab = Lab(scene)
    if model:
        return lab, _wear(lab, model)
    lab.meshes, notices = models.fetch(scene.model, unwatched)
    return lab, notices


def fill(lab: Lab, args: argparse.Namespace) -> list[str]:
    """Returns the notices. A FILE that is only a mesh becomes the model."""
    notices, model = [], args.model
    if args.file is not None:
        try:
            stamp = stamp_of(Path(args.file))
            loaded = opening.prepare(reading.opened(args), stamp)
        except NoMotion:
            model = model or str(Path(args.file).absolute())
            notices = [f"{Path(args.file).name} has no motion, so the demo keys turn it."]
        else:
            opening.show(lab, loaded)
            notices = list(loaded.notices)
    if lab.document.source is None:
        scene = (
            lab.scene.edited(convention=args.convention, order=args.convention.order) if args.convention else lab.scene
        )
        scene = reading.overridden(scene, args)
        scene.edited(method=args.method.name if args.method else scene.method).motion()
        opening.begin(lab, scene, Document(lab.document.title, scene))
    notices += _wear(lab, model) if model else []
    opening.tell(lab, notices)
    return notices


def choose_drive(lab: Lab, args: argparse.Namespace) -> None:
    if args.drive is None:
        return
    if args.method and args.drive is not Drive.BOTH and args.method.is_euler != (args.drive is Drive.EULER):
        raise InputError(
            f"--method {args.method.name} is not of the {args.drive} drive. Leave one out, or use --drive both."
        )
    lab.scene = drives.with_drive(lab.scene, args.drive)
    lab.document.saved = lab.scene
    if args.drive is Drive.BOTH and len(lab.scene.keys) == 2 and lab.view == View():
        aiming.look_along_the_path(lab)


def configure_showing(parser: Parser) -> None:
    parser.add_argument(
        "--drive", type=one_of("drive", Drive), metavar="D", help="euler, quaternion, or both side by side"
    )
    parser.add_argument(
        "--lesson", metavar="NAME", help=f"{', '.join(course.built_in_paths())}, or a {lesson_file.SUFFIX} file"
    )
    parser.add_argument("--step", type=number(1, 1e6), metavar="N", help="the step of the lesson to start at")


def start_lesson(lab: Lab, args: argparse.Namespace, revealed: bool = False) -> None:
    if args.lesson is None:
        if args.step:
            raise InputError("--step needs --lesson.")
        return
    chosen, step = course.named(args.lesson), int(args.step or 1)
    if step > len(chosen.steps):
        raise InputError(f"That lesson has {counted(len(chosen.steps), 'step')}, so there is no step {step}.")
    running.start(lab, chosen, (step - 1, len(chosen.steps[step - 1].pages) - 1 if revealed else 0))
