"""OpenGL objects: programs, vertex arrays and framebuffers."""

import ctypes
from typing import Any

import numpy as np
from numpy.typing import NDArray

from viewer.errors import GraphicsError
from viewer.render.opengl import GL
from viewer.resources import SHADERS

_STAGES = {"vert": GL.GL_VERTEX_SHADER, "geom": GL.GL_GEOMETRY_SHADER, "frag": GL.GL_FRAGMENT_SHADER}


def _generate(make: Any, count: int) -> list[int]:
    make(count, names := np.zeros(count, dtype=np.uint32))
    return [int(name) for name in names]


def integer(get: Any, *question: int) -> int:
    """The answer of one of the glGet...iv functions."""
    get(*question, answer := np.zeros(1, dtype=np.int32))
    return int(answer[0])


def _address(array: NDArray[Any] | None) -> ctypes.c_void_p | None:
    assert array is None or array.flags.c_contiguous
    return None if array is None else ctypes.c_void_p(array.ctypes.data)


def _log(get: Any, name: int) -> str:
    get(name, 2000, None, text := ctypes.create_string_buffer(2000))
    return text.value.decode(errors="replace").strip()


class Program:
    """The files in shaders/ that share a name. It is not validated: macOS fails that with no array bound."""

    def __init__(self, name: str, define: str = "") -> None:
        self.id = GL.glCreateProgram()
        for suffix, stage in _STAGES.items():
            if (path := SHADERS / f"{name}.{suffix}").exists():
                version, body = path.read_text(encoding="utf-8").split("\n", 1)
                shader = GL.glCreateShader(stage)
                source = ctypes.c_char_p(
                    "\n".join([version, *(f"#define {word}" for word in define.split()), body]).encode()
                )
                GL.glShaderSource(
                    shader, 1, ctypes.cast(ctypes.byref(source), ctypes.POINTER(ctypes.POINTER(ctypes.c_char))), None
                )
                GL.glCompileShader(shader)
                if not integer(GL.glGetShaderiv, shader, GL.GL_COMPILE_STATUS):
                    raise GraphicsError(
                        f"The graphics driver refused {path.name}: {_log(GL.glGetShaderInfoLog, shader)}"
                    )
                GL.glAttachShader(self.id, shader)
                GL.glDeleteShader(shader)
        GL.glLinkProgram(self.id)
        if not integer(GL.glGetProgramiv, self.id, GL.GL_LINK_STATUS):
            raise GraphicsError(
                f"The graphics driver refused the {name} shader: {_log(GL.glGetProgramInfoLog, self.id)}"
            )
        self._locations: dict[str, int] = {}

    def __getitem__(self, uniform: str) -> int:
        if uniform not in self._locations:
            self._locations[uniform] = GL.glGetUniformLocation(self.id, uniform.encode())
        return self._locations[uniform]

    def set_matrix(self, uniform: str, value: NDArray[Any]) -> None:
        GL.glUniformMatrix4fv(self[uniform], 1, GL.GL_TRUE, value.astype(np.float32).tobytes())

    def delete(self) -> None:
        GL.glDeleteProgram(self.id)


class VertexArray:
    """Interleaved float32 attributes of the given sizes, with optional indices."""

    def __init__(self, sizes: tuple[int, ...]) -> None:
        self.id = _generate(GL.glGenVertexArrays, 1)[0]
        self._buffers = _generate(GL.glGenBuffers, 2)
        GL.glBindVertexArray(self.id)
        GL.glBindBuffer(GL.GL_ARRAY_BUFFER, self._buffers[0])
        GL.glBindBuffer(GL.GL_ELEMENT_ARRAY_BUFFER, self._buffers[1])
        for index, size in enumerate(sizes):
            offset = ctypes.c_void_p(4 * sum(sizes[:index]))
            GL.glEnableVertexAttribArray(index)
            GL.glVertexAttribPointer(index, size, GL.GL_FLOAT, GL.GL_FALSE, 4 * sum(sizes), offset)

    def fill(self, vertices: NDArray[np.float32], indices: NDArray[np.uint32] | None = None) -> None:
        """Leaves the array bound. Data without indices is taken to change every frame."""
        GL.glBindVertexArray(self.id)
        GL.glBindBuffer(GL.GL_ARRAY_BUFFER, self._buffers[0])
        usage = GL.GL_STREAM_DRAW if indices is None else GL.GL_STATIC_DRAW
        GL.glBufferData(GL.GL_ARRAY_BUFFER, vertices.nbytes, _address(vertices), usage)
        if indices is not None:
            GL.glBufferData(GL.GL_ELEMENT_ARRAY_BUFFER, indices.nbytes, _address(indices), usage)

    def delete(self) -> None:
        GL.glDeleteVertexArrays(1, [self.id])
        GL.glDeleteBuffers(2, self._buffers)


def new_texture(width: int, height: int, pixels: NDArray[np.uint8] | None = None) -> int:
    """An RGBA8 texture: mipmapped from RGB `pixels`, or else empty."""
    texture = _generate(GL.glGenTextures, 1)[0]
    GL.glBindTexture(GL.GL_TEXTURE_2D, texture)
    GL.glPixelStorei(GL.GL_UNPACK_ALIGNMENT, 1)
    GL.glTexImage2D(
        GL.GL_TEXTURE_2D, 0, GL.GL_RGBA8, width, height, 0, GL.GL_RGB, GL.GL_UNSIGNED_BYTE, _address(pixels)
    )
    if pixels is not None:
        GL.glGenerateMipmap(GL.GL_TEXTURE_2D)
    shrink = GL.GL_LINEAR if pixels is None else GL.GL_LINEAR_MIPMAP_LINEAR
    GL.glTexParameteri(GL.GL_TEXTURE_2D, GL.GL_TEXTURE_MIN_FILTER, shrink)
    return texture


class MatrixTable:
    """3x4 matrices in a texture, since uniforms are only sure to hold some eighty."""

    ROW = 256

    def __init__(self) -> None:
        self._texture = _generate(GL.glGenTextures, 1)[0]

    def fill(self, matrices: NDArray[Any], sampler: int) -> None:
        """On the second texture unit, for the program that is in use."""
        width, height = min(len(matrices), self.ROW), -(-len(matrices) // self.ROW)
        texels = np.zeros((width * height, 3, 4), dtype=np.float32)
        texels[: len(matrices)] = matrices
        GL.glActiveTexture(GL.GL_TEXTURE1)
        GL.glBindTexture(GL.GL_TEXTURE_2D, self._texture)
        GL.glTexImage2D(
            GL.GL_TEXTURE_2D, 0, GL.GL_RGBA32F, 3 * width, height, 0, GL.GL_RGBA, GL.GL_FLOAT, _address(texels)
        )
        for kind in (GL.GL_TEXTURE_MIN_FILTER, GL.GL_TEXTURE_MAG_FILTER):
            GL.glTexParameteri(GL.GL_TEXTURE_2D, kind, GL.GL_NEAREST)
        GL.glActiveTexture(GL.GL_TEXTURE0)
        GL.glUniform1i(sampler, 1)

    def delete(self) -> None:
        GL.glDeleteTextures(1, [self._texture])


class Framebuffer:
    """RGBA8 with depth. With one sample its colour is a texture."""

    def __init__(self, size: tuple[int, int], samples: int = 0) -> None:
        self.size, self.samples = size, samples
        if max(size) > (most := integer(GL.glGetIntegerv, GL.GL_MAX_RENDERBUFFER_SIZE)):
            raise GraphicsError(f"This graphics driver draws at most {most} pixels a side. Choose a smaller size.")
        self.id = _generate(GL.glGenFramebuffers, 1)[0]
        self.texture = 0 if samples else new_texture(*size)
        self._buffers = _generate(GL.glGenRenderbuffers, 2)
        GL.glBindFramebuffer(GL.GL_FRAMEBUFFER, self.id)
        self._attach(self._buffers[0], GL.GL_DEPTH_COMPONENT24, GL.GL_DEPTH_ATTACHMENT)
        if samples:
            self._attach(self._buffers[1], GL.GL_RGBA8, GL.GL_COLOR_ATTACHMENT0)
        else:
            GL.glFramebufferTexture2D(GL.GL_FRAMEBUFFER, GL.GL_COLOR_ATTACHMENT0, GL.GL_TEXTURE_2D, self.texture, 0)
        if GL.glCheckFramebufferStatus(GL.GL_FRAMEBUFFER) != GL.GL_FRAMEBUFFER_COMPLETE:
            self.delete()
            raise GraphicsError(f"The graphics driver cannot draw {size[0]}x{size[1]} pixels. Choose a smaller size.")

    def _attach(self, buffer: int, storage: int, attachment: int) -> None:
        GL.glBindRenderbuffer(GL.GL_RENDERBUFFER, buffer)
        GL.glRenderbufferStorageMultisample(GL.GL_RENDERBUFFER, self.samples, storage, *self.size)
        GL.glFramebufferRenderbuffer(GL.GL_FRAMEBUFFER, attachment, GL.GL_RENDERBUFFER, buffer)

    def copy_to(self, target: int, x: int = 0, y: int = 0) -> None:
        width, height = self.size
        GL.glBindFramebuffer(GL.GL_READ_FRAMEBUFFER, self.id)
        GL.glBindFramebuffer(GL.GL_DRAW_FRAMEBUFFER, target)
        GL.glBlitFramebuffer(0, 0, width, height, x, y, x + width, y + height, GL.GL_COLOR_BUFFER_BIT, GL.GL_NEAREST)

    def read(self) -> NDArray[np.uint8]:
        """(height, width, 4), top row first, premultiplied."""
        pixels = np.empty((self.size[1], self.size[0], 4), dtype=np.uint8)
        GL.glBindFramebuffer(GL.GL_READ_FRAMEBUFFER, self.id)
        GL.glReadPixels(0, 0, *self.size, GL.GL_RGBA, GL.GL_UNSIGNED_BYTE, _address(pixels))
        return pixels[::-1]

    def delete(self) -> None:
        GL.glDeleteFramebuffers(1, [self.id])
        GL.glDeleteRenderbuffers(2, self._buffers)
        GL.glDeleteTextures(1, [self.texture])


def is_software() -> bool:
    name = ctypes.string_at(GL.glGetString(GL.GL_RENDERER)).decode(errors="replace").lower()
    return any(word in name for word in ("llvmpipe", "softpipe", "software", "swiftshader", "basic render"))
