"""Choosing the model that the keys turn, and which of its axes point forward and up."""

import os
from dataclasses import replace
from pathlib import Path

from viewer.errors import InputError
from viewer.formats.meshes import loader
from viewer.formats.meshes.loader import LoadedMesh
from viewer.notices import Notice
from viewer.progress import Progress
from viewer.scene.models.builtin import BUILT_IN_MODELS
from viewer.scene.models.choice import Direction, ModelChoice, forward_and_up
from viewer.state.lab import Lab
from viewer.state.work.jobs import Job


def model_source(name_or_path: str) -> str:
    """Return a model's name as a scene stores it: a built-in model's name as it is, and a path made absolute."""
    return name_or_path if name_or_path in BUILT_IN_MODELS else os.path.abspath(name_or_path)  # noqa: PTH100


def load_meshes(choice: ModelChoice, progress: Progress) -> tuple[dict[str, LoadedMesh], list[Notice]]:
    """Load the mesh file that a scene's model names, if any. Return it keyed by its path, with notices.

    A file that cannot be loaded only gives a notice, so that the scene still opens and keeps its link.
    """
    if choice.source in BUILT_IN_MODELS:
        return {}, []
    try:
        mesh = loader.load(Path(choice.source), progress)
    except InputError as error:
        notice = Notice(
            "model-not-loaded", "The aircraft is shown in place of the scene's model. {reason}", reason=error.notice
        )
        return {}, [notice]
    return {choice.source: mesh}, list(mesh.notices)


def set_model(lab: Lab, source: str, mesh: LoadedMesh | None = None) -> None:
    """Make a built-in model, or the `mesh` loaded from the path `source`, the scene's model. It hides a character."""
    if mesh:
        lab.add_meshes({source: mesh})
        if mesh.notices:
            lab.show_message(*mesh.notices)
    lab.commit_keeping_pose(
        "model", replace(lab.scene, model=ModelChoice(source), shows_character=lab.scene.character is None)
    )


def open_model(lab: Lab, path: Path) -> None:
    """Start a job that loads a mesh file and makes it the scene's model."""
    source = model_source(str(path.absolute()))
    lab.add_job(
        Job(
            f"Opening {path.name}",
            lambda progress: loader.load(path, progress),
            lambda mesh: set_model(lab, source, mesh),
        )
    )


def _share_an_axis(first: Direction, second: Direction) -> bool:
    """Whether two directions such as "+x" and "-x" lie along the same axis."""
    return first[1] == second[1]


def set_axes(lab: Lab, forward: Direction | None = None, up: Direction | None = None) -> None:
    """Set either the model's forward direction or its up direction. If the other is on that axis, the two swap."""
    choice = lab.scene.model
    old_forward, old_up = forward_and_up(choice)
    if forward:
        up = old_forward if _share_an_axis(old_up, forward) else old_up
    elif up:
        forward = old_up if _share_an_axis(old_forward, up) else old_forward
    lab.commit_keeping_pose("model's axes", replace(lab.scene, model=ModelChoice(choice.source, forward, up)))
