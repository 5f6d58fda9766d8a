"""A cached view always has the same pixels as one that is drawn afresh."""

import numpy as np
import pytest

from viewer.state.edits import posing

CHANGES = {
    "pose": lambda lab: posing.turn_ring(lab, 0, 0.3),
    "camera": lambda lab: lab.update_view(azimuth=lab.view.azimuth + 5),
    "zoom": lambda lab: lab.update_view(zoom=1.1),
    "lines": lambda lab: lab.update_view(trail=False),
    "theme": lambda lab: lab.update_preferences(theme="light"),
}


@pytest.mark.parametrize("change", CHANGES)
def test_a_cached_view_is_redrawn_after_every_change(user, change):
    capture = user.capture
    before = capture.screenshot()
    CHANGES[change](user.lab)
    for _ in range(3):
        cached = capture.screenshot()
    # A frame without multisampling empties the cache.
    capture.draw(multisample=False)
    assert np.array_equal(cached, capture.screenshot())
    assert not np.array_equal(cached, before)


def test_multisampling_one_view_a_frame_ends_with_the_same_pixels(user):
    capture, compositor = user.capture, user.ui.compositor
    all_at_once = capture.screenshot(settle=True)
    compositor.staggers_multisampling = True
    capture.draw(multisample=False)
    after_one_frame = capture.screenshot()
    assert compositor.has_pending_views
    assert not np.array_equal(after_one_frame, all_at_once)
    assert np.array_equal(capture.screenshot(), all_at_once)
    assert not compositor.has_pending_views
