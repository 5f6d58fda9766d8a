"""Reads and writes files, turning the operating system's errors into `InputError`s."""

import codecs
import contextlib
import hashlib
import io
import os
import shutil
import stat
from collections.abc import Iterable, Iterator
from contextvars import ContextVar
from itertools import pairwise
from pathlib import Path, PureWindowsPath
from typing import BinaryIO, cast

from viewer import limits
from viewer.errors import InputError

Stamp = tuple[int, int]
"""A file's modification time in nanoseconds, and its size. Together they show cheaply that it has not changed."""

SNIFF_BYTES = 1 << 16
"""How many bytes at the start of a file are examined to tell its format and its encoding."""

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CONTROL_BYTES = bytes(set(range(32)) - set(b"\t\n\r\f"))
_TEXT_BYTES_PER_CONTROL_BYTE = 50
"""Text in an 8-bit encoding may have one stray control byte for each so many bytes, and one more."""
_MIN_UTF16_HIGH_ZERO_FRACTION = 0.35
_MAX_UTF16_LOW_ZERO_FRACTION = 0.05
_MAX_ASCII = 127
_WESTERN_ENCODING = "cp1252"


_read_logs: ContextVar[tuple[dict[Path, Stamp], ...]] = ContextVar("read logs", default=())
_protected_files: ContextVar[Iterable[Path]] = ContextVar("protected files", default=())


@contextlib.contextmanager
def logging_reads() -> Iterator[dict[Path, Stamp]]:
    """Collect every file that this thread opens for reading in the block: its absolute path, and its stamp then."""
    log: dict[Path, Stamp] = {}
    token = _read_logs.set((*_read_logs.get(), log))
    try:
        yield log
    finally:
        _read_logs.reset(token)


@contextlib.contextmanager
def not_logging_reads() -> Iterator[None]:
    """Leave the files that are read in this block out of every log, because they are not inputs."""
    token = _read_logs.set(())
    try:
        yield
    finally:
        _read_logs.reset(token)


@contextlib.contextmanager
def protecting_inputs() -> Iterator[None]:
    """Within this block, refuse to write over any file that has been read in it."""
    with logging_reads() as inputs:
        token = _protected_files.set(inputs)
        try:
            yield
        finally:
            _protected_files.reset(token)


def is_same_file(first: Path, second: Path) -> bool:
    """Whether both paths exist and lead to one file, even through links or in another letter case."""
    try:
        return first.samefile(second)
    except (OSError, ValueError):
        return False


def refuse_to_overwrite(path: Path, inputs: Iterable[Path]) -> None:
    """Raise `InputError` if writing `path` would replace one of `inputs`."""
    if any(is_same_file(path, input_path) for input_path in inputs):
        raise InputError(
            "output-is-input",
            "{name} is a file being read, and overwriting it would lose the original. Choose another name.",
            name=path.name,
        )


def _system_reason(error: Exception) -> str:
    """Return the operating system's own description of an error, in lower case and without a full stop."""
    return (getattr(error, "strerror", None) or str(error)).rstrip(".").lower()


@contextlib.contextmanager
def open_for_reading(path: Path, limit: limits.Limit = limits.FILE_BYTES) -> Iterator[BinaryIO]:
    """Open a regular file as a binary stream, after checking that its size is within `limit`.

    A device or a pipe is refused, because reading one could block or never end.
    """
    try:
        info = path.stat()
    except (OSError, ValueError) as error:
        raise InputError(
            "cannot-open-file",
            "Cannot open {path}: {reason}. Check the name and the folder.",
            path=path,
            reason=_system_reason(error),
        ) from error
    if stat.S_ISDIR(info.st_mode):
        raise InputError("path-is-folder", "Cannot open {path}: it is a folder. Choose a file.", path=path)
    if not stat.S_ISREG(info.st_mode):
        raise InputError(
            "path-is-special-file",
            "Cannot open {path}: it is a device, pipe or socket. Save the data to a file, and open that.",
            path=path,
        )
    limit.check(info.st_size)
    for log in _read_logs.get():
        log.setdefault(path.absolute(), (info.st_mtime_ns, info.st_size))
    try:
        with path.open("rb") as stream:
            yield stream
    except OSError as error:
        raise InputError(
            "cannot-read-file", "Cannot read {path}: {reason}.", path=path, reason=_system_reason(error)
        ) from error


def read_bytes(path: Path, limit: limits.Limit = limits.FILE_BYTES) -> bytes:
    """Read the whole of a regular file whose size is within `limit`."""
    with open_for_reading(path, limit) as stream:
        return stream.read()


def detect_encoding(head: bytes) -> str | None:
    """Return the text encoding of a file that starts with the bytes `head`, or None if the file is not text."""
    for mark, encoding in _BYTE_ORDER_MARKS:
        if head.startswith(mark):
            return encoding
    head = head.rstrip(b"\0\x1a")
    control_count = len(head) - len(head.translate(None, _CONTROL_BYTES))
    if control_count > 1 + len(head) // _TEXT_BYTES_PER_CONTROL_BYTE:
        return _unmarked_utf16_encoding(head)
    try:
        codecs.getincrementaldecoder("utf-8")().decode(head)
    except UnicodeDecodeError:
        return _legacy_encoding(head)
    return "utf-8"


def _unmarked_utf16_encoding(head: bytes) -> str | None:
    """Return the UTF-16 encoding of text that has no byte-order mark, or None if `head` does not look like UTF-16.

    In text that is mostly ASCII, nearly every high byte is zero and nearly no low byte is.
    """
    even_zeros, odd_zeros = head[0::2].count(0), head[1::2].count(0)
    if max(even_zeros, odd_zeros) < _MIN_UTF16_HIGH_ZERO_FRACTION * len(head):
        return None
    if min(even_zeros, odd_zeros) > _MAX_UTF16_LOW_ZERO_FRACTION * len(head):
        return None
    return "utf-16-be" if even_zeros > odd_zeros else "utf-16-le"


def _legacy_encoding(head: bytes) -> str:
    """Guess the code page of text that is not Unicode."""
    non_ascii_lines = b"\n".join(line for line in head.splitlines() if not line.isascii())
    # A few single bytes for ° or µ among digits are too little for statistics, and are nearly always Western.
    if not any(first > _MAX_ASCII and second > _MAX_ASCII for first, second in pairwise(non_ascii_lines)):
        return _WESTERN_ENCODING
    from charset_normalizer import from_bytes

    guess = from_bytes(non_ascii_lines, cp_exclusion=["utf_16_le", "utf_16_be", "utf_16", "utf_32"]).best()
    return guess.encoding if guess else _WESTERN_ENCODING


def read_text(path: Path, limit: limits.Limit = limits.FILE_BYTES) -> str:
    """Read a whole text file in any common encoding, converting every kind of line ending to a newline."""
    return decode_text(read_bytes(path, limit))


def decode_text(data: bytes) -> str:
    """Decode text in any common encoding, converting every kind of line ending to a newline."""
    text = data.decode(detect_encoding(data[:SNIFF_BYTES]) or "utf-8", errors="replace")
    return text.replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text


@contextlib.contextmanager
def open_for_atomic_write(path: Path) -> Iterator[BinaryIO]:
    """Open a temporary file for writing, which replaces `path` only once it is complete and flushed to disk.

    If the block raises, `path` is left as it was.
    """
    refuse_to_overwrite(path, _protected_files.get())
    target = Path(os.path.realpath(path))
    temporary = target.parent / f".{os.urandom(6).hex()}.part"
    try:
        if target.exists() and not (target.is_file() and os.access(target, os.W_OK)):
            raise InputError(
                "path-not-writable",
                "Cannot write {path}: it is read-only or not a file. Choose another name.",
                path=path,
            )
        with temporary.open("x+b") as stream:
            yield stream
            stream.flush()
            os.fsync(stream.fileno())
        if target.exists():
            shutil.copymode(target, temporary)
        temporary.replace(target)
    except OSError as error:
        raise InputError(
            "cannot-write-file",
            "Cannot write {path}: {reason}. Nothing was changed.",
            path=path,
            reason=_system_reason(error),
        ) from error
    finally:
        with contextlib.suppress(OSError):
            temporary.unlink()


def write_bytes(path: Path, data: bytes) -> None:
    """Write a whole file atomically, so that a failure leaves any old file as it was."""
    with open_for_atomic_write(path) as stream:
        stream.write(data)


def resolve_link(folder: Path, link: str) -> Path:
    """Return the real path of a file that a file in `folder` refers to, such as a texture or a buffer.

    The target must lie in or below `folder`. A URL, an absolute path or a path that leads outside is refused.
    """
    relative = link.strip().replace("\\", "/")
    if not PureWindowsPath(relative).anchor and ":" not in relative and "\0" not in relative:
        target = Path(os.path.realpath(folder / relative))
        if is_inside(target, folder):
            return target
    raise InputError(
        "link-outside-folder",
        "The file links to {link:quoted 80}, but only relative paths inside the file's own folder are read.",
        link=link,
    )


def is_inside(path: Path, folder: Path) -> bool:
    """Whether a file lies in or below a folder, once symbolic links are followed."""
    return Path(os.path.realpath(path)).is_relative_to(os.path.realpath(folder))


def with_file_name(path: Path, error: InputError) -> InputError:
    """Put the file's name in front of the error's message, and return the same error.

    An error whose `path` value is this file already names it, and is left as it is.
    """
    if error.notice.values.get("path") != path:
        error.notice = error.notice.about_file(path.name)
    return error


def stamp_of(path: Path) -> Stamp | None:
    """Return a file's modification time (ns) and size, to detect changes by, or None if the file cannot be reached."""
    try:
        info = path.stat()
    except (OSError, ValueError):
        return None
    return info.st_mtime_ns, info.st_size


def sha256_of(path: Path) -> str:
    """Return the SHA-256 of a file's contents, in hexadecimal."""
    with open_for_reading(path) as stream:
        return hashlib.file_digest(cast(io.BufferedReader, stream), "sha256").hexdigest()
