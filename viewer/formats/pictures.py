"""Encodes frames of pixels as PNG, GIF, MP4 or WebP."""

import io
from collections.abc import Callable, Generator
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np
from numpy.typing import NDArray

from viewer import limits
from viewer.errors import InputError
from viewer.formats import files
from viewer.notices import Notice

Frame = NDArray[np.uint8]
"""(height, width, 3), or (height, width, 4) with premultiplied alpha."""
Encoder = Generator[None, Frame | None, None]
"""A generator that is sent each frame, and then None to finish the file. Closing it early leaves no file."""

FRAME_RATE_RANGE = (0.1, 240.0)
"""The lowest and highest frames a second of a clip."""
_DEFAULT_FPS = 30.0
_DEFAULT_GIF_FPS = 25.0
"""A GIF's frame times are whole hundredths of a second, which suits 25 frames a second and not 30."""
_MAX_GIF_FPS = 50
_GIF_PALETTE_SIZE = 256
_GIF_TRANSPARENT_INDEX = _GIF_PALETTE_SIZE - 1
"""The last entry of the palette marks pixels that have not changed. The entries before it are colours."""
_GIF_KEEP_PREVIOUS_FRAME = 1
_GIF_TRAILER = b";"
_BT709 = 1
"""FFmpeg's code for the BT.709 colour space, primaries and transfer curve."""
_MAX_FPS_DENOMINATOR = 1001
"""Large enough for NTSC rates such as 30000/1001."""
_WEBP_LAST_FRAME_MILLISECONDS = 1200


@dataclass(frozen=True)
class RenderRequest:
    """A request to render a picture or a clip to a file.

    Creating one raises `InputError` if the request cannot be written, so that nothing is drawn in vain.
    """

    path: Path
    size: tuple[int, int]
    """The width and height, in pixels."""
    rate: float
    """Frames a second, for a clip."""
    whole_window: bool = False
    """Whether the panels are drawn as well as the views."""
    transparent: bool = False
    start: float | None = None
    """The first time to draw, in seconds, or None for the start of the motion."""
    end: float | None = None
    """The last time to draw, or None for the end of the motion."""

    def __post_init__(self) -> None:
        if self.suffix not in _ENCODERS:
            raise InputError(
                "bad-picture-suffix",
                "Cannot tell which format to write from the file name {name}. "
                "End the name with one of {suffixes:listed}.",
                name=self.path.name,
                suffixes=tuple(_ENCODERS),
            )
        limits.PICTURE_SIDE.check(max(self.size))
        if self.transparent and self.is_clip:
            raise InputError("transparent-clip", "Only a .png file can have a transparent background.")
        if self.suffix == ".gif" and self.rate > _MAX_GIF_FPS:
            raise InputError(
                "gif-too-fast",
                "A GIF of over {max_rate} frames a second plays too slowly. Use a lower frame rate, or an .mp4 file.",
                max_rate=_MAX_GIF_FPS,
            )

    @property
    def suffix(self) -> str:
        """The file's suffix in lower case, such as ".png"."""
        return self.path.suffix.lower()

    @property
    def is_clip(self) -> bool:
        """Whether the file is an animation rather than a still picture."""
        return self.suffix != ".png"

    @property
    def has_odd_size(self) -> bool:
        """Whether the width or the height is an odd number of pixels."""
        return any(side % 2 for side in self.size)

    @property
    def notices(self) -> list[Notice]:
        """Warnings that the requested file may not play everywhere."""
        if self.suffix != ".mp4" or not self.has_odd_size:
            return []
        notice = Notice(
            "odd-video-size",
            "The video's width or height is an odd number, so it is saved with 4:4:4 colour, which some players and "
            "slide programs cannot show. To avoid this, use even numbers.",
        )
        return [notice]


def default_frame_rate(suffix: str) -> float:
    """Return the default frames a second for a clip with this file suffix."""
    return _DEFAULT_GIF_FPS if suffix.lower() == ".gif" else _DEFAULT_FPS


def _png_encoder(stream: BinaryIO, request: RenderRequest) -> Encoder:
    """Write the frame that this generator is sent to `stream` as a PNG."""
    from PIL import Image

    # Pillow's "RGBa" has premultiplied alpha, and PNG's "RGBA" does not.
    frame_mode, png_mode = ("RGBa", "RGBA") if request.transparent else ("RGB", "RGB")
    while True:
        frame = yield
        if frame is None:
            return
        Image.frombytes(frame_mode, request.size, frame.tobytes()).convert(png_mode).save(stream, "PNG")


def _gif_frame_milliseconds(index: int, rate: float) -> int:
    """Return the duration of a GIF's frame, rounded to hundredths of a second so that the errors do not add up."""
    return 10 * (round(100 * (index + 1) / rate) - round(100 * index / rate))


def _gif_encoder(stream: BinaryIO, request: RenderRequest) -> Encoder:
    """Write the frames that this generator is sent to `stream` as a looping GIF, each as soon as it arrives.

    A frame holds only the pixels that changed, so that still parts never flicker.
    """
    from PIL import GifImagePlugin, Image

    header, _ = GifImagePlugin.getheader(Image.new("P", request.size), info={"loop": 0})
    stream.writelines(header)
    colour_count = _GIF_PALETTE_SIZE - 1
    previous = None
    index = 0
    while True:
        frame = yield
        if frame is None:
            break
        image = Image.fromarray(frame).quantize(colour_count, Image.Quantize.MEDIANCUT, dither=Image.Dither.NONE)
        palette = (image.getpalette() or [])[: 3 * colour_count]
        image.putpalette(palette + [0] * (3 * _GIF_PALETTE_SIZE - len(palette)))
        options: dict[str, Any] = {
            "duration": _gif_frame_milliseconds(index, request.rate),
            "disposal": _GIF_KEEP_PREVIOUS_FRAME,
            "include_color_table": True,
        }
        if previous is not None:
            image.paste(_GIF_TRANSPARENT_INDEX, mask=Image.fromarray((frame == previous).all(axis=2)))
            options["transparency"] = _GIF_TRANSPARENT_INDEX
        stream.writelines(GifImagePlugin.getdata(image, **options))
        previous = frame
        index += 1
    stream.write(_GIF_TRAILER)


def _mp4_encoder(stream: BinaryIO, request: RenderRequest) -> Encoder:
    """Write the frames that this generator is sent to `stream` as an H.264 video."""
    import av

    rate = Fraction(request.rate).limit_denominator(_MAX_FPS_DENOMINATOR)
    pixel_format = "yuv444p" if request.has_odd_size else "yuv420p"
    try:
        with av.open(stream, "w", format="mp4") as container:
            video = container.add_stream("libx264", rate, {"crf": "18", "preset": "fast"})
            context = video.codec_context
            context.width, context.height = request.size
            context.pix_fmt = pixel_format
            context.colorspace = context.color_primaries = context.color_trc = _BT709
            while True:
                frame = yield
                if frame is None:
                    break
                video_frame = av.VideoFrame.from_ndarray(frame, "rgb24").reformat(
                    format=pixel_format, dst_colorspace="ITU709", dst_color_range="MPEG"
                )
                container.mux(video.encode(video_frame))
            container.mux(video.encode())
    except av.FFmpegError as error:
        raise InputError(
            "video-encoding-failed",
            "Could not encode the video {name}: {reason}. No file was changed.",
            name=request.path.name,
            reason=str(error),
        ) from error


_ENCODERS: dict[str, Callable[[BinaryIO, RenderRequest], Encoder]] = {
    ".png": _png_encoder,
    ".gif": _gif_encoder,
    ".mp4": _mp4_encoder,
}


def file_encoder(request: RenderRequest) -> Encoder:
    """Return a generator that writes the frames sent to it to the requested file. Sending None finishes the file."""
    with files.open_for_atomic_write(request.path) as stream:
        yield from _ENCODERS[request.suffix](stream, request)


def encode_webp(frames: list[Frame], rate: float = 1.0, quality: int = 85) -> bytes:
    """Encode one frame as a WebP picture, or several as a clip that pauses on its last frame and then loops."""
    from PIL import Image

    first, *rest = map(Image.fromarray, frames)
    milliseconds = [round(1000 / rate)] * len(rest) + [_WEBP_LAST_FRAME_MILLISECONDS]
    output = io.BytesIO()
    first.save(
        output, "WEBP", save_all=bool(rest), append_images=rest, duration=milliseconds, quality=quality, method=3
    )
    return output.getvalue()
