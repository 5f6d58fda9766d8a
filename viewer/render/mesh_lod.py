"""Level of detail (LOD): simplified copies of large meshes, drawn in the frames that are not multisampled."""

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

_MAX_SMALL_MESH_TRIANGLES = 2_000
"""A mesh of at most this size is never simplified, and does not count towards a picture's total."""
_MIN_PICTURE_TRIANGLES = 25_000
"""A picture with fewer triangles than this is not worth simplifying."""
_TARGET_PICTURE_TRIANGLES = 5_000
_MIN_LOD_TRIANGLES = 200


def simplified_mesh(mesh: Mesh, target_triangles: int) -> Mesh:
    """Return a copy of a mesh with about `target_triangles` triangles, or the mesh itself if simplifying fails.

    Each new vertex gets the colour and bone weights of the nearest old one. A texture is baked into vertex colours.
    The call waits for a worker process.
    """
    command = [sys.executable, "-P", str(Path(__file__).with_name("mesh_lod_worker.py"))]
    try:
        request = pickle.dumps((np.ascontiguousarray(mesh.positions), mesh.faces, target_triangles))
        reply = subprocess.run(command, input=request, capture_output=True, check=True).stdout
        positions, faces, nearest_old_vertices = pickle.loads(reply)
    except (OSError, subprocess.CalledProcessError, pickle.UnpicklingError, MemoryError):
        return mesh
    if not len(faces):
        return mesh
    sources, normals, faces = surface.compute_normals(positions, faces.astype(np.intp), always_flat=False)
    old_vertices = nearest_old_vertices[sources]
    colours = mesh.colours[old_vertices]
    if mesh.texture is not None and mesh.uv is not None:
        height, width = mesh.texture.shape[:2]
        texels = mesh.uv[old_vertices] % 1 * np.array([width - 1, height - 1])
        columns, rows = texels.round().astype(np.intp).T
        colours = colours * mesh.texture[rows, columns] / 255
    binding = None if mesh.binding is None else mesh.binding[old_vertices]
    return Mesh(
        positions[sources], normals, colours, faces, is_closed=mesh.is_closed, binding=binding
    ).without_unused_vertices()


class LodCache:
    """Simplifies large meshes in the background, and keeps each result for as long as its original exists."""

    def __init__(self) -> None:
        self._lods: WeakKeyDictionary[Mesh, Mesh | None] = WeakKeyDictionary()
        """None for a mesh that could not be simplified."""
        self._worker: threading.Thread | None = None

    def _build_lods(self, meshes: Iterable[Mesh], triangle_fraction: float) -> None:
        """Simplify each mesh to this fraction of its triangles, and cache the result. Runs on the worker thread."""
        for mesh in meshes:
            lod = simplified_mesh(mesh, max(round(triangle_fraction * len(mesh.faces)), _MIN_LOD_TRIANGLES))
            self._lods[mesh] = None if lod is mesh else lod

    def simplified_solids(self, solids: list[Solid]) -> list[Solid]:
        """Return the solids with the simplified meshes that are ready, and start building those that are missing.

        If the solids have too few triangles to be worth simplifying, the same list is returned.
        """
        large_meshes = {solid.mesh for solid in solids if len(solid.mesh.faces) > _MAX_SMALL_MESH_TRIANGLES}
        total_triangles = sum(len(mesh.faces) for mesh in large_meshes)
        if total_triangles < _MIN_PICTURE_TRIANGLES:
            return solids
        missing = [mesh for mesh in large_meshes if mesh not in self._lods]
        is_building = self._worker is not None and self._worker.is_alive()
        if missing and not is_building:
            triangle_fraction = _TARGET_PICTURE_TRIANGLES / total_triangles
            self._worker = threading.Thread(target=self._build_lods, args=(missing, triangle_fraction), daemon=True)
            self._worker.start()
        simplified = []
        for solid in solids:
            lod = self._lods.get(solid.mesh)
            simplified.append(replace(solid, mesh=lod) if lod else solid)
        return simplified
