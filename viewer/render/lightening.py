"""Lighter stand-ins for heavy meshes, which a software renderer draws while they move."""

import pickle
import subprocess
import sys
import threading
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from weakref import WeakKeyDictionary

import numpy as np

from viewer.formats.meshes import surface
from viewer.render.picture import Solid
from viewer.scene.mesh import Mesh

_HEAVY, _LIGHT, _SLIGHT = 25_000, 5_000, 2_000
"""Triangles: in a picture that is worth lightening, in what it becomes, and in a part that is left as it is."""


def lighter(mesh: Mesh, triangles: int) -> Mesh:
    """A new vertex takes after the nearest old one, and a texture becomes colours. On a fault, the mesh itself."""
    command = [sys.executable, "-P", str(Path(__file__).with_name("simplifier.py"))]
    try:
        given = pickle.dumps((np.ascontiguousarray(mesh.positions), mesh.faces, triangles))
        positions, faces, nearest = pickle.loads(
            subprocess.run(command, input=given, capture_output=True, check=True).stdout
        )
    except (OSError, subprocess.CalledProcessError, pickle.UnpicklingError, MemoryError):
        return mesh
    if not len(faces):
        return mesh
    rows, normals, faces = surface.shaded(positions, faces.astype(np.intp), False)
    colours, old = mesh.colours[nearest[rows]], nearest[rows]
    if mesh.texture is not None and mesh.uv is not None:
        columns, lines = (mesh.uv[old] % 1 * (np.array(mesh.texture.shape[1::-1]) - 1)).round().astype(np.intp).T
        colours = colours * mesh.texture[lines, columns] / 255
    binding = None if mesh.binding is None else mesh.binding[old]
    return Mesh(positions[rows], normals, colours, faces, closed=mesh.closed, binding=binding).trimmed()


class Lightener:
    def __init__(self) -> None:
        self._made: WeakKeyDictionary[Mesh, Mesh | None] = WeakKeyDictionary()
        self._worker: threading.Thread | None = None

    def _make(self, meshes: Iterable[Mesh], share: float) -> None:
        for mesh in meshes:
            made = lighter(mesh, max(round(share * len(mesh.faces)), 200))
            self._made[mesh] = None if made is mesh else made

    def lightened(self, solids: list[Solid]) -> list[Solid]:
        """With the stand-ins that are ready. Those that are missing are started on."""
        heavy = {solid.mesh for solid in solids if len(solid.mesh.faces) > _SLIGHT}
        if (total := sum(len(mesh.faces) for mesh in heavy)) < _HEAVY:
            return solids
        if (missing := [mesh for mesh in heavy if mesh not in self._made]) and not (
            self._worker and self._worker.is_alive()
        ):
            self._worker = threading.Thread(target=self._make, args=(missing, _LIGHT / total), daemon=True)
            self._worker.start()
        return [replace(solid, mesh=made) if (made := self._made.get(solid.mesh)) else solid for solid in solids]
