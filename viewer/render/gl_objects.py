"""Thin wrappers for OpenGL objects: shader programs, vertex arrays, textures and framebuffers."""

import ctypes
import math
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from viewer.errors import GraphicsError
from viewer.render.gl_bindings import GL
from viewer.resources import SHADERS

_SHADER_STAGES = {"vert": GL.GL_VERTEX_SHADER, "geom": GL.GL_GEOMETRY_SHADER, "frag": GL.GL_FRAGMENT_SHADER}
"""By the suffix of the source file."""
_MAX_INFO_LOG_BYTES = 2000
_FLOAT_BYTES = 4
_SOFTWARE_RENDERER_NAMES = ("llvmpipe", "softpipe", "software", "swiftshader", "basic render")


def _generate_ids(gl_gen: Any, count: int) -> list[int]:
    """Create `count` OpenGL objects with a glGen... function, and return their ids."""
    ids = np.zeros(count, dtype=np.uint32)
    gl_gen(count, ids)
    return [int(object_id) for object_id in ids]


def query_integer(gl_get: Any, *arguments: int) -> int:
    """Call a glGet...iv function with these arguments, and return the one integer that it writes."""
    result = np.zeros(1, dtype=np.int32)
    gl_get(*arguments, result)
    return int(result[0])


def _data_pointer(array: NDArray[Any] | None) -> ctypes.c_void_p | None:
    """Return a C pointer to a contiguous array's data, or None (a null pointer) for no array."""
    assert array is None or array.flags.c_contiguous
    return None if array is None else ctypes.c_void_p(array.ctypes.data)


def _info_log(gl_get_info_log: Any, object_id: int) -> str:
    """Return the driver's compile log for a shader, or its link log for a program."""
    text = ctypes.create_string_buffer(_MAX_INFO_LOG_BYTES)
    gl_get_info_log(object_id, _MAX_INFO_LOG_BYTES, None, text)
    return text.value.decode(errors="replace").strip()


def _compile_shader(path: Path, stage: int, defines: tuple[str, ...]) -> int:
    """Compile a GLSL file with a #define for each name in `defines`, and return the shader's id.

    `stage` is a constant such as GL_VERTEX_SHADER. Raise `GraphicsError` if the driver rejects the source.
    """
    version_line, rest = path.read_text(encoding="utf-8").split("\n", 1)
    define_lines = [f"#define {name}" for name in defines]
    source = ctypes.c_char_p("\n".join([version_line, *define_lines, rest]).encode())
    source_list = ctypes.cast(ctypes.byref(source), ctypes.POINTER(ctypes.POINTER(ctypes.c_char)))
    shader: int = GL.glCreateShader(stage)
    GL.glShaderSource(shader, 1, source_list, None)
    GL.glCompileShader(shader)
    if not query_integer(GL.glGetShaderiv, shader, GL.GL_COMPILE_STATUS):
        raise GraphicsError(
            "shader-compile-failed",
            "The graphics driver could not compile the shader {shader}: {log}",
            shader=path.name,
            log=_info_log(GL.glGetShaderInfoLog, shader),
        )
    return shader


class Program:
    """A shader program, linked from the .vert, .geom and .frag files in shaders/ that share a name."""

    def __init__(self, name: str, defines: tuple[str, ...] = ()) -> None:
        """Compile and link the program, with a #define for each name in `defines`.

        The program is not validated, since validation fails on macOS while no vertex array is bound.
        """
        self.id = GL.glCreateProgram()
        for suffix, stage in _SHADER_STAGES.items():
            path = SHADERS / f"{name}.{suffix}"
            if path.exists():
                shader = _compile_shader(path, stage, defines)
                GL.glAttachShader(self.id, shader)
                GL.glDeleteShader(shader)
        GL.glLinkProgram(self.id)
        if not query_integer(GL.glGetProgramiv, self.id, GL.GL_LINK_STATUS):
            raise GraphicsError(
                "shader-link-failed",
                "The graphics driver could not link the {program} shader: {log}",
                program=name,
                log=_info_log(GL.glGetProgramInfoLog, self.id),
            )
        self._locations: dict[str, int] = {}

    def location(self, uniform: str) -> int:
        """Return the location of the uniform with this name. The driver is asked only once."""
        if uniform not in self._locations:
            self._locations[uniform] = GL.glGetUniformLocation(self.id, uniform.encode())
        return self._locations[uniform]

    def set_matrix(self, uniform: str, value: NDArray[Any]) -> None:
        """Set a mat4 uniform from a row-major 4x4 array. The program must be in use."""
        GL.glUniformMatrix4fv(self.location(uniform), 1, GL.GL_TRUE, value.astype(np.float32).tobytes())

    def delete(self) -> None:
        """Free the OpenGL program."""
        GL.glDeleteProgram(self.id)


class VertexArray:
    """A vertex array object, with one buffer of interleaved float32 attributes and one of optional indices."""

    def __init__(self, attribute_sizes: tuple[int, ...]) -> None:
        """Create an empty array. `attribute_sizes` gives the number of floats in each attribute, from location 0."""
        self.id = _generate_ids(GL.glGenVertexArrays, 1)[0]
        self._vertex_buffer, self._index_buffer = _generate_ids(GL.glGenBuffers, 2)
        GL.glBindVertexArray(self.id)
        GL.glBindBuffer(GL.GL_ARRAY_BUFFER, self._vertex_buffer)
        GL.glBindBuffer(GL.GL_ELEMENT_ARRAY_BUFFER, self._index_buffer)
        stride = _FLOAT_BYTES * sum(attribute_sizes)
        for location, size in enumerate(attribute_sizes):
            offset = ctypes.c_void_p(_FLOAT_BYTES * sum(attribute_sizes[:location]))
            GL.glEnableVertexAttribArray(location)
            GL.glVertexAttribPointer(location, size, GL.GL_FLOAT, GL.GL_FALSE, stride, offset)

    def upload(self, vertices: NDArray[np.float32], indices: NDArray[np.uint32] | None = None) -> None:
        """Replace the array's data, and leave the array bound. Data with no indices is assumed to change each frame."""
        GL.glBindVertexArray(self.id)
        GL.glBindBuffer(GL.GL_ARRAY_BUFFER, self._vertex_buffer)
        usage = GL.GL_STREAM_DRAW if indices is None else GL.GL_STATIC_DRAW
        GL.glBufferData(GL.GL_ARRAY_BUFFER, vertices.nbytes, _data_pointer(vertices), usage)
        if indices is not None:
            GL.glBufferData(GL.GL_ELEMENT_ARRAY_BUFFER, indices.nbytes, _data_pointer(indices), usage)

    def delete(self) -> None:
        """Free the vertex array and its buffers."""
        GL.glDeleteVertexArrays(1, [self.id])
        GL.glDeleteBuffers(2, [self._vertex_buffer, self._index_buffer])


def create_texture(width: int, height: int, pixels: NDArray[np.uint8] | None = None) -> int:
    """Create an RGBA8 texture and return its id. It is filled and mipmapped from RGB `pixels`, or else left empty."""
    texture = _generate_ids(GL.glGenTextures, 1)[0]
    GL.glBindTexture(GL.GL_TEXTURE_2D, texture)
    GL.glPixelStorei(GL.GL_UNPACK_ALIGNMENT, 1)
    GL.glTexImage2D(
        GL.GL_TEXTURE_2D, 0, GL.GL_RGBA8, width, height, 0, GL.GL_RGB, GL.GL_UNSIGNED_BYTE, _data_pointer(pixels)
    )
    if pixels is not None:
        GL.glGenerateMipmap(GL.GL_TEXTURE_2D)
    min_filter = GL.GL_LINEAR if pixels is None else GL.GL_LINEAR_MIPMAP_LINEAR
    GL.glTexParameteri(GL.GL_TEXTURE_2D, GL.GL_TEXTURE_MIN_FILTER, min_filter)
    return texture


class MatrixTexture:
    """A float texture that passes 3x4 matrices to a shader, since uniforms are only sure to hold about eighty."""

    MATRICES_PER_ROW = 256
    """Must match `bone_matrix` in solid.vert."""

    def __init__(self) -> None:
        self._texture = _generate_ids(GL.glGenTextures, 1)[0]

    def upload(self, matrices: NDArray[Any], sampler_location: int) -> None:
        """Upload (n, 3, 4) matrices to texture unit 1, and point a sampler of the program in use at that unit."""
        columns = min(len(matrices), self.MATRICES_PER_ROW)
        rows = math.ceil(len(matrices) / self.MATRICES_PER_ROW)
        texels = np.zeros((columns * rows, 3, 4), dtype=np.float32)
        texels[: len(matrices)] = matrices
        GL.glActiveTexture(GL.GL_TEXTURE1)
        GL.glBindTexture(GL.GL_TEXTURE_2D, self._texture)
        GL.glTexImage2D(
            GL.GL_TEXTURE_2D, 0, GL.GL_RGBA32F, 3 * columns, rows, 0, GL.GL_RGBA, GL.GL_FLOAT, _data_pointer(texels)
        )
        for parameter in (GL.GL_TEXTURE_MIN_FILTER, GL.GL_TEXTURE_MAG_FILTER):
            GL.glTexParameteri(GL.GL_TEXTURE_2D, parameter, GL.GL_NEAREST)
        GL.glActiveTexture(GL.GL_TEXTURE0)
        GL.glUniform1i(sampler_location, 1)

    def delete(self) -> None:
        """Free the OpenGL texture."""
        GL.glDeleteTextures(1, [self._texture])


class Framebuffer:
    """An off-screen framebuffer with RGBA8 colour and a depth buffer. Unless multisampled, its colour is `texture`."""

    def __init__(self, size: tuple[int, int], samples: int = 0) -> None:
        """Create and bind a framebuffer of (width, height) pixels. Raise `GraphicsError` if the driver cannot."""
        self.size = size
        self.samples = samples
        max_side = query_integer(GL.glGetIntegerv, GL.GL_MAX_RENDERBUFFER_SIZE)
        if max(size) > max_side:
            raise GraphicsError(
                "framebuffer-too-large",
                "This graphics driver can draw at most {max_side} pixels in width or height. Choose a smaller size.",
                max_side=max_side,
            )
        self.id = _generate_ids(GL.glGenFramebuffers, 1)[0]
        self.texture = 0 if samples else create_texture(*size)
        self._depth_buffer, self._colour_buffer = _generate_ids(GL.glGenRenderbuffers, 2)
        GL.glBindFramebuffer(GL.GL_FRAMEBUFFER, self.id)
        self._attach_renderbuffer(self._depth_buffer, GL.GL_DEPTH_COMPONENT24, GL.GL_DEPTH_ATTACHMENT)
        if samples:
            self._attach_renderbuffer(self._colour_buffer, GL.GL_RGBA8, GL.GL_COLOR_ATTACHMENT0)
        else:
            GL.glFramebufferTexture2D(GL.GL_FRAMEBUFFER, GL.GL_COLOR_ATTACHMENT0, GL.GL_TEXTURE_2D, self.texture, 0)
        if GL.glCheckFramebufferStatus(GL.GL_FRAMEBUFFER) != GL.GL_FRAMEBUFFER_COMPLETE:
            self.delete()
            raise GraphicsError(
                "framebuffer-incomplete",
                "The graphics driver cannot draw a picture of {width}x{height} pixels. Choose a smaller size.",
                width=size[0],
                height=size[1],
            )

    def _attach_renderbuffer(self, renderbuffer: int, internal_format: int, attachment: int) -> None:
        """Allocate a renderbuffer's storage at this framebuffer's size and sample count, and attach it."""
        GL.glBindRenderbuffer(GL.GL_RENDERBUFFER, renderbuffer)
        GL.glRenderbufferStorageMultisample(GL.GL_RENDERBUFFER, self.samples, internal_format, *self.size)
        GL.glFramebufferRenderbuffer(GL.GL_FRAMEBUFFER, attachment, GL.GL_RENDERBUFFER, renderbuffer)

    def copy_to(self, target: int, x: int = 0, y: int = 0) -> None:
        """Blit the colour into the framebuffer whose id is `target`, with the bottom left corner at pixel (x, y)."""
        width, height = self.size
        GL.glBindFramebuffer(GL.GL_READ_FRAMEBUFFER, self.id)
        GL.glBindFramebuffer(GL.GL_DRAW_FRAMEBUFFER, target)
        GL.glBlitFramebuffer(0, 0, width, height, x, y, x + width, y + height, GL.GL_COLOR_BUFFER_BIT, GL.GL_NEAREST)

    def read_pixels(self) -> NDArray[np.uint8]:
        """Return the pixels as a (height, width, 4) array of premultiplied RGBA, top row first."""
        width, height = self.size
        pixels = np.empty((height, width, 4), dtype=np.uint8)
        GL.glBindFramebuffer(GL.GL_READ_FRAMEBUFFER, self.id)
        GL.glReadPixels(0, 0, width, height, GL.GL_RGBA, GL.GL_UNSIGNED_BYTE, _data_pointer(pixels))
        return pixels[::-1]

    def delete(self) -> None:
        """Free the framebuffer and its attachments."""
        GL.glDeleteFramebuffers(1, [self.id])
        GL.glDeleteRenderbuffers(2, [self._depth_buffer, self._colour_buffer])
        GL.glDeleteTextures(1, [self.texture])


def is_software_renderer() -> bool:
    """Return whether the current OpenGL context draws on the CPU, judging by the renderer's name."""
    renderer = ctypes.string_at(GL.glGetString(GL.GL_RENDERER)).decode(errors="replace").lower()
    return any(name in renderer for name in _SOFTWARE_RENDERER_NAMES)
