"""Edits to the curves between the keys: a channel's values, easing, spans, handles and looping."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from viewer.arrays import Ints
from viewer.motion import interpolation
from viewer.motion.keys import edits, handles, key_from_pose, routes
from viewer.motion.keys.handles import HandleType
from viewer.motion.keys.keyframes import EASE_IN, EASE_OUT, HELD, LINEAR
from viewer.motion.keys.loops import Loop
from viewer.motion.motion import Motion
from viewer.notices import counted
from viewer.rotation import quaternion as quat
from viewer.rotation.pose import Pose, quaternion_with_component
from viewer.scene.scene import Drive
from viewer.state.edits import keyframes
from viewer.state.lab import Lab


def drag_values(lab: Lab, channel: int, offset: float, is_angle: bool) -> None:
    """Add `offset` to one channel of every selected key, counting from the values at the start of the drag.

    The channel is one of the three angles, in radians, if `is_angle`, and otherwise one of w, x, y and z.
    """
    start = lab.editor.history.state_before_drag("value", lab.editor.snapshot())
    scene, keys = start.scene, start.scene.keys
    angles = routes.key_angles(keys, scene.order)
    quaternions = keys.quaternions[start.selection]
    if not is_angle:
        # The plot shows each quaternion with the sign that the curve reaches it with, which may not be the key's.
        quaternions = scene.motion().curve(keys.times[start.selection])
    plays_angles = scene.drive is not Drive.QUATERNION
    for index, quaternion in zip(start.selection.tolist(), quaternions, strict=True):
        pose = Pose.from_quaternion_and_angles(quaternion, angles[index])
        if is_angle:
            pose = pose.with_angles(angles[index] + offset * quat.BASIS[channel], scene.order)
        else:
            value = min(max(quaternion[channel] + offset, -1), 1)
            pose = pose.with_quaternion(quaternion_with_component(pose, channel, value), scene.order)
        keys = key_from_pose.with_pose_keyed(keys, float(keys.times[index]), pose, scene.order, plays_angles)
    keyframes.replace_keys(lab, "value", keys, start.selection)


def _including_both_loop_ends(lab: Lab, indices: Ints) -> Ints:
    """Return these key indices, with both ends of a loop if either is among them: the ends share their handles."""
    ends = [0, len(lab.scene.keys) - 1]
    if is_looping(lab) and np.isin(ends, indices).any():
        return np.union1d(indices, ends)
    return indices


def _with_easing_as_handles(motion: Motion, indices: Ints) -> Motion:
    """Return the same curve with these keys' easing replaced by flat handles, which each channel can change alone."""
    eased = indices[motion.keys.shapes[indices] & (EASE_IN | EASE_OUT) > 0]
    if not len(eased):
        return motion
    slopes = handles.key_slopes(motion)[eased]
    is_broken = slopes[..., 0] != slopes[..., 1]
    keys = handles.with_slopes(motion, eased, range(slopes.shape[1]), slopes, is_broken)
    keys = edits.with_shape(keys, eased, clear_bits=EASE_IN | EASE_OUT)
    return Motion(keys, motion.method, motion.order, motion.loop)


def drag_handle(lab: Lab, key_index: int, channel: int, side: int, slope: float, breaks: bool) -> None:
    """Set the slope of a key's F-curve handle on one channel. `side` is 0 for into the key, and 1 for out of it.

    The other side takes the same slope, unless the handle is already broken or this drag `breaks` it.
    """
    motion = lab.editor.history.state_before_drag("handle", lab.editor.snapshot()).scene.motion()
    is_broken = breaks or handles.handle_type_at(motion, key_index, channel) is HandleType.BROKEN
    indices = _including_both_loop_ends(lab, np.array([key_index]))
    motion = _with_easing_as_handles(motion, indices)
    slopes = handles.key_slopes(motion)[indices][:, [channel]]
    if is_broken:
        slopes[..., side] = slope
    else:
        slopes[...] = slope
    keys = handles.with_slopes(motion, indices, [channel], slopes, is_broken)
    keyframes.replace_keys(lab, "handle", keys, lab.selection)


def set_handles(lab: Lab, channels: Sequence[int], kind: HandleType) -> None:
    """Give the selected keys (or the key at the playhead) this kind of F-curve handle on these channels."""
    indices = _including_both_loop_ends(lab, keyframes.target_keys(lab))
    motion = _with_easing_as_handles(lab.derived.exact_motion, indices)
    keyframes.replace_keys(lab, "handles", handles.with_handle_type(motion, indices, channels, kind), lab.selection)


def has_shape(lab: Lab, flags: int) -> bool:
    """Whether the selected keys (or the key at the playhead) exist and all have these flags, such as `EASE_IN`."""
    indices = keyframes.target_keys(lab)
    return len(indices) > 0 and bool((lab.scene.keys.shapes[indices] & flags == flags).all())


def toggle_ease(lab: Lab, flags: int) -> None:
    """Give the selected keys (or the key at the playhead) these easing flags, or clear them if all have them."""
    flags_to_set = 0 if has_shape(lab, flags) else flags
    keys = edits.with_shape(lab.scene.keys, keyframes.target_keys(lab), flags_to_set, clear_bits=flags)
    keyframes.replace_keys(lab, "ease", keys, lab.selection)


def set_span_shape(lab: Lab, shape: int) -> None:
    """Set how the span after each selected key is played: `LINEAR`, `HELD`, or 0 for the method's own curve."""
    indices = keyframes.target_keys(lab)
    keys = edits.with_shape(lab.scene.keys, indices, shape, clear_bits=LINEAR | HELD)
    if shape == LINEAR:
        # Easing at either end would bend the span again.
        next_indices = indices[indices + 1 < len(keys)] + 1
        keys = edits.with_shape(keys, indices, clear_bits=EASE_OUT)
        keys = edits.with_shape(keys, next_indices, clear_bits=EASE_IN)
    keyframes.replace_keys(lab, "span", keys, lab.selection)


def ease_overshoots(lab: Lab) -> None:
    """Ease both ends of every span that overshoots. That can make another span overshoot, so it is repeated."""
    track = lab.scene.track
    eased_count = 0
    while overshoots := track.motion().overshoots:
        spans = np.array([overshoot.key for overshoot in overshoots], dtype=np.intp)
        keys = edits.with_shape(track.keys, np.append(spans, spans + 1), EASE_IN | EASE_OUT)
        if keys == track.keys:
            break
        track = replace(track, keys=keys)
        eased_count += len(spans)
    keyframes.replace_keys(lab, "ease", track.keys, lab.selection)
    lab.show_message(
        f"The curve now comes to rest at both ends of {counted(eased_count, 'span')}, and stays between the keys."
    )


def is_looping(lab: Lab) -> bool:
    """Whether the selected track's curve carries on smoothly from its last key into its first."""
    scene = lab.scene
    return lab.cached(
        is_looping,
        (lab.motion,),
        lambda: interpolation.is_looping(scene.keys, lab.method, scene.order, scene.track.loop),
    )


def toggle_loop(lab: Lab) -> None:
    """Make the selected track's curve a smooth loop, or stop it from being one."""
    lab.commit_keeping_pose("loop", lab.scene.with_track_changes(loop=Loop.OFF if is_looping(lab) else Loop.ON))
    if is_looping(lab):
        lab.show_message("The curve is now a loop: a spline keeps its speed from the last key into the first.")


def loop_mismatch(lab: Lab) -> float:
    """Return the angle in radians between the last key and the first, if the user turned looping on; otherwise 0."""
    quaternions = lab.scene.keys.quaternions
    if lab.scene.track.loop is not Loop.ON or not len(quaternions):
        return 0.0
    return float(quat.distance(quaternions[0], quaternions[-1]))
