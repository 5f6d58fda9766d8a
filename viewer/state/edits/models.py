"""Choosing the model."""

import os
from dataclasses import replace
from pathlib import Path

from viewer.errors import InputError
from viewer.formats.meshes import loader
from viewer.formats.meshes.loader import LoadedMesh
from viewer.progress import Progress
from viewer.scene.models.builtin import BUILT_IN
from viewer.scene.models.choice import Direction, ModelChoice, axes_of
from viewer.state.lab import Lab
from viewer.state.work.jobs import Job


def source_of(name: str) -> str:
    """As a scene holds it: a built-in name, or an absolute path."""
    return name if name in BUILT_IN else os.path.abspath(name)  # noqa: PTH100


def fetch(choice: ModelChoice, progress: Progress) -> tuple[dict[str, LoadedMesh], list[str]]:
    """A scene's model. If it has gone the scene still opens, keeping its link, with the aircraft standing in."""
    if choice.source in BUILT_IN:
        return {}, []
    try:
        mesh = loader.load(Path(choice.source), progress)
    except InputError as error:
        return {}, [f"Showing the aircraft in place of the scene's model. {error}"]
    return {choice.source: mesh}, list(mesh.notices)


def wear(lab: Lab, source: str, mesh: LoadedMesh | None = None) -> None:
    if mesh:
        lab.meshes[source] = mesh
    if mesh and mesh.notices:
        lab.say(*mesh.notices)
    lab.commit("model", replace(lab.scene, model=ModelChoice(source), shows_body=lab.scene.body is None), lab.held)


def open_model(lab: Lab, path: Path) -> None:
    source = source_of(str(path.absolute()))
    lab.start(
        Job(f"Opening {path.name}", lambda progress: loader.load(path, progress), lambda mesh: wear(lab, source, mesh))
    )


def set_axes(lab: Lab, forward: Direction | None = None, up: Direction | None = None) -> None:
    """Set one of the two. The other gives way if it would lie along the same axis."""
    choice = lab.scene.model
    old_forward, old_up = axes_of(choice)
    if forward:
        up = old_up if old_up[1] != forward[1] else old_forward
    elif up:
        forward = old_forward if old_forward[1] != up[1] else old_up
    lab.commit("model's axes", replace(lab.scene, model=ModelChoice(choice.source, forward, up)), lab.held)
