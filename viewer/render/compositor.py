"""Draws the panels' backgrounds and the 3D views into a framebuffer, for ImGui to draw over."""

from collections.abc import Hashable
from dataclasses import dataclass, field, replace

from viewer.render import gl_objects
from viewer.render.camera import Camera, Rect
from viewer.render.gl_bindings import GL
from viewer.render.mesh_lod import LodCache
from viewer.render.painter import Painter, PixelRect, clear_region, paint_cache_key
from viewer.render.picture import Picture
from viewer.scene.mesh import Colour

_MSAA_SAMPLES = 4
_BORDER_WIDTH = 2
"""In UI units."""
_MAX_EDGE_FILTER_PIXELS = 1_500_000
"""In a window of more pixels than this, the edge filter costs more time than it is worth."""
_MULTISAMPLED = "multisampled"
"""The name of the multisampled framebuffers, which all views of one size share."""


@dataclass
class Composition:
    """What one frame shows behind the panels: a row of 3D views, and a colour around them."""

    background: Colour
    views: list[tuple[Picture, Camera]] = field(default_factory=list)
    """From left to right, all with the same top and height."""
    is_border_only: bool = False
    """Whether `background` fills only a thin border round the views, and the panels get the views' own colour.

    A software renderer fills such a frame much faster.
    """


def _pixel_rect(rect: Rect, scale: float, window_height: int) -> PixelRect:
    """Convert a rectangle in UI units from the top left to whole pixels from the bottom left."""
    left, right, top, bottom = (round(edge * scale) for edge in (rect.x, rect.right, rect.y, rect.bottom))
    return left, window_height - bottom, right - left, bottom - top


def _surrounding_rects(views: list[PixelRect], window_size: tuple[int, int], thickness: int) -> list[PixelRect]:
    """Return rectangles that cover the gaps in a row of views, and a border of `thickness` pixels round the row."""
    window_width, window_height = window_size
    _, bottom, _, height = views[0]
    view_edges = [edge for x, _, width, _ in views for edge in (x, x + width)]
    outer_left = max(view_edges[0] - thickness, 0)
    outer_right = min(view_edges[-1] + thickness, window_width)
    edges = [outer_left, *view_edges, outer_right]
    rects = [(left, bottom, right - left, height) for left, right in zip(edges[::2], edges[1::2], strict=True)]

    below = min(bottom, thickness)
    above = min(window_height - bottom - height, thickness)
    rects.append((outer_left, bottom - below, outer_right - outer_left, below))
    rects.append((outer_left, bottom + height, outer_right - outer_left, above))
    return [rect for rect in rects if min(rect[2:]) > 0]


def _fill_background(composition: Composition, regions: list[PixelRect], size: tuple[int, int], scale: float) -> None:
    """Clear the bound framebuffer: the views' `regions` to the viewport colour, and round them to the background."""
    if not regions:
        _clear_all((*composition.background, 1))
        return
    # Clearing everything at once is quickest, so that is done in the colour that most of the window has.
    first_picture, _ = composition.views[0]
    _clear_all((*first_picture.palette.viewport, 1))
    thickness = round(_BORDER_WIDTH * scale) if composition.is_border_only else max(size)
    for rect in _surrounding_rects(regions, size, thickness):
        clear_region(rect, (*composition.background, 1))


def _clear_all(colour: tuple[float, ...]) -> None:
    """Clear the whole of the bound framebuffer to an RGBA colour, and clear its depth."""
    GL.glClearColor(*colour)
    GL.glClear(GL.GL_COLOR_BUFFER_BIT | GL.GL_DEPTH_BUFFER_BIT)


class Compositor:
    """Draws each frame's views, and caches every multisampled view until its picture or camera changes."""

    def __init__(self) -> None:
        self._painter = Painter()
        self._lods = LodCache()
        self._samples = min(_MSAA_SAMPLES, gl_objects.query_integer(GL.glGetIntegerv, GL.GL_MAX_SAMPLES))
        self._framebuffers: dict[Hashable, gl_objects.Framebuffer] = {}
        self._used_this_frame: set[Hashable] = set()
        self._cache_keys: dict[gl_objects.Framebuffer, object] = {}
        """Identifies what each framebuffer holds."""
        self.staggers_multisampling = False
        """Whether a frame multisamples only the first changed view, and leaves the other views for the next frame."""
        self.has_pending_views = False
        """Whether the last frame left views to be multisampled, so that another frame is needed."""

    def _framebuffer(self, name: Hashable, size: tuple[int, int], samples: int = 0) -> gl_objects.Framebuffer:
        """Return the framebuffer with this name, size and sample count, creating it if needed, and mark it as used."""
        key = name, size, samples
        self._used_this_frame.add(key)
        if key not in self._framebuffers:
            self._framebuffers[key] = gl_objects.Framebuffer(size, samples)
        return self._framebuffers[key]

    def _paint_multisampled(
        self, picture: Picture, camera: Camera, result: gl_objects.Framebuffer, background: tuple[float, ...]
    ) -> None:
        """Paint a picture with multisampling over an RGBA background, and resolve the samples into `result`."""
        # Samples resolve only between equal formats and rectangles, so they cannot go straight to the window.
        region = (0, 0, *result.size)
        multisampled = self._framebuffer(_MULTISAMPLED, result.size, self._samples)
        GL.glBindFramebuffer(GL.GL_FRAMEBUFFER, multisampled.id)
        clear_region(region, background, depth=True)
        self._painter.paint(picture, camera, region)
        multisampled.copy_to(result.id)

    def _paint_quickly(
        self,
        picture: Picture,
        camera: Camera,
        target: int,
        region: PixelRect,
        filter_buffer: gl_objects.Framebuffer | None,
    ) -> None:
        """Paint a picture straight into a region of `target`, with no multisampling and with large meshes simplified.

        If a `filter_buffer` of the region's size is given, the solids' edges are smoothed by a cheap filter.
        """
        GL.glBindFramebuffer(GL.GL_FRAMEBUFFER, target)
        # A software renderer's threads start on what has been drawn only after a flush.
        GL.glFlush()
        solids = self._lods.simplified_solids(picture.solids)
        if solids is not picture.solids:
            picture = replace(picture, solids=solids)
        self._painter.paint(picture, camera, region, filter_buffer)

    def _delete_unused_framebuffers(self, regions: list[PixelRect]) -> None:
        """Delete the framebuffers that this frame did not use, except multisampled ones that fit one of `regions`."""
        # Multisampled buffers are slow to create, and are needed again as soon as the motion stops.
        self._used_this_frame |= {(_MULTISAMPLED, region[2:], self._samples) for region in regions}
        for key in self._framebuffers.keys() - self._used_this_frame:
            framebuffer = self._framebuffers.pop(key)
            self._cache_keys.pop(framebuffer, None)
            framebuffer.delete()
        self._used_this_frame.clear()

    def thumbnail(self, name: Hashable, cache_key: object, picture: Picture, camera: Camera, scale: float) -> int:
        """Return the id of a texture that shows the picture, bottom row first.

        The texture is kept under `name`, and redrawn only when `cache_key` changes. It is deleted after a frame in
        which it is not asked for. `scale` is pixels per UI unit.
        """
        size = max(round(camera.rect.width * scale), 1), max(round(camera.rect.height * scale), 1)
        result = self._framebuffer(name, size)
        if self._cache_keys.get(result) != cache_key:
            self._paint_multisampled(picture, camera, result, (*picture.palette.viewport, 1))
            self._cache_keys[result] = cache_key
        return result.texture

    def draw(
        self,
        composition: Composition,
        target: int,
        size: tuple[int, int],
        scale: float,
        *,
        multisample: bool,
        transparent: bool = False,
    ) -> None:
        """Draw the background and the views into the framebuffer `target`, and leave that bound.

        `size` is in pixels, and `scale` is pixels per UI unit. Without `multisample`, solids get a cheap edge filter.
        With `staggers_multisampling`, some views may be multisampled only in the next frame.
        """
        GL.glBindFramebuffer(GL.GL_FRAMEBUFFER, target)
        width, height = size
        regions = [_pixel_rect(camera.rect, scale, height) for _, camera in composition.views]
        if transparent:
            _clear_all((0, 0, 0, 0))
        else:
            _fill_background(composition, regions, size, scale)

        filters_edges = width * height < _MAX_EDGE_FILTER_PIXELS
        refreshes_all_views = self.has_pending_views or not self.staggers_multisampling
        may_refresh = True
        self.has_pending_views = False
        for index, ((picture, camera), region) in enumerate(zip(composition.views, regions, strict=True)):
            if min(region[2:]) < 1:
                continue
            view_buffer = self._framebuffer(index, region[2:])
            if multisample and self._samples > 1:
                background = (0, 0, 0, 0) if transparent else (*picture.palette.viewport, 1)
                cache_key = paint_cache_key(picture, camera), background
                if may_refresh and self._cache_keys.get(view_buffer) != cache_key:
                    self._paint_multisampled(picture, camera, view_buffer, background)
                    self._cache_keys[view_buffer] = cache_key
                    may_refresh = refreshes_all_views
                if self._cache_keys.get(view_buffer) == cache_key:
                    view_buffer.copy_to(target, *region[:2])
                    continue
                self.has_pending_views = True
            # The edge filter overwrites the cached view.
            self._cache_keys.pop(view_buffer, None)
            self._paint_quickly(picture, camera, target, region, view_buffer if filters_edges else None)
        GL.glBindFramebuffer(GL.GL_FRAMEBUFFER, target)
        self._delete_unused_framebuffers(regions)

    def delete(self) -> None:
        """Free the painter's OpenGL objects and all the framebuffers."""
        self._painter.delete()
        for framebuffer in self._framebuffers.values():
            framebuffer.delete()
