"""The transport controls (play, pause, seek and step), and advancing the lab's time on each frame."""

import math
import time

import numpy as np

from viewer import limits
from viewer.state.lab import Lab
from viewer.state.messages import Tone
from viewer.state.tween import Tween

_TIME_TOLERANCE_SECONDS = 1e-9
_SHOWN_TIME_DECIMALS = 3
_FRAME_TOLERANCE = 1e-6
"""A playhead within this fraction of a frame from a whole frame counts as being on that frame."""


def seek(lab: Lab, seconds: float) -> None:
    """Move the playhead to a time, dropping any pose that was set by hand and any running animation.

    The time may be outside the keys, so that a key can be added there.
    """
    limits.SECONDS.check(abs(seconds))
    lab.finish_transition()
    lab.playback.move_to(float(seconds))
    lab.editor.override_pose(None)
    lab.stop_tween()


def pause_at(lab: Lab, seconds: float) -> None:
    """Move the playhead to a time, and pause."""
    seek(lab, seconds)
    lab.playback.pause()


def pause_at_typed_time(lab: Lab, seconds: float) -> None:
    """Pause at a typed time, or at the nearest key if its time rounds to that one, as 1.99998 s does to 2 s."""
    keys = lab.scene.keys
    row = keys.index_at(seconds, tolerance=math.inf)
    if row is not None:
        nearest = float(keys.times[row])
        if round(nearest, _SHOWN_TIME_DECIMALS) == seconds:
            seconds = nearest
    pause_at(lab, seconds)


def toggle_play(lab: Lab) -> None:
    """Pause if playing, and otherwise play: from the playhead, or from the start if the playhead is at the end.

    A playhead outside the scene's time range also goes to the start. With nothing to play, a hint is shown.
    """
    playback = lab.playback
    start, end = lab.scene.time_range
    if playback.playing:
        playback.pause()
    elif end <= start:
        lab.show_message(
            "Playback needs two keys. Move the playhead, pose the model and press K to add a key.", tone=Tone.HINT
        )
    else:
        seek(lab, playback.time if start <= playback.time < end else start)
        playback.play()


def jump_to_key(lab: Lab, direction: int) -> None:
    """Pause at the next key if `direction` is 1, or at the previous key if it is -1, stopping at the last or first."""
    key_times = lab.scene.keys.times
    if not len(key_times):
        return
    if direction < 0:
        index = int(np.searchsorted(key_times, lab.playback.time - _TIME_TOLERANCE_SECONDS)) - 1
    else:
        index = int(np.searchsorted(key_times, lab.playback.time + _TIME_TOLERANCE_SECONDS))
    pause_at(lab, key_times[min(max(index, 0), len(key_times) - 1)])


def snapped_to_frame(lab: Lab, seconds: float) -> float:
    """Return a time rounded to the nearest frame if snapping is on, and otherwise unchanged."""
    frame_rate = lab.view.frame_rate
    return round(seconds * frame_rate) / frame_rate if lab.view.snap else seconds


def step_frames(lab: Lab, count: int) -> None:
    """Pause `count` whole frames later, or earlier if it is negative.

    The playhead goes back no further than time 0, or than the first key if that is before 0.
    """
    frame = lab.playback.time * lab.view.frame_rate
    whole_frame = math.floor(frame + _FRAME_TOLERANCE) if count > 0 else math.ceil(frame - _FRAME_TOLERANCE)
    earliest_time = min(lab.scene.keys.start, 0)
    pause_at(lab, max((whole_frame + count) / lab.view.frame_rate, earliest_time))


def is_moving(lab: Lab) -> bool:
    """Return whether the timeline is playing or a tween is running."""
    return lab.playback.playing or lab.tween is not None


def _smoothstep(x: float) -> float:
    return x * x * (3 - 2 * x)


def _advance_tween(lab: Lab, tween: Tween, seconds: float) -> None:
    """Run a tween for `seconds` more, with easing, and remove it from the lab once it has ended."""
    tween.elapsed += seconds
    fraction = min(tween.elapsed / tween.seconds, 1.0)
    tween.show(_smoothstep(fraction))
    # Showing the last frame may have started another tween, which must stay.
    if fraction == 1 and lab.tween is tween:
        lab.stop_tween()


def advance(lab: Lab, seconds: float) -> None:
    """Let `seconds` of real time pass: move the playhead if playing, run any tween, and clear an expired message."""
    if lab.playback.playing:
        lab.editor.override_pose(None)
        start, end = lab.scene.time_range
        lab.playback.advance(seconds * lab.view.speed, start, end, lab.view.repeat)
    if lab.tween:
        _advance_tween(lab, lab.tween, seconds)
    if lab.message and lab.message.expires < time.monotonic():
        lab.dismiss_message()
