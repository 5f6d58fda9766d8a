"""The window's panels, drawn with Dear ImGui. They read the state and queue edits, and contain no maths.

Positions and sizes are in UI units: logical pixels, which `Ui.scale` converts to framebuffer pixels.
"""
