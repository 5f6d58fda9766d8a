"""Pictures and clips from frames of pixels."""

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

Frame = NDArray[np.uint8]
"""(height, width, 3), or (height, width, 4) with premultiplied alpha."""
Encoder = Generator[None, Frame | None, None]
"""Is sent each frame and then None. Closing it early leaves no file."""

RATE_RANGE = (0.1, 240.0)
_FASTEST_GIF = 50
_UNCHANGED = 255
_BT709 = 1


@dataclass(frozen=True)
class Shot:
    """A picture or a clip to be made. Creating one refuses what cannot be written, before any drawing."""

    path: Path
    size: tuple[int, int]
    rate: float
    whole_window: bool = False
    transparent: bool = False
    start: float | None = None
    end: float | None = None

    def __post_init__(self) -> None:
        if self.suffix not in _ENCODERS:
            raise InputError(
                f"Cannot tell what to make from the name {self.path.name}. End it in {', '.join(_ENCODERS)}."
            )
        limits.PICTURE_SIDE.check(max(self.size))
        if self.transparent and self.is_clip:
            raise InputError("Only a .png can be transparent.")
        if self.suffix == ".gif" and self.rate > _FASTEST_GIF:
            raise InputError(f"Players slow down a GIF of over {_FASTEST_GIF} frames a second. Use fewer, or an .mp4.")

    @property
    def suffix(self) -> str:
        return self.path.suffix.lower()

    @property
    def is_clip(self) -> bool:
        return self.suffix != ".png"

    @property
    def is_odd(self) -> bool:
        return bool(self.size[0] % 2 or self.size[1] % 2)

    @property
    def notices(self) -> list[str]:
        odd = "An odd width or height needs 4:4:4 colour, which some players and slide programs cannot show."
        return [odd] if self.suffix == ".mp4" and self.is_odd else []


def usual_rate(suffix: str) -> float:
    """A GIF counts in hundredths of a second, which 25 divides."""
    return 25.0 if suffix.lower() == ".gif" else 30.0


def _png(stream: BinaryIO, shot: Shot) -> Encoder:
    from PIL import Image

    while (frame := (yield)) is not None:
        image = Image.frombytes("RGBa" if shot.transparent else "RGB", shot.size, frame.tobytes())
        image.convert(image.mode.upper()).save(stream, "PNG")


def _gif(stream: BinaryIO, shot: Shot) -> Encoder:
    """Written as it goes, each frame holding only the pixels that changed, so still parts never flicker."""
    from PIL import GifImagePlugin, Image

    stream.writelines(GifImagePlugin.getheader(Image.new("P", shot.size), info={"loop": 0})[0])
    previous, count = None, 0
    while (frame := (yield)) is not None:
        image = Image.fromarray(frame).quantize(_UNCHANGED, Image.Quantize.MEDIANCUT, dither=Image.Dither.NONE)
        palette = (image.getpalette() or [])[: 3 * _UNCHANGED]
        image.putpalette(palette + [0] * (768 - len(palette)))
        if previous is not None:
            image.paste(_UNCHANGED, mask=Image.fromarray((frame == previous).all(axis=2)))
        duration = 10 * (round(100 * (count + 1) / shot.rate) - round(100 * count / shot.rate))
        masked: dict[str, Any] = {"transparency": _UNCHANGED} if count else {}
        stream.writelines(
            GifImagePlugin.getdata(image, duration=duration, disposal=1, include_color_table=True, **masked)
        )
        previous, count = frame, count + 1
    stream.write(b";")


def _mp4(stream: BinaryIO, shot: Shot) -> Encoder:
    import av

    try:
        with av.open(stream, "w", format="mp4") as container:
            video = container.add_stream(
                "libx264", Fraction(shot.rate).limit_denominator(1001), {"crf": "18", "preset": "fast"}
            )
            context = video.codec_context
            context.width, context.height = shot.size
            context.pix_fmt = layout = "yuv444p" if shot.is_odd else "yuv420p"
            context.colorspace = context.color_primaries = context.color_trc = _BT709
            while (frame := (yield)) is not None:
                picture = av.VideoFrame.from_ndarray(frame, "rgb24").reformat(
                    format=layout, dst_colorspace="ITU709", dst_color_range="MPEG"
                )
                container.mux(video.encode(picture))
            container.mux(video.encode())
    except av.FFmpegError as error:
        raise InputError(f"Could not encode {shot.path.name}: {error}. Nothing was changed.") from error


_ENCODERS: dict[str, Callable[[BinaryIO, Shot], Encoder]] = {".png": _png, ".gif": _gif, ".mp4": _mp4}


def encoder(shot: Shot) -> Encoder:
    with files.replacing(shot.path) as stream:
        yield from _ENCODERS[shot.suffix](stream, shot)


def webp(frames: list[Frame], rate: float = 1.0, quality: int = 85) -> bytes:
    """One picture, or a clip that rests on its last frame and then loops."""
    from PIL import Image

    first, *rest = map(Image.fromarray, frames)
    durations = [round(1000 / rate)] * len(rest) + [1200]
    first.save(
        data := io.BytesIO(),
        "WEBP",
        save_all=bool(rest),
        append_images=rest,
        duration=durations,
        quality=quality,
        method=3,
    )
    return data.getvalue()
