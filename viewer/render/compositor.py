"""Puts the panels' backgrounds and the 3D views into a framebuffer, for ImGui to draw over."""

from collections.abc import Hashable
from dataclasses import dataclass, field, replace

from viewer.render import gl
from viewer.render.camera import Camera, Rect
from viewer.render.lightening import Lightener
from viewer.render.opengl import GL
from viewer.render.painter import Painter, Pixels, clear, painted
from viewer.render.picture import Picture
from viewer.scene.mesh import Colour

_SAMPLES = 4
_RULE = 2
_MOST_SOFTENED = 1_500_000
"""On a screen of more pixels than this, softening moving edges costs more than it shows."""


@dataclass
class Composition:
    background: Colour
    views: list[tuple[Picture, Camera]] = field(default_factory=list)
    is_ruled: bool = False
    """Whether the panels share the views' ground, with a rule between. A software renderer fills that far quicker."""


def _pixels(rect: Rect, scale: float, height: int) -> Pixels:
    left, right, top, bottom = (round(edge * scale) for edge in (rect.x, rect.right, rect.y, rect.bottom))
    return left, height - bottom, right - left, bottom - top


def _around(views: list[Pixels], size: tuple[int, int], reach: int) -> list[Pixels]:
    """The rest of the window within `reach` of views that stand in a row: beside, above and below them."""
    low, height = views[0][1], views[0][3]
    edges = [edge for x, _, width, _ in views for edge in (x, x + width)]
    first, last = max(edges[0] - reach, 0), min(edges[-1] + reach, size[0])
    edges = [first, *edges, last]
    beside = [(left, low, right - left, height) for left, right in zip(edges[::2], edges[1::2], strict=True)]
    below, above = min(low, reach), min(size[1] - low - height, reach)
    rest = [*beside, (first, low - below, last - first, below), (first, low + height, last - first, above)]
    return [part for part in rest if min(part[2:]) > 0]


class Compositor:
    def __init__(self) -> None:
        self._painter, self._lightener = Painter(), Lightener()
        self._samples = min(_SAMPLES, gl.integer(GL.glGetIntegerv, GL.GL_MAX_SAMPLES))
        self._buffers: dict[Hashable, gl.Framebuffer] = {}
        self._used: set[Hashable] = set()
        self._contents: dict[gl.Framebuffer, object] = {}
        self.is_gradual = False
        """Whether a frame multisamples only one view anew, and leaves any others `is_unfinished` for the next."""
        self.is_unfinished = False

    def _buffer(self, name: Hashable, size: tuple[int, int], samples: int = 0) -> gl.Framebuffer:
        self._used.add(key := (name, size, samples))
        if key not in self._buffers:
            self._buffers[key] = gl.Framebuffer(size, samples)
        return self._buffers[key]

    def _smoothly(
        self, picture: Picture, camera: Camera, result: gl.Framebuffer, background: tuple[float, ...]
    ) -> None:
        # Samples resolve only between equal formats and rectangles, which the window's own may not be.
        region = (0, 0, *result.size)
        multisampled = self._buffer("samples", result.size, self._samples)
        GL.glBindFramebuffer(GL.GL_FRAMEBUFFER, multisampled.id)
        clear(region, background, depth=True)
        self._painter.paint(picture, camera, region)
        multisampled.copy_to(result.id)

    def thumbnail(self, name: Hashable, content: object, picture: Picture, camera: Camera, scale: float) -> int:
        """A texture of the picture, bottom row first, drawn again only when `content` changes."""
        size = max(round(camera.rect.width * scale), 1), max(round(camera.rect.height * scale), 1)
        result = self._buffer(name, size)
        if self._contents.get(result) != content:
            self._smoothly(picture, camera, result, (*picture.palette.stage, 1))
            self._contents[result] = content
        return result.texture

    def draw(
        self,
        composition: Composition,
        target: int,
        size: tuple[int, int],
        scale: float,
        smooth: bool,
        transparent: bool = False,
    ) -> None:
        """Leaves `target` bound. Unless `smooth`, solids get a cheap filter in place of multisampling."""
        GL.glBindFramebuffer(GL.GL_FRAMEBUFFER, target)
        regions = [_pixels(camera.rect, scale, size[1]) for _, camera in composition.views]
        # Clearing everything at once is quickest, so it is done in the colour that most of the window has.
        stage = composition.views[0][0].palette.stage if regions else composition.background
        GL.glClearColor(*((0, 0, 0, 0) if transparent else (*stage, 1)))
        GL.glClear(GL.GL_COLOR_BUFFER_BIT | GL.GL_DEPTH_BUFFER_BIT)
        reach = round(_RULE * scale) if composition.is_ruled else max(size)
        for rest in _around(regions, size, reach) if regions and not transparent else ():
            clear(rest, (*composition.background, 1))
        may_draw, draws_all, self.is_unfinished = True, self.is_unfinished or not self.is_gradual, False
        for place, ((picture, camera), region) in enumerate(zip(composition.views, regions, strict=True)):
            if min(region[2:]) < 1:
                continue
            scratch, is_smooth = self._buffer(place, region[2:]), smooth and self._samples > 1
            if is_smooth:
                background = (0, 0, 0, 0) if transparent else (*picture.palette.stage, 1)
                content = painted(picture, camera), background
                if may_draw and self._contents.get(scratch) != content:
                    self._smoothly(picture, camera, scratch, background)
                    self._contents[scratch], may_draw = content, draws_all
                is_smooth = self._contents.get(scratch) == content
                self.is_unfinished |= not is_smooth
            if is_smooth:
                scratch.copy_to(target, *region[:2])
            else:
                self._contents.pop(scratch, None)
                GL.glBindFramebuffer(GL.GL_FRAMEBUFFER, target)
                # A software renderer's threads start on what has been drawn only when told to.
                GL.glFlush()
                solids = self._lightener.lightened(picture.solids)
                light = picture if solids is picture.solids else replace(picture, solids=solids)
                self._painter.paint(light, camera, region, scratch if size[0] * size[1] < _MOST_SOFTENED else None)
        GL.glBindFramebuffer(GL.GL_FRAMEBUFFER, target)
        # The multisampled buffers are slow to make, and rest comes again soon.
        sizes = {region[2:] for region in regions}
        self._used |= {("samples", size, self._samples) for size in sizes}
        for key in self._buffers.keys() - self._used:
            self._contents.pop(self._buffers[key], None)
            self._buffers.pop(key).delete()
        self._used.clear()

    def delete(self) -> None:
        self._painter.delete()
        for buffer in self._buffers.values():
            buffer.delete()
