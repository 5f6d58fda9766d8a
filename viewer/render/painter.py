"""Draws pictures with OpenGL."""

import weakref
from dataclasses import dataclass

import numpy as np

from viewer.arrays import Floats
from viewer.render import gl
from viewer.render.camera import Camera
from viewer.render.opengl import GL
from viewer.render.picture import ORIGIN, Picture, Solid
from viewer.scene.mesh import Mesh

Pixels = tuple[int, int, int, int]
"""x, y, width and height, from the bottom left as OpenGL counts."""


@dataclass(frozen=True)
class _Uploaded:
    mesh: "weakref.ref[Mesh]"
    array: gl.VertexArray
    texture: int

    @classmethod
    def of(cls, mesh: Mesh) -> "_Uploaded":
        uv = np.zeros((len(mesh.positions), 2)) if mesh.uv is None else mesh.uv
        binding = [] if mesh.binding is None else [mesh.binding]
        array = gl.VertexArray((3, 3, 3, 2) + (4, 4) * len(binding))
        columns = np.concatenate([mesh.positions, mesh.normals, mesh.colours, uv, *binding], axis=1, dtype=np.float32)
        array.fill(np.ascontiguousarray(columns), np.ascontiguousarray(mesh.faces, dtype=np.uint32))
        image = mesh.texture
        texture = 0 if image is None else gl.new_texture(image.shape[1], image.shape[0], np.ascontiguousarray(image))
        return cls(weakref.ref(mesh), array, texture)

    def delete(self) -> None:
        self.array.delete()
        GL.glDeleteTextures(1, [self.texture])


def clear(region: Pixels, colour: tuple[float, ...], depth: bool = False) -> None:
    """Much quicker than a blended rectangle on a software renderer, so the panels' backgrounds use it too."""
    GL.glEnable(GL.GL_SCISSOR_TEST)
    GL.glScissor(*region)
    GL.glClearColor(*colour)
    GL.glClear(GL.GL_COLOR_BUFFER_BIT | (GL.GL_DEPTH_BUFFER_BIT if depth else 0))
    GL.glDisable(GL.GL_SCISSOR_TEST)


def painted(picture: Picture, camera: Camera) -> object:
    """Equal for any two pictures that `paint` would draw alike."""
    solids = [(one.mesh, one.tint, one.opacity) for one in picture.solids]
    placed = (part for one in picture.solids for part in (one.linear, one.offset, one.bones) if part is not None)
    groups = (camera.view_from_world, camera.clip_from_view), placed, picture.sheets, picture.lines, picture.uncovered
    return camera.rect, solids, [[part.tobytes() for part in group] for group in groups]


def _determinant(m: Floats) -> float:
    """Of the upper left 3x3, in plain Python, which for one small matrix is several times quicker than numpy."""
    (a, b, c, _), (d, e, f, _), (g, h, i, _), _ = m.tolist()
    return float(a * (e * i - f * h) - b * (d * i - f * g) + c * (d * h - e * g))


class Painter:
    def __init__(self) -> None:
        self._programs: dict[tuple[str, str], gl.Program] = {}
        self._stream = gl.VertexArray((3, 4, 1))
        self._meshes: dict[int, _Uploaded] = {}
        self._bones = gl.MatrixTable()

    def _use(self, name: str, define: str = "") -> gl.Program:
        if (name, define) not in self._programs:
            self._programs[name, define] = gl.Program(name, define)
        program = self._programs[name, define]
        GL.glUseProgram(program.id)
        return program

    def _solids(self, solids: list[Solid], camera: Camera) -> None:
        program, defined = None, ""
        world_from_model = np.eye(4)
        for solid in solids:
            mesh = solid.mesh
            if id(mesh) not in self._meshes:
                self._meshes[id(mesh)] = _Uploaded.of(mesh)
            uploaded = self._meshes[id(mesh)]
            wanted = "TEXTURED " * bool(uploaded.texture) + "SKINNED" * (solid.bones is not None)
            if program is None or defined != wanted:
                program = self._use("solid", defined := wanted)
                program.set_matrix("clip_from_view", camera.clip_from_view)
            if solid.bones is not None:
                self._bones.fill(solid.bones, program["bones"])
            if uploaded.texture:
                GL.glBindTexture(GL.GL_TEXTURE_2D, uploaded.texture)
            world_from_model[:3, :3], world_from_model[:3, 3] = solid.linear, solid.offset
            view_from_model = camera.view_from_world @ world_from_model
            (GL.glEnable if mesh.closed else GL.glDisable)(GL.GL_CULL_FACE)
            GL.glFrontFace(GL.GL_CCW if _determinant(view_from_model) > 0 else GL.GL_CW)
            program.set_matrix("view_from_model", view_from_model)
            GL.glUniform4f(program["tint"], *solid.tint)
            GL.glUniform1f(program["opacity"], solid.opacity)
            GL.glBindVertexArray(uploaded.array.id)
            GL.glDrawElements(GL.GL_TRIANGLES, mesh.faces.size, GL.GL_UNSIGNED_INT, None)
        GL.glDisable(GL.GL_CULL_FACE)

    def _streamed(self, name: str, mode: int, parts: list[np.ndarray], camera: Camera) -> None:
        self._programs[name, ""].set_matrix("clip_from_world", camera.clip_from_world)
        vertices = np.concatenate(parts)
        self._stream.fill(vertices)
        GL.glDrawArrays(mode, 0, len(vertices))

    def _soften(self, region: Pixels, camera: Camera, reach: float, scratch: gl.Framebuffer) -> None:
        """It costs by the pixel, so only the square that solids can reach is copied, and only they are shaded."""
        x, y, width, height = region
        scale = width / max(camera.rect.width, 1)
        centre_x, centre_y = (camera.project(ORIGIN) - (camera.rect.x, camera.rect.y)) * scale
        half = reach * camera.pixels_per_unit * scale
        left, right = max(round(centre_x - half), 1), min(round(centre_x + half), width - 1)
        low, high = max(round(height - centre_y - half), 1), min(round(height - centre_y + half), height - 1)
        if left >= right or low >= high:
            return
        GL.glBindTexture(GL.GL_TEXTURE_2D, scratch.texture)
        GL.glCopyTexSubImage2D(
            GL.GL_TEXTURE_2D, 0, left - 1, low - 1, x + left - 1, y + low - 1, right - left + 2, high - low + 2
        )
        GL.glUniform2f(self._use("soften")["corner"], x, y)
        GL.glViewport(x + left, y + low, right - left, high - low)
        GL.glDepthFunc(GL.GL_GREATER)
        GL.glDrawArrays(GL.GL_TRIANGLES, 0, 3)
        GL.glDepthFunc(GL.GL_LEQUAL)
        GL.glViewport(*region)

    def paint(self, picture: Picture, camera: Camera, region: Pixels, scratch: gl.Framebuffer | None = None) -> None:
        """Into a cleared region of the bound framebuffer. With a `scratch` of its size, solids' edges are softened."""
        for key in [key for key, uploaded in self._meshes.items() if uploaded.mesh() is None]:
            self._meshes.pop(key).delete()
        GL.glViewport(*region)
        GL.glEnable(GL.GL_DEPTH_TEST)
        GL.glDepthFunc(GL.GL_LEQUAL)
        GL.glDisable(GL.GL_BLEND)
        self._solids([solid for solid in picture.solids if solid.opacity == 1], camera)

        GL.glEnable(GL.GL_BLEND)
        GL.glBlendFunc(GL.GL_ONE, GL.GL_ONE_MINUS_SRC_ALPHA)
        GL.glDepthMask(GL.GL_FALSE)
        if scratch and picture.solids:
            self._soften(region, camera, picture.reach, scratch)
        if picture.sheets:
            self._use("flat")
            self._streamed("flat", GL.GL_TRIANGLES, picture.sheets, camera)
        if picture.lines:
            program = self._use("line")
            GL.glUniform2f(program["half_viewport"], region[2] / 2, region[3] / 2)
            GL.glUniform1f(program["pixel_scale"], region[2] / max(camera.rect.width, 1))
            self._streamed("line", GL.GL_LINES, picture.lines, camera)
            if picture.uncovered:
                GL.glDepthFunc(GL.GL_GREATER)
                self._streamed("line", GL.GL_LINES, picture.uncovered, camera)
                GL.glDepthFunc(GL.GL_LEQUAL)
        GL.glDepthMask(GL.GL_TRUE)
        if ghosts := [solid for solid in picture.solids if solid.opacity < 1]:
            # Depth first, so that only a ghost's nearest surface shows and its insides do not.
            GL.glColorMask(False, False, False, False)
            self._solids(ghosts, camera)
            GL.glColorMask(True, True, True, True)
            self._solids(ghosts, camera)
        GL.glDisable(GL.GL_DEPTH_TEST)

    def delete(self) -> None:
        self._stream.delete()
        self._bones.delete()
        for program in self._programs.values():
            program.delete()
        for mesh in self._meshes.values():
            mesh.delete()
