"""A cached view always has the same pixels as one that is drawn afresh."""

import numpy as np
import pytest

from viewer.state.edits import posing

CHANGES = {
    "pose": lambda lab: posing.turn_ring(lab, 0, 0.3),
    "camera": lambda lab: lab.look(azimuth=lab.view.azimuth + 5),
    "zoom": lambda lab: lab.look(zoom=1.1),
    "lines": lambda lab: lab.look(trail=False),
    "theme": lambda lab: lab.prefer(theme="light"),
}


@pytest.mark.parametrize("change", CHANGES)
def test_a_cached_view_is_redrawn_after_every_change(user, change):
    capture = user.capture
    before = capture.picture()
    CHANGES[change](user.lab)
    for _ in range(3):
        cached = capture.picture()
    # A frame without multisampling empties the cache.
    capture.draw(smooth=False)
    assert np.array_equal(cached, capture.picture())
    assert not np.array_equal(cached, before)


def test_multisampling_one_view_a_frame_ends_with_the_same_pixels(user):
    capture, compositor = user.capture, user.ui.compositor
    all_at_once = capture.picture(settle=True)
    compositor.staggers_multisampling = True
    capture.draw(smooth=False)
    after_one_frame = capture.picture()
    assert compositor.has_pending_views
    assert not np.array_equal(after_one_frame, all_at_once)
    assert np.array_equal(capture.picture(), all_at_once)
    assert not compositor.has_pending_views
