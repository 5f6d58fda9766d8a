"""Screenshots of the program at any size, drawn off screen."""

import numpy as np
from numpy.typing import NDArray

from viewer.app.screen import Screen
from viewer.render import gl_objects
from viewer.state.lab import Lab
from viewer.ui.context import Mode

_MAX_LAYOUT_FRAMES = 10
"""The most frames that the panels get to measure new content and fit it."""


class Capture:
    """A copy of the user interface that draws off screen, and whose pixels can be read.

    It has its own RGBA8 framebuffer, since a headless window's may have only 16-bit colour.
    """

    def __init__(
        self, lab: Lab, size: tuple[int, int], mode: Mode = Mode.VIEWS_ONLY, transparent: bool = False
    ) -> None:
        self.size = size
        self.transparent = transparent
        self._target = gl_objects.Framebuffer(size)
        self.screen = Screen(lab, mode)
        self._is_laid_out = False

    def draw(self, advance_seconds: float = 0.0, multisample: bool = True) -> None:
        """Advance animations by the given number of seconds and draw one frame, by default with multisampling."""
        composition = self.screen.compose(self.size, advance_seconds=advance_seconds)
        self.screen.paint(
            composition, self._target.id, self.size, multisample=multisample, transparent=self.transparent
        )

    def _settle_layout(self) -> None:
        """Draw two to ten quick frames, stopping once the panels' layout no longer changes."""
        for frame in range(_MAX_LAYOUT_FRAMES):
            self.draw(multisample=False)
            if frame > 0 and not self.screen.ui.needs_redraw:
                break
        self._is_laid_out = True

    def screenshot(self, multisample: bool = True, settle: bool = False) -> NDArray[np.uint8]:
        """Draw a frame and return its pixels: (height, width, 4) if transparent, and otherwise (height, width, 3).

        On the first call, or with `settle`, extra frames are drawn first so that the panels' layout is final.
        """
        if settle or not self._is_laid_out:
            self._settle_layout()
        self.draw(multisample=multisample)
        pixels = self._target.read_pixels()
        return np.ascontiguousarray(pixels if self.transparent else pixels[..., :3])

    def close(self) -> None:
        """Free the ImGui context and the framebuffer."""
        self.screen.close()
        self._target.delete()
