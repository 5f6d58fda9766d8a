"""The peer for start-up: an empty pyglet window with one line of ImGui text.

With the argument "bundled" it is drawn by imgui-bundle's own pyglet backend, which uses PyOpenGL; otherwise
by ImGui's native one, with no input at all, which is the least that a window can do.
"""

import json
import os
import sys
import time

import pyglet
from imgui_bundle import imgui

pyglet.options.shadow_window = False
config = pyglet.gl.Config(major_version=3, minor_version=3, forward_compatible=True, double_buffer=True, depth_size=24)
window = pyglet.window.Window(1280, 720, config=config)
imgui.create_context()
imgui.get_io().set_ini_filename("")
imgui.get_io().display_size = (1280, 720)
if sys.argv[1] == "bundled":
    from imgui_bundle.python_backends import pyglet_backend

    render = pyglet_backend.create_renderer(window).render
else:
    imgui.backends.opengl3_init("#version 330 core")
    imgui.backends.opengl3_new_frame()
    render = imgui.backends.opengl3_render_draw_data
imgui.new_frame()
imgui.get_foreground_draw_list().add_text((20, 20), 0xFFFFFFFF, "Hello")
imgui.render()
window.clear()
render(imgui.get_draw_data())
window.flip()
print(json.dumps({"seconds": time.time() - float(os.environ["STARTED"])}), flush=True)
os._exit(0)
