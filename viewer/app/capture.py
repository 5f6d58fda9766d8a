"""Pictures of the program at any size, drawn off screen."""

import numpy as np
from numpy.typing import NDArray

from viewer.app.screen import Screen
from viewer.render import gl
from viewer.state.lab import Lab
from viewer.ui.context import Mode

_MOST_SETTLING = 10
"""Frames for the panels to measure what is new and fit it."""


class Capture:
    """It draws into its own RGBA8 framebuffer: a headless window's may have only 16-bit colour."""

    def __init__(self, lab: Lab, size: tuple[int, int], mode: Mode = Mode.VIEWS, transparent: bool = False) -> None:
        self.size, self.transparent = size, transparent
        self._target = gl.Framebuffer(size)
        self.screen = Screen(lab, mode)
        self._settled = False

    def draw(self, played: float = 0.0, smooth: bool = True) -> None:
        composition = self.screen.compose(self.size, played=played)
        self.screen.paint(composition, self._target.id, self.size, smooth, self.transparent)

    def picture(self, smooth: bool = True, settle: bool = False) -> NDArray[np.uint8]:
        """(height, width, 4) if transparent, and otherwise (height, width, 3)."""
        for frame in range(_MOST_SETTLING if settle or not self._settled else 0):
            self.draw(smooth=False)
            if frame and not self.screen.ui.busy:
                break
        self._settled = True
        self.draw(smooth=smooth)
        pixels = self._target.read()
        return np.ascontiguousarray(pixels if self.transparent else pixels[..., :3])

    def close(self) -> None:
        self.screen.close()
        self._target.delete()
