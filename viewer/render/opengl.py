"""PyOpenGL's plain C bindings for OpenGL 3.3.

`OpenGL.GL` would also wrap every function up to version 4.6, which is a fifth of the time to start.
"""

from types import SimpleNamespace
from typing import Any

from OpenGL.raw.GL.VERSION import GL_1_0, GL_1_1, GL_1_3, GL_1_4, GL_1_5, GL_2_0, GL_3_0, GL_3_2

GL: Any = SimpleNamespace(
    **{
        name: value
        for version in (GL_1_0, GL_1_1, GL_1_3, GL_1_4, GL_1_5, GL_2_0, GL_3_0, GL_3_2)
        for name, value in vars(version).items()
        if name.startswith(("gl", "GL_"))
    }
)
