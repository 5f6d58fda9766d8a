"""Pictures and clips from frames of pixels."""

from collections.abc import Generator
from pathlib import Path
from typing import BinaryIO

import numpy as np
from numpy.typing import NDArray

from viewer import limits
from viewer.errors import InputError
from viewer.formats import files

Frame = NDArray[np.uint8]
"""(height, width, 3), or (height, width, 4) with premultiplied alpha."""
Encoder = Generator[None, Frame | None, None]
"""Is sent each frame and then None. Closing it early leaves no file."""


def _png(stream: BinaryIO, _rate: float) -> Encoder:
    from PIL import Image

    frame = yield
    assert frame is not None
    yield
    height, width, channels = frame.shape
    image = Image.frombytes("RGBa" if channels == 4 else "RGB", (width, height), frame.tobytes())
    image.convert(image.mode.upper()).save(stream, "PNG")


_ENCODERS = {".png": _png}
SUFFIXES = tuple(_ENCODERS)


def check(path: Path, size: tuple[int, int]) -> None:
    """Refuse what cannot be written, before any drawing."""
    if path.suffix.lower() not in SUFFIXES:
        raise InputError(
            f"Cannot tell what to make from the name {path.name}. End it in {' or '.join(SUFFIXES)}."
        )
    limits.PICTURE_SIDE.check(max(size))


def encoder(path: Path, rate: float) -> Encoder:
    with files.replacing(path) as stream:
        yield from _ENCODERS[path.suffix.lower()](stream, rate)
