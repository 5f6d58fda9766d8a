"""Draws pictures with OpenGL."""

import weakref
from dataclasses import dataclass

import numpy as np

from viewer.arrays import Floats
from viewer.render import gl_objects
from viewer.render.camera import Camera
from viewer.render.gl_bindings import GL
from viewer.render.picture import ORIGIN, Picture, Solid, Vertices
from viewer.scene.mesh import Mesh

PixelRect = tuple[int, int, int, int]
"""A rectangle as x, y, width and height in pixels, from the bottom left as OpenGL counts."""

_MESH_ATTRIBUTE_SIZES = (3, 3, 3, 2)
"""Position, normal, colour and uv, as in solid.vert."""
_SKIN_ATTRIBUTE_SIZES = (4, 4)
"""Joints and weights."""
_STREAM_ATTRIBUTE_SIZES = (3, 4, 1)
"""Position, colour with opacity, and width: the columns of `Vertices`."""


@dataclass(frozen=True)
class _GpuMesh:
    """A mesh's vertex array and texture in graphics memory."""

    mesh: "weakref.ref[Mesh]"
    vertex_array: gl_objects.VertexArray
    texture: int
    """The texture's id, or 0 for none."""

    @classmethod
    def upload(cls, mesh: Mesh) -> "_GpuMesh":
        """Copy a mesh's vertices, faces and texture to graphics memory."""
        uv = np.zeros((len(mesh.positions), 2)) if mesh.uv is None else mesh.uv
        attributes = [mesh.positions, mesh.normals, mesh.colours, uv]
        attribute_sizes: tuple[int, ...] = _MESH_ATTRIBUTE_SIZES
        if mesh.binding is not None:
            attributes.append(mesh.binding)
            attribute_sizes += _SKIN_ATTRIBUTE_SIZES
        interleaved = np.concatenate(attributes, axis=1, dtype=np.float32)
        vertex_array = gl_objects.VertexArray(attribute_sizes)
        vertex_array.upload(np.ascontiguousarray(interleaved), np.ascontiguousarray(mesh.faces, dtype=np.uint32))
        texture = 0
        if mesh.texture is not None:
            height, width = mesh.texture.shape[:2]
            texture = gl_objects.create_texture(width, height, np.ascontiguousarray(mesh.texture))
        return cls(weakref.ref(mesh), vertex_array, texture)

    def delete(self) -> None:
        """Free the vertex array and the texture."""
        self.vertex_array.delete()
        GL.glDeleteTextures(1, [self.texture])


def clear_region(region: PixelRect, colour: tuple[float, ...], depth: bool = False) -> None:
    """Clear a rectangle of the bound framebuffer to an RGBA colour, and clear its depth too if `depth`.

    On a software renderer this is much quicker than drawing a blended rectangle.
    """
    GL.glEnable(GL.GL_SCISSOR_TEST)
    GL.glScissor(*region)
    GL.glClearColor(*colour)
    GL.glClear(GL.GL_COLOR_BUFFER_BIT | (GL.GL_DEPTH_BUFFER_BIT if depth else 0))
    GL.glDisable(GL.GL_SCISSOR_TEST)


def paint_cache_key(picture: Picture, camera: Camera) -> object:
    """Return a value to compare between frames: while it stays equal, `Painter.paint` would draw the same pixels."""
    appearances = [(solid.mesh, solid.tint, solid.opacity) for solid in picture.solids]
    transforms = []
    for solid in picture.solids:
        transforms += [solid.linear, solid.offset]
        if solid.bones is not None:
            transforms.append(solid.bones)
    camera_matrices = [camera.view_from_world, camera.clip_from_view]
    array_lists = camera_matrices, transforms, picture.triangles, picture.lines, picture.xray_lines
    return camera.rect, appearances, [[array.tobytes() for array in arrays] for arrays in array_lists]


def _determinant(transform: Floats) -> float:
    """Return the determinant of a 4x4 matrix's upper left 3x3. Plain Python is several times quicker than numpy."""
    (a, b, c, _), (d, e, f, _), (g, h, i, _), _ = transform.tolist()
    return float(a * (e * i - f * h) - b * (d * i - f * g) + c * (d * h - e * g))


class Painter:
    """Draws a picture's solids, triangles and lines. Shaders and meshes are sent to the driver on first use."""

    def __init__(self) -> None:
        self._programs: dict[tuple[str, tuple[str, ...]], gl_objects.Program] = {}
        self._stream = gl_objects.VertexArray(_STREAM_ATTRIBUTE_SIZES)
        self._gpu_meshes: dict[int, _GpuMesh] = {}
        """By the `id` of the mesh."""
        self._bone_matrices = gl_objects.MatrixTexture()

    def _use_program(self, name: str, defines: tuple[str, ...] = ()) -> gl_objects.Program:
        """Make the shader program with this name and these #defines current and return it, compiling it if needed."""
        if (name, defines) not in self._programs:
            self._programs[name, defines] = gl_objects.Program(name, defines)
        program = self._programs[name, defines]
        GL.glUseProgram(program.id)
        return program

    def _delete_dead_meshes(self) -> None:
        """Free the graphics memory of meshes that have been garbage collected."""
        dead_ids = [mesh_id for mesh_id, gpu_mesh in self._gpu_meshes.items() if gpu_mesh.mesh() is None]
        for mesh_id in dead_ids:
            self._gpu_meshes.pop(mesh_id).delete()

    def _draw_solids(self, solids: list[Solid], camera: Camera) -> None:
        """Draw lit meshes with the current depth and blend state, uploading any mesh that is new."""
        program = None
        program_defines: tuple[str, ...] = ()
        world_from_model = np.eye(4)
        for solid in solids:
            mesh = solid.mesh
            if id(mesh) not in self._gpu_meshes:
                self._gpu_meshes[id(mesh)] = _GpuMesh.upload(mesh)
            gpu_mesh = self._gpu_meshes[id(mesh)]

            defines: tuple[str, ...] = ()
            if gpu_mesh.texture:
                defines += ("TEXTURED",)
            if solid.bones is not None:
                defines += ("SKINNED",)
            if program is None or defines != program_defines:
                program = self._use_program("solid", defines)
                program_defines = defines
                program.set_matrix("clip_from_view", camera.clip_from_view)
            if solid.bones is not None:
                self._bone_matrices.upload(solid.bones, program.location("bones"))
            if gpu_mesh.texture:
                GL.glBindTexture(GL.GL_TEXTURE_2D, gpu_mesh.texture)

            world_from_model[:3, :3] = solid.linear
            world_from_model[:3, 3] = solid.offset
            view_from_model = camera.view_from_world @ world_from_model
            if mesh.is_closed:
                GL.glEnable(GL.GL_CULL_FACE)
            else:
                GL.glDisable(GL.GL_CULL_FACE)
            # A mirrored mesh has its winding reversed.
            GL.glFrontFace(GL.GL_CCW if _determinant(view_from_model) > 0 else GL.GL_CW)
            program.set_matrix("view_from_model", view_from_model)
            GL.glUniform4f(program.location("tint"), *solid.tint)
            GL.glUniform1f(program.location("opacity"), solid.opacity)
            GL.glBindVertexArray(gpu_mesh.vertex_array.id)
            GL.glDrawElements(GL.GL_TRIANGLES, mesh.faces.size, GL.GL_UNSIGNED_INT, None)
        GL.glDisable(GL.GL_CULL_FACE)

    def _draw_ghosts(self, ghosts: list[Solid], camera: Camera) -> None:
        """Draw see-through solids after a depth-only pass, so that only their nearest surface shows."""
        GL.glColorMask(False, False, False, False)
        self._draw_solids(ghosts, camera)
        GL.glColorMask(True, True, True, True)
        self._draw_solids(ghosts, camera)

    def _draw_vertices(
        self, program: gl_objects.Program, primitive: int, batches: list[Vertices], camera: Camera
    ) -> None:
        """Upload batches of vertices and draw them in one call, as GL_LINES or GL_TRIANGLES. `program` is in use."""
        program.set_matrix("clip_from_world", camera.clip_from_world)
        vertices = np.concatenate(batches)
        self._stream.upload(vertices)
        GL.glDrawArrays(primitive, 0, len(vertices))

    def _draw_lines(self, picture: Picture, camera: Camera, region: PixelRect) -> None:
        """Draw the picture's lines and dots, and then the hidden parts of its x-ray lines."""
        _, _, width, height = region
        program = self._use_program("line")
        GL.glUniform2f(program.location("half_viewport"), width / 2, height / 2)
        GL.glUniform1f(program.location("pixel_scale"), width / max(camera.rect.width, 1))
        self._draw_vertices(program, GL.GL_LINES, picture.lines, camera)
        if picture.xray_lines:
            GL.glDepthFunc(GL.GL_GREATER)
            self._draw_vertices(program, GL.GL_LINES, picture.xray_lines, camera)
            GL.glDepthFunc(GL.GL_LEQUAL)

    def _filter_edges(
        self, region: PixelRect, camera: Camera, solids_radius: float, scratch: gl_objects.Framebuffer
    ) -> None:
        """Anti-alias the solids already drawn in `region` with an FXAA-like filter, which reads a copy in `scratch`.

        The cost is per pixel, so only the square within `solids_radius` of the origin is copied, and only the pixels
        that solids cover are shaded.
        """
        x, y, width, height = region
        scale = width / max(camera.rect.width, 1)
        centre_x, centre_y = (camera.project(ORIGIN) - (camera.rect.x, camera.rect.y)) * scale
        half_side = solids_radius * camera.pixels_per_unit * scale
        # The filter reads each pixel's neighbours, so it stays one pixel inside the region.
        left = max(round(centre_x - half_side), 1)
        right = min(round(centre_x + half_side), width - 1)
        bottom = max(round(height - centre_y - half_side), 1)
        top = min(round(height - centre_y + half_side), height - 1)
        if left >= right or bottom >= top:
            return
        GL.glBindTexture(GL.GL_TEXTURE_2D, scratch.texture)
        GL.glCopyTexSubImage2D(
            GL.GL_TEXTURE_2D, 0, left - 1, bottom - 1, x + left - 1, y + bottom - 1, right - left + 2, top - bottom + 2
        )
        program = self._use_program("edge_filter")
        GL.glUniform2f(program.location("region_origin"), x, y)
        GL.glViewport(x + left, y + bottom, right - left, top - bottom)
        GL.glDepthFunc(GL.GL_GREATER)
        GL.glDrawArrays(GL.GL_TRIANGLES, 0, 3)
        GL.glDepthFunc(GL.GL_LEQUAL)
        GL.glViewport(*region)

    def paint(
        self, picture: Picture, camera: Camera, region: PixelRect, filter_buffer: gl_objects.Framebuffer | None = None
    ) -> None:
        """Draw a picture's geometry, but not its text, into an already cleared region of the bound framebuffer.

        If a `filter_buffer` of the region's size is given, it is used to anti-alias the solids' edges cheaply.
        """
        self._delete_dead_meshes()
        GL.glViewport(*region)
        GL.glEnable(GL.GL_DEPTH_TEST)
        GL.glDepthFunc(GL.GL_LEQUAL)
        GL.glDisable(GL.GL_BLEND)
        self._draw_solids([solid for solid in picture.solids if solid.opacity == 1], camera)

        GL.glEnable(GL.GL_BLEND)
        GL.glBlendFunc(GL.GL_ONE, GL.GL_ONE_MINUS_SRC_ALPHA)
        GL.glDepthMask(GL.GL_FALSE)
        if filter_buffer and picture.solids:
            self._filter_edges(region, camera, picture.solids_radius, filter_buffer)
        if picture.triangles:
            self._draw_vertices(self._use_program("flat"), GL.GL_TRIANGLES, picture.triangles, camera)
        if picture.lines:
            self._draw_lines(picture, camera, region)
        GL.glDepthMask(GL.GL_TRUE)
        if ghosts := [solid for solid in picture.solids if solid.opacity < 1]:
            self._draw_ghosts(ghosts, camera)
        GL.glDisable(GL.GL_DEPTH_TEST)

    def delete(self) -> None:
        """Free all the OpenGL objects that the painter has created."""
        self._stream.delete()
        self._bone_matrices.delete()
        for program in self._programs.values():
            program.delete()
        for gpu_mesh in self._gpu_meshes.values():
            gpu_mesh.delete()
