"""The notices of a comparison, which a scene file stores only as text."""

import msgspec
import numpy as np

from tests.oracles import about_z
from viewer.formats.alignment_records import AlignmentRecord, alignment_from_record, record_from_alignment
from viewer.motion.keys.keyframes import Keys
from viewer.scene import comparison
from viewer.scene.comparison import AlignmentMode
from viewer.scene.track import Track

WARNING_KINDS = ["delay-undetermined", "frames-undetermined"]


def test_the_warnings_keep_their_kinds_when_an_alignment_is_stored():
    times = np.arange(0, 5, 0.02)
    steady_turn = Track(keys=Keys.from_quaternions(times, about_z(20 * times)))
    alignment = comparison.fit_alignment(steady_turn, steady_turn, AlignmentMode.FRAMES, delay=None)
    stored = msgspec.json.encode(record_from_alignment(alignment))
    restored = alignment_from_record(msgspec.json.decode(stored, type=AlignmentRecord))
    assert [notice.kind for notice in restored.notices[1:]] == WARNING_KINDS
    assert [str(notice) for notice in restored.notices] == [str(notice) for notice in alignment.notices]


def test_the_warnings_that_earlier_releases_stored_are_recognised():
    texts = [
        "The motion cannot determine the delay: its speed hardly changes. The nearest that fits was taken.",
        "The motion cannot determine the world frame and the mounting apart: it keeps to one axis, or turns too "
        "little beside the error. The smallest mounting that fits was taken.",
    ]
    alignment = alignment_from_record(AlignmentRecord("a", "b", notices=tuple(texts)))
    assert [notice.kind for notice in alignment.notices] == WARNING_KINDS
