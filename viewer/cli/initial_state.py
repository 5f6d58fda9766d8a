"""Setting up the lab that a command starts from: its file, model, drive and lesson."""

import argparse
from dataclasses import replace
from pathlib import Path

from viewer.cli import console, reading, shared_options
from viewer.cli.parser import Parser, number_between, one_of
from viewer.errors import InputError
from viewer.exhibits.drives import path_camera
from viewer.formats.contract import NoMotion
from viewer.formats.meshes import loader
from viewer.lessons import course, lesson_file, running
from viewer.notices import Notice
from viewer.progress import ignore_progress
from viewer.scene.models.builtin import BUILT_IN_MODELS
from viewer.scene.models.choice import ModelChoice
from viewer.scene.scene import Drive, Scene
from viewer.scene.view import View
from viewer.state.edits import drives, models
from viewer.state.files import opening
from viewer.state.files.document import Document
from viewer.state.lab import Lab


def add_arguments(parser: Parser) -> None:
    """Add the arguments that say what to show: the drive, a lesson, the model, and an optional FILE."""
    parser.add_argument(
        "--drive",
        type=one_of("drive", Drive),
        metavar="D",
        help="what to interpolate: euler, quaternion, or both (side by side)",
    )
    parser.add_argument(
        "--lesson",
        metavar="NAME",
        help=f"the lesson to open: {', '.join(course.built_in_paths())}, or a {lesson_file.SUFFIX} file",
    )
    parser.add_argument("--step", type=number_between(1, 1e6), metavar="N", help="the step of the lesson to start at")
    shared_options.add_model_option(parser)
    shared_options.add_order_option(parser)
    shared_options.add_file_arguments(parser, is_file_optional=True)


def _load_model(lab: Lab, name: str) -> list[Notice]:
    """Set the lab's model to a built-in model or a mesh file, and return the notices from reading it.

    The user asked for this model by name, so a file that cannot be read is an error and not a notice.
    """
    source = models.model_source(name)
    character = lab.scene.character
    lab.editor.set_initial_scene(replace(lab.scene, model=ModelChoice(source), shows_character=character is None))
    if source in BUILT_IN_MODELS:
        return []
    track_name = lab.scene.track.name
    if character and source == models.model_source(str(character.path)) and track_name in character.track_targets:
        # The model is the character's own file, so its mesh is placed in the selected joint's frame.
        _, node = character.track_targets[track_name]
        mesh = loader.mesh_in_node_frame(character, node)
    else:
        with console.progress_bar("Reading the model") as progress:
            mesh = loader.load(Path(name), progress)
    lab.add_meshes({source: mesh})
    return list(mesh.notices)


def lab_with_model(scene: Scene, model_name: str | None) -> tuple[Lab, list[Notice]]:
    """Make a lab for a scene and load the named model, or else the scene's own. Return the lab and any notices."""
    lab = Lab(scene)
    if model_name:
        return lab, _load_model(lab, model_name)
    meshes, notices = models.load_meshes(scene.model, ignore_progress)
    lab.add_meshes(meshes)
    return lab, notices


def _open_file(lab: Lab, args: argparse.Namespace) -> list[Notice]:
    """Open FILE in the lab and return the notices from reading it. Raises `NoMotion` if FILE is only a mesh."""
    opened = reading.read_file(args)
    # --method and --order are the user's choices and not the file's, so that reloading keeps them.
    loaded = opening.prepare(reading.with_playback_options(opened, args))
    opening.show_loaded(lab, loaded)
    lab.editor.set_document(replace(lab.editor.document, opened=opened))
    return list(loaded.notices)


def _start_with_demo_keys(lab: Lab, args: argparse.Namespace) -> None:
    """Apply --convention, --order and --method to the demo scene that a new lab has, and start from the result."""
    scene = lab.scene
    if args.convention:
        scene = scene.with_track_changes(convention=args.convention, order=args.convention.order)
    scene = reading.with_method_and_order(scene, args)
    # Building the motion raises an error if --method cannot play the demo keys.
    scene.track.motion(args.method.name if args.method else scene.method)
    opening.replace_work(lab, scene, Document(lab.editor.document.title, scene, is_example=True))


def load_file_and_model(lab: Lab, args: argparse.Namespace) -> list[Notice]:
    """Load FILE and --model into a new lab. Show the notices from reading them in the lab, and return those too.

    With no FILE, the lab keeps the demo keys. A FILE that is only a mesh becomes the model.
    """
    notices: list[Notice] = []
    model_name = args.model
    if args.file is not None:
        try:
            notices += _open_file(lab, args)
        except NoMotion:
            path = Path(args.file)
            model_name = model_name or str(path.absolute())
            notices.append(
                Notice(
                    "mesh-with-demo-keys", "{name} has no motion, so it is shown with the demo keys.", name=path.name
                )
            )
    if lab.editor.document.opened is None:
        _start_with_demo_keys(lab, args)
    if model_name:
        notices += _load_model(lab, model_name)
    opening.show_reading_notices(lab, notices)
    return notices


def apply_drive_option(lab: Lab, args: argparse.Namespace) -> None:
    """Switch the lab to the drive that --drive names, if any. Raises `InputError` if --method contradicts it."""
    if args.drive is None:
        return
    if args.method and args.drive is not Drive.BOTH:
        drive_of_method = Drive.EULER if args.method.is_euler else Drive.QUATERNION
        if drive_of_method is not args.drive:
            raise InputError(
                "method-contradicts-drive",
                "--method {method} does not belong to the {drive} drive. Leave out --method or --drive, or use "
                "--drive both.",
                method=args.method.name,
                drive=args.drive,
            )
    lab.editor.set_initial_scene(drives.with_drive(lab.scene, args.drive))
    has_default_view = lab.view == View()
    if args.drive is Drive.BOTH and len(lab.scene.keys) == 2 and has_default_view:
        path_camera.look_along_the_path(lab)


def start_lesson(lab: Lab, args: argparse.Namespace, *, at_last_page: bool = False) -> None:
    """Start the lesson that --lesson names, if any, at --step.

    With `at_last_page`, the step opens on its last page, where all its reveals have been made.
    """
    if args.lesson is None:
        if args.step:
            raise InputError("step-without-lesson", "--step needs --lesson.")
        return
    lesson = course.find_lesson(args.lesson)
    step_number = int(args.step or 1)
    if step_number > len(lesson.steps):
        raise InputError(
            "step-beyond-lesson",
            "The lesson has {steps:counted step}, so there is no step {step}.",
            steps=len(lesson.steps),
            step=step_number,
        )
    step_index = step_number - 1
    page_index = len(lesson.steps[step_index].pages) - 1 if at_last_page else 0
    running.start(lab, lesson, (step_index, page_index))
