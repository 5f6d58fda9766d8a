"""Reading and writing files, with the system's faults turned into sentences."""

import codecs
import contextlib
import hashlib
import io
import os
import shutil
import stat
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path, PureWindowsPath
from typing import BinaryIO, cast

from viewer import limits
from viewer.errors import InputError
from viewer.notices import quoted

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CONTROLS = bytes(set(range(32)) - set(b"\t\n\r\f"))
SNIFFED = 1 << 16


def _reason(error: Exception) -> str:
    return (getattr(error, "strerror", None) or str(error)).rstrip(".").lower()


@contextlib.contextmanager
def reading(path: Path, limit: limits.Limit = limits.FILE_BYTES) -> Iterator[BinaryIO]:
    """An ordinary file within the size limit. A device or a pipe could block or never end."""
    try:
        info = path.stat()
    except (OSError, ValueError) as error:
        raise InputError(f"Cannot open {path}: {_reason(error)}. Check the name and the folder.") from error
    if not stat.S_ISREG(info.st_mode):
        kind = "a folder" if stat.S_ISDIR(info.st_mode) else "not an ordinary file"
        raise InputError(f"Cannot open {path}: it is {kind}. Choose a file.")
    limit.check(info.st_size)
    try:
        with path.open("rb") as stream:
            yield stream
    except OSError as error:
        raise InputError(f"Cannot read {path}: {_reason(error)}.") from error


def read_bytes(path: Path, limit: limits.Limit = limits.FILE_BYTES) -> bytes:
    with reading(path, limit) as stream:
        return stream.read()


def encoding_of(head: bytes) -> str | None:
    """The encoding of a file that starts with `head`, or None if it is not text."""
    for mark, name in _MARKS:
        if head.startswith(mark):
            return name
    head = head.rstrip(b"\0\x1a")
    if len(head) - len(head.translate(None, _CONTROLS)) > 1 + len(head) // 50:
        even, odd = head[0::2].count(0), head[1::2].count(0)
        if max(even, odd) < 0.35 * len(head) or min(even, odd) > 0.05 * len(head):
            return None
        return "utf-16-be" if even > odd else "utf-16-le"
    try:
        codecs.getincrementaldecoder("utf-8")().decode(head)
    except UnicodeDecodeError:
        return _legacy_encoding(head)
    return "utf-8"


def _legacy_encoding(head: bytes) -> str:
    # A few bytes for ° or µ among digits are too little for statistics, and nearly always Western.
    foreign = b"\n".join(line for line in head.splitlines() if not line.isascii())
    if not any(a > 127 and b > 127 for a, b in pairwise(foreign)):
        return "cp1252"
    from charset_normalizer import from_bytes

    guess = from_bytes(foreign, cp_exclusion=["utf_16_le", "utf_16_be", "utf_16", "utf_32"]).best()
    return guess.encoding if guess else "cp1252"


def read_text(path: Path, limit: limits.Limit = limits.FILE_BYTES) -> str:
    return decoded(read_bytes(path, limit))


def decoded(data: bytes) -> str:
    """The text in any common encoding, with every kind of line end made a newline."""
    text = data.decode(encoding_of(data[:SNIFFED]) or "utf-8", errors="replace")
    return text.replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text


@contextlib.contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    """Write a new file beside `path`, which takes its place only once it is whole and on the disk."""
    target = Path(os.path.realpath(path))
    partial = target.parent / f".{os.urandom(6).hex()}.part"
    try:
        if target.exists() and not (target.is_file() and os.access(target, os.W_OK)):
            raise InputError(f"Cannot write {path}: it is read-only or not a file. Choose another name.")
        with partial.open("x+b") as stream:
            yield stream
            stream.flush()
            os.fsync(stream.fileno())
        if target.exists():
            shutil.copymode(target, partial)
        partial.replace(target)
    except OSError as error:
        raise InputError(f"Cannot write {path}: {_reason(error)}. Nothing was changed.") from error
    finally:
        with contextlib.suppress(OSError):
            partial.unlink()


def write_bytes(path: Path, data: bytes) -> None:
    with replacing(path) as stream:
        stream.write(data)


def linked(folder: Path, link: str) -> Path:
    """The file that another file names. It must lie in or below that file's folder: never a URL, nor a way out."""
    name = link.strip().replace("\\", "/")
    if not PureWindowsPath(name).anchor and ":" not in name and "\0" not in name:
        inside, path = Path(os.path.realpath(folder)), Path(os.path.realpath(folder / name))
        if path.is_relative_to(inside):
            return path
    raise InputError(f"It links to {quoted(link, 80)}, but only relative paths within its own folder are read.")


def naming(path: Path, error: InputError) -> InputError:
    """The same error, with the file's name in its message."""
    if f" {path}:" not in str(error):
        error.notice = error.notice.about_file(path.name)
    return error


def stamp_of(path: Path) -> tuple[int, int] | None:
    """Changes whenever the file does."""
    try:
        info = path.stat()
    except OSError:
        return None
    return info.st_mtime_ns, info.st_size


def sha256_of(path: Path) -> str:
    with reading(path) as stream:
        return hashlib.file_digest(cast(io.BufferedReader, stream), "sha256").hexdigest()
