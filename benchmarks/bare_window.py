"""The peer for start-up: an empty pyglet window with one line of ImGui text."""

import json
import os
import time

import pyglet
from imgui_bundle import imgui

pyglet.options.shadow_window = False
config = pyglet.gl.Config(
    major_version=3, minor_version=3, forward_compatible=True, double_buffer=True, depth_size=24
)
window = pyglet.window.Window(1280, 720, config=config)
imgui.create_context()
imgui.get_io().set_ini_filename("")
imgui.get_io().display_size = (1280, 720)
imgui.backends.opengl3_init("#version 330 core")
imgui.backends.opengl3_new_frame()
imgui.new_frame()
imgui.get_foreground_draw_list().add_text((20, 20), 0xFFFFFFFF, "Hello")
imgui.render()
window.clear()
imgui.backends.opengl3_render_draw_data(imgui.get_draw_data())
window.flip()
print(json.dumps({"seconds": time.time() - float(os.environ["STARTED"])}), flush=True)
os._exit(0)
