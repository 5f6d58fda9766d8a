"""Edits to the curves between the keys: values on a channel, easing, spans, handles and the loop."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from viewer.arrays import Ints
from viewer.motion import edits, handles, interpolation, keyed, routes
from viewer.motion.handles import Kind
from viewer.motion.keys import EASE_IN, EASE_OUT, HELD, LINEAR
from viewer.motion.loops import Loop
from viewer.motion.motion import Motion
from viewer.notices import counted
from viewer.rotation import quaternion as quat
from viewer.rotation.pose import Pose, with_component
from viewer.scene.scene import Drive
from viewer.state.edits import keying
from viewer.state.lab import Lab


def drag_values(lab: Lab, channel: int, by: float, of_angles: bool) -> None:
    """Move one angle, or one of w x y z, of every selected key this far from where the drag found it."""
    start = lab.history.before_drag("value", lab.snapshot())
    scene, keys = start.scene, start.scene.keys
    angles, poses = routes.key_angles(keys, scene.order), keys.quaternions
    # The plot shows each quaternion with the sign that its curve reaches it by.
    played = scene.motion().curve(keys.times[start.selection]) if not of_angles else poses[start.selection]
    for row, q in zip(start.selection.tolist(), played, strict=True):
        pose = Pose.of(q, angles[row])
        if of_angles:
            pose = pose.with_angles(angles[row] + by * quat.BASIS[channel], scene.order)
        else:
            pose = pose.with_quaternion(with_component(pose, channel, min(max(q[channel] + by, -1), 1)), scene.order)
        keys = keyed.with_key(keys, float(keys.times[row]), pose, scene.order, scene.drive is not Drive.QUATERNION)
    keying.replace_keys(lab, "value", keys, start.selection)


def _with_other_end(lab: Lab, rows: Ints) -> Ints:
    """In a loop the first key and the last are one, and share their handles."""
    ends = [0, len(lab.scene.keys) - 1]
    return np.union1d(rows, ends) if is_looping(lab) and np.isin(ends, rows).any() else rows


def _uneased(motion: Motion, rows: Ints) -> Motion:
    """The same curve, with these keys' easing turned into flat handles, which each channel can then change alone."""
    if not len(rows := rows[motion.keys.shapes[rows] & (EASE_IN | EASE_OUT) > 0]):
        return motion
    now = handles.slopes(motion)[rows]
    pinned = handles.with_slopes(motion, rows, range(now.shape[1]), now, now[..., 0] != now[..., 1])
    return Motion(edits.with_shape(pinned, rows, off=EASE_IN | EASE_OUT), motion.method, motion.order, motion.loop)


def drag_handle(lab: Lab, row: int, channel: int, side: int, slope: float, breaks: bool) -> None:
    """`side` is 0 into the key and 1 out of it. An automatic or flat handle becomes aligned."""
    motion = lab.history.before_drag("handle", lab.snapshot()).scene.motion()
    is_broken = breaks or handles.kind(motion, row, channel) is Kind.BROKEN
    rows = _with_other_end(lab, np.array([row]))
    motion = _uneased(motion, rows)
    slopes = handles.slopes(motion)[rows][:, [channel]]
    slopes[..., side if is_broken else slice(None)] = slope
    keying.replace_keys(lab, "handle", handles.with_slopes(motion, rows, [channel], slopes, is_broken), lab.selection)


def set_handles(lab: Lab, channels: Sequence[int], kind: Kind) -> None:
    rows = _with_other_end(lab, keying.chosen(lab))
    keying.replace_keys(
        lab, "handles", handles.with_kind(_uneased(lab.exact_motion, rows), rows, channels, kind), lab.selection
    )


def has_shape(lab: Lab, bits: int) -> bool:
    """Whether every chosen key has all of them."""
    rows = keying.chosen(lab)
    return len(rows) > 0 and bool((lab.scene.keys.shapes[rows] & bits == bits).all())


def toggle_ease(lab: Lab, bits: int) -> None:
    on = 0 if has_shape(lab, bits) else bits
    keying.replace_keys(lab, "ease", edits.with_shape(lab.scene.keys, keying.chosen(lab), on, bits), lab.selection)


def set_span(lab: Lab, bits: int) -> None:
    """A span that is made linear loses its easing, which would bend it again."""
    rows = keying.chosen(lab)
    keys = edits.with_shape(lab.scene.keys, rows, bits, LINEAR | HELD | EASE_OUT * (bits == LINEAR))
    keys = edits.with_shape(keys, rows[rows + 1 < len(keys)] + 1, off=EASE_IN * (bits == LINEAR))
    keying.replace_keys(lab, "span", keys, lab.selection)


def ease_strays(lab: Lab) -> None:
    """Easing one span can push a spline out in another, so it goes on until none strays."""
    track, count = lab.scene.track, 0
    while len(spans := np.array([stray.key for stray in track.motion().strays], dtype=np.intp)):
        keys = edits.with_shape(track.keys, np.append(spans, spans + 1), EASE_IN | EASE_OUT)
        if keys == track.keys:
            break
        track, count = replace(track, keys=keys), count + len(spans)
    keying.replace_keys(lab, "ease", track.keys, lab.selection)
    lab.say(f"The curve now comes to rest at both ends of {counted(count, 'span')}, and stays between the keys.")


def is_looping(lab: Lab) -> bool:
    scene = lab.scene
    return lab.derived(
        is_looping, (lab.motion,), lambda: interpolation.loops(scene.keys, lab.method, scene.order, scene.track.loop)
    )


def toggle_loop(lab: Lab) -> None:
    lab.commit("loop", lab.scene.edited(loop=Loop.OFF if is_looping(lab) else Loop.ON), lab.held)
    if is_looping(lab):
        lab.say("The curve is now a cycle: a spline's speed carries on from the last key into the first.")


def seam(lab: Lab) -> float:
    """The angle by which a loop that was asked for fails to close."""
    poses = lab.scene.keys.quaternions
    return float(quat.distance(poses[0], poses[-1])) if lab.scene.track.loop is Loop.ON and len(poses) else 0.0
