"""PyOpenGL's raw C bindings for OpenGL 3.3, gathered in the one namespace `GL`.

Importing `OpenGL.GL` would also wrap every function up to version 4.6, which takes a fifth of the start-up time.
"""

from types import SimpleNamespace
from typing import Any

from OpenGL.raw.GL.VERSION import GL_1_0, GL_1_1, GL_1_3, GL_1_4, GL_1_5, GL_2_0, GL_3_0, GL_3_2


def _functions_and_constants() -> dict[str, Any]:
    """Return the gl... functions and GL_... constants of the OpenGL versions in use, by name."""
    bindings = {}
    for version in (GL_1_0, GL_1_1, GL_1_3, GL_1_4, GL_1_5, GL_2_0, GL_3_0, GL_3_2):
        for name, value in vars(version).items():
            if name.startswith(("gl", "GL_")):
                bindings[name] = value
    return bindings


GL: Any = SimpleNamespace(**_functions_and_constants())
