"""Moving the playhead, and letting time pass."""

import math
import time

import numpy as np

from viewer import limits
from viewer.state.lab import Lab
from viewer.state.messages import Tone


def seek(lab: Lab, seconds: float) -> None:
    """The pose returns to the timeline's. The playhead may stand beyond the keys, to add one there."""
    limits.SECONDS.check(abs(seconds))
    lab.finish_arriving()
    lab.playback.time, lab.held, lab.tween = float(seconds), None, None


def pause_at(lab: Lab, seconds: float) -> None:
    seek(lab, seconds)
    lab.playback.playing = False


def toggle_play(lab: Lab) -> None:
    playback, (start, end) = lab.playback, lab.scene.span
    if playback.playing:
        playback.playing = False
    elif end <= start:
        lab.say("Playing needs two keys. Move the playhead, pose the model and press K.", tone=Tone.HINT)
    else:
        seek(lab, playback.time if start <= playback.time < end else start)
        playback.playing, playback.backwards = True, False


def jump_to_key(lab: Lab, direction: int) -> None:
    times = lab.scene.keys.times
    if len(times):
        beyond = int(np.searchsorted(times, lab.playback.time + direction * 1e-9)) - (direction < 0)
        pause_at(lab, times[min(max(beyond, 0), len(times) - 1)])


def snapped(lab: Lab, seconds: float) -> float:
    rate = lab.view.frame_rate
    return round(seconds * rate) / rate if lab.view.snap else seconds


def step_frames(lab: Lab, count: int) -> None:
    frame = lab.playback.time * lab.view.frame_rate
    whole = math.floor(frame + 1e-6) if count > 0 else math.ceil(frame - 1e-6)
    pause_at(lab, max((whole + count) / lab.view.frame_rate, min(lab.scene.keys.start, 0)))


def is_moving(lab: Lab) -> bool:
    return lab.playback.playing or lab.tween is not None


def advance(lab: Lab, seconds: float) -> None:
    if lab.playback.playing:
        lab.held = None
        lab.playback.advance(seconds * lab.view.speed, *lab.scene.span, lab.view.repeat)
    if tween := lab.tween:
        tween.gone += seconds
        s = min(tween.gone / tween.seconds, 1.0)
        tween.show(s * s * (3 - 2 * s))
        if s == 1 and lab.tween is tween:
            lab.tween = None
    if lab.message and lab.message.expires < time.monotonic():
        lab.message = None
