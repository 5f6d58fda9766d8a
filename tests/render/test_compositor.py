"""Views that are kept from frame to frame are always those that would be drawn afresh."""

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
def test_a_kept_view_follows_every_change(user, change):
    capture = user.capture
    before = capture.picture()
    CHANGES[change](user.lab)
    kept = [capture.picture() for _ in range(3)][-1]
    capture.draw(smooth=False)
    assert np.array_equal(kept, capture.picture())
    assert not np.array_equal(kept, before)


def test_views_that_are_finished_one_a_frame_end_the_same(user):
    capture, compositor = user.capture, user.ui.compositor
    whole = capture.picture(settle=True)
    compositor.is_gradual = True
    capture.draw(smooth=False)
    half = capture.picture()
    assert compositor.is_unfinished and not np.array_equal(half, whole)
    assert np.array_equal(capture.picture(), whole) and not compositor.is_unfinished
