"""Converts between a comparison's `TrackAlignment` and the record in which a scene file stores it."""

import re

from viewer.formats.key_records import damaged_field_error
from viewer.notices import Notice
from viewer.scene import comparison
from viewer.scene.comparison import AlignmentMode, TrackAlignment
from viewer.scene.record import BoundedFloat, Record

_Quaternion = tuple[BoundedFloat, BoundedFloat, BoundedFloat, BoundedFloat]
_MAX_SHIFT_SECONDS = 1e13

# Version 2 stores a notice's text and not its kind. These openings are therefore part of the file format.
_STORED_DELAY_UNDETERMINED = re.compile(r"The motion cannot determine the delay: (?P<reason>.*)\. The nearest ")
_STORED_FRAMES_UNDETERMINED = re.compile(r"The motion cannot determine the world frame ")


class AlignmentRecord(Record, frozen=True):
    """A comparison as a scene file stores it. `TrackAlignment` explains the fields."""

    reference: str
    other: str
    align: AlignmentMode = AlignmentMode.NONE
    base: float = 0.0
    delay: float = 0.0
    world: _Quaternion = (1.0, 0.0, 0.0, 0.0)
    mount: _Quaternion = (1.0, 0.0, 0.0, 0.0)
    notices: tuple[str, ...] = ()


def _notice_from_stored_text(text: str) -> Notice:
    """Rebuild a notice from its stored text, restoring the kinds of the two warnings about an unreliable fit."""
    if match := _STORED_DELAY_UNDETERMINED.match(text):
        return comparison.delay_undetermined_notice(match["reason"])
    if _STORED_FRAMES_UNDETERMINED.match(text):
        return comparison.frames_undetermined_notice()
    return Notice("stored-alignment-note", "{text}", text=text)


def alignment_from_record(record: AlignmentRecord) -> TrackAlignment:
    """Build an alignment, raising `InputError` if the record has a zero quaternion or an absurdly large time."""
    has_rotations = any(record.world) and any(record.mount)
    has_usable_times = abs(record.base) + abs(record.delay) < _MAX_SHIFT_SECONDS
    if not (has_rotations and has_usable_times):
        reason = Notice("stored-alignment-invalid", "a quaternion is zero, or a time is too large.")
        raise damaged_field_error("against", reason)
    return TrackAlignment(
        reference=record.reference,
        other=record.other,
        align=record.align,
        base=record.base,
        delay=record.delay,
        world=record.world,
        mount=record.mount,
        notices=tuple(map(_notice_from_stored_text, record.notices)),
    )


def record_from_alignment(alignment: TrackAlignment) -> AlignmentRecord:
    """Return the record to store for an alignment."""
    return AlignmentRecord(
        reference=alignment.reference,
        other=alignment.other,
        align=alignment.align,
        base=alignment.base,
        delay=alignment.delay,
        world=alignment.world,
        mount=alignment.mount,
        notices=tuple(map(str, alignment.notices)),
    )
