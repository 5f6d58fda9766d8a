"""Edits to the curves between the keys: values on a channel, easing, spans, handles and the loop."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from viewer.motion import edits, handles, interpolation, keyed, loops, routes
from viewer.motion.handles import Kind
from viewer.motion.keys import EASE_IN, EASE_OUT, HELD, LINEAR
from viewer.motion.loops import Loop
from viewer.motion.motion import Motion
from viewer.notation.number_text import counted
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


def drag_handle(lab: Lab, row: int, channel: int, side: int, slope: float, breaks: bool) -> None:
    """`side` is 0 into the key and 1 out of it. An automatic or flat handle becomes aligned."""
    motion = lab.history.before_drag("handle", lab.snapshot()).scene.motion()
    is_broken = breaks or handles.kind(motion, row, channel) is Kind.BROKEN
    if eases := int(motion.keys.shapes[row]) & (EASE_IN | EASE_OUT):
        # Easing is of every channel at once, so the others keep theirs as flat handles.
        now, rows = handles.slopes(motion)[[row]], np.array([row])
        pinned = handles.with_slopes(motion, rows, range(now.shape[1]), now, now[..., 0] != now[..., 1])
        motion = Motion(edits.with_shape(pinned, rows, off=eases), motion.method, motion.order, motion.loop)
    slopes = handles.slopes(motion)[[row]][:, [channel]]
    slopes[..., side if is_broken else slice(None)] = slope
    keying.replace_keys(
        lab, "handle", handles.with_slopes(motion, np.array([row]), [channel], slopes, is_broken), lab.selection
    )


def set_handles(lab: Lab, channels: Sequence[int], kind: Kind) -> None:
    keying.replace_keys(
        lab, "handles", handles.with_kind(lab.motion, keying.chosen(lab), channels, kind), lab.selection
    )


def has_shape(lab: Lab, bits: int) -> bool:
    """Whether every chosen key has all of them."""
    rows = keying.chosen(lab)
    return len(rows) > 0 and bool((lab.scene.keys.shapes[rows] & bits == bits).all())


def toggle_ease(lab: Lab, bits: int) -> None:
    on = 0 if has_shape(lab, bits) else bits
    keying.replace_keys(lab, "ease", edits.with_shape(lab.scene.keys, keying.chosen(lab), on, bits), lab.selection)


def set_span(lab: Lab, bits: int) -> None:
    keying.replace_keys(
        lab, "span", edits.with_shape(lab.scene.keys, keying.chosen(lab), bits, LINEAR | HELD), lab.selection
    )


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
    if is_looping(lab) and not loops.is_closed(lab.scene.keys):
        lab.say(
            "The speed now carries on from the last key into the first. Their poses differ, so the model will still "
            "jump there."
        )
