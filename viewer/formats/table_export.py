"""Exports a motion as CSV, in any form, with a header from which this program and others can read it back."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from viewer import limits
from viewer.arrays import Floats
from viewer.formats import files
from viewer.motion.keys import routes
from viewer.motion.motion import Motion
from viewer.notices import Hint, Notice, Option
from viewer.progress import Progress, ignore_progress
from viewer.rotation import euler, forms
from viewer.rotation import quaternion as quat
from viewer.rotation.conventions import Axes
from viewer.rotation.forms import FORMS, Form, FormKind
from viewer.scene import world_space
from viewer.scene.scene import Scene

VELOCITY_FRAMES = ("world", "body")
"""The frames of reference in which a table can give the angular velocity."""
_ROWS_PER_CHUNK = 20_000
_LAST_FRAME_TOLERANCE_FRAMES = 1e-4
"""A time that was stored as float32 can fall just short of the frame that it means."""
_VELOCITY_STEP_SECONDS = 1e-6
_VELOCITY_DECIMALS = 7


@dataclass(frozen=True)
class ExportLayout:
    """The options that say what each row of an exported table holds."""

    form: Form
    radians: bool = False
    axes: Axes = Axes.WORLD
    """Whether converting to another tool's convention keeps the world's axes, or the model's front and top."""
    in_world: bool = False
    """Whether a joint's rotation is given in world space, and not relative to its parent."""
    file_time: bool = False
    """Whether times are on the source file's own clock, and not the track's."""
    rates: str | None = None
    """The frame of reference of the angular velocity columns, "world" or "body", or None for no such columns."""


def frame_times(start: float, end: float, rate: float, limit: limits.Limit = limits.SAMPLES) -> Floats:
    """Return the times from `start` up to and including `end`, at `rate` frames a second.

    Raise `InputError` if there would be more times than `limit` allows.
    """
    limit.check((end - start) * rate + 1)
    last_frame = math.floor((end - start) * rate + _LAST_FRAME_TOLERANCE_FRAMES)
    return start + np.arange(last_frame + 1) / rate


def _column_names(form: Form, radians: bool, velocity_frame: str | None) -> list[str]:
    """Return the header of an exported table: the time, the form's values, and any angular velocity."""
    unit = "rad" if radians else "deg"
    labels = list(form.labels)
    if form.kind is FormKind.EULER:
        prefix = form.order.kind if form.tool is None else f"{form.tool.name}_euler"
        labels = [f"{prefix}_{label}" for label in labels]
    if form.has_angles:
        first_angle = 3 if form.kind is FormKind.AXIS_ANGLE else 0
        labels[first_angle:] = [f"{label}_{unit}" for label in labels[first_angle:]]
    if velocity_frame:
        labels += [f"{velocity_frame}_rate_{axis}_{unit}_per_s" for axis in "xyz"]
    return ["t", *labels]


def is_exported_header(names: list[str]) -> bool:
    """Return whether these column names are exactly a header that this module writes."""
    return any(
        names == _column_names(form, radians, velocity_frame)
        for form in FORMS.values()
        for radians in (False, True)
        for velocity_frame in (None, *VELOCITY_FRAMES)
    )


def _angular_velocities(scene: Scene, motion: Motion, times: Floats, poses: Floats, layout: ExportLayout) -> Floats:
    """Return the (n, 3) angular velocities at the table's `poses`, in degrees or radians a second as `layout` says.

    Each pose is advanced by a tiny step and put through the same conversions as the table's, so that the velocities
    are right in any axes.
    """
    track, step = scene.track, _VELOCITY_STEP_SECONDS
    step_rotations = quat.from_rotvec(step * motion.curve.angular_velocity(times))
    later_poses = track.apply_pre_post_rotation(quat.multiply(step_rotations, motion.curve(times)))
    if layout.in_world:
        later_poses = world_space.world_rotations(scene, times + step, later_poses)
    later_poses, _ = forms.convert_axes(later_poses, track.stated_convention, layout.form.tool, layout.axes)
    in_body_frame = quat.to_rotvec(quat.same_hemisphere(quat.relative(poses, later_poses))) / step
    if not layout.radians:
        in_body_frame = in_body_frame * (180 / math.pi)
    velocities = in_body_frame if layout.rates == "body" else quat.rotate(poses, in_body_frame)
    return np.round(velocities, _VELOCITY_DECIMALS)


def _euler_angles(motion: Motion, times: Floats | None, poses: Floats, form: Form, is_converted: bool) -> Floats:
    """Return (n, 3) Euler angles in radians for `poses`, which are at `times`, or at the keys if that is None.

    The authored angles are used where they apply, which they do not if the poses were converted to other axes or
    another space (`is_converted`). Otherwise the angles are chosen so that they never jump.
    """
    if is_converted:
        return euler.continuous_angles(poses, form.order)
    if times is None:
        return routes.key_angles(motion.keys, form.order)
    if form.order not in (motion.order, motion.order.reversed_equivalent):
        return euler.continuous_angles(poses, form.order)
    _, angles = motion.evaluate(times)
    return angles if form.order == motion.order else angles[:, ::-1]


def _lost_detail_notices(motion: Motion, is_sampled: bool) -> list[Notice]:
    """Return notices of what a table loses of the motion, when it holds samples of the curve or only the keys."""
    if is_sampled:
        return dropped_turn_notices(motion)
    if not (motion.keys.shapes.any() or motion.keys.handles.size):
        return []
    notice = Notice(
        "table-loses-key-shapes",
        "A table of keys does not store easing, handles, or linear or held spans. To keep their effect, sample the "
        "motion at a steady rate.",
    )
    return [notice]


def sample_table(
    scene: Scene, motion: Motion, times: Floats | None, layout: ExportLayout
) -> tuple[Floats, list[Notice]]:
    """Return the numbers of the selected track's table, with a row for each time (or each key, if None), and notices.

    `motion` is that track's. Quaternion signs never jump between rows, and angles jump only where authored to.
    """
    track, form = scene.track, layout.form
    row_times = motion.keys.times if times is None else times
    key_poses = motion.keys.quaternions if times is None else motion.curve(times)
    full_poses = track.apply_pre_post_rotation(key_poses)
    if layout.in_world:
        full_poses = world_space.world_rotations(scene, row_times, full_poses)
    poses, notices = forms.convert_axes(full_poses, track.stated_convention, form.tool, layout.axes)

    angles = None
    if form.kind is FormKind.EULER and len(poses):
        is_converted = full_poses is not key_poses or forms.changes_axes(track.stated_convention, form.tool)
        angles = _euler_angles(motion, times, poses, form, is_converted)
    columns = [
        row_times + track.clock_offset if layout.file_time else row_times,
        forms.encode(quat.align_signs(poses), form, layout.radians, angles),
    ]
    if layout.rates:
        columns.append(_angular_velocities(scene, motion, row_times, poses, layout))
    # Adding zero turns -0.0 into 0.0.
    return np.column_stack(columns) + 0.0, [*notices, *_lost_detail_notices(motion, is_sampled=times is not None)]


def csv_chunks(table: Floats, layout: ExportLayout, progress: Progress = ignore_progress) -> Iterator[str]:
    """Yield a table as CSV text in chunks, header first, at full precision.

    The text holds only numbers and fixed labels, and never a name that came from a user's file.
    """
    return _format_csv(_column_names(layout.form, layout.radians, layout.rates), table, progress)


def _format_csv(header: list[str], table: Floats, progress: Progress) -> Iterator[str]:
    """Yield the header's line, and then the table's lines in chunks."""
    yield ",".join(header) + "\n"
    for start in range(0, len(table), _ROWS_PER_CHUNK):
        progress(start / len(table))
        yield "".join(",".join(map(repr, row)) + "\n" for row in table[start : start + _ROWS_PER_CHUNK].tolist())


def _write_chunks(path: Path, chunks: Iterator[str]) -> None:
    """Write chunks of CSV text to a file, with tabs in place of commas if its name ends in .tsv."""
    separator = "\t" if path.suffix.lower() == ".tsv" else ","
    with files.open_for_atomic_write(path) as stream:
        stream.writelines(chunk.replace(",", separator).encode() for chunk in chunks)


def write(path: Path, table: Floats, layout: ExportLayout, progress: Progress = ignore_progress) -> None:
    """Write a table and its header to a CSV file, or a tab-separated one if the name ends in .tsv."""
    _write_chunks(path, csv_chunks(table, layout, progress))


def write_comparison_errors(path: Path, times: Floats, angles: Floats, progress: Progress) -> None:
    """Write a comparison's error at each time to a CSV file. `angles` are in radians, and are written in degrees."""
    _write_chunks(path, _format_csv(["t", "error_deg"], np.column_stack([times, np.degrees(angles)]), progress))


def dropped_turn_notices(motion: Motion) -> list[Notice]:
    """Return a notice if the motion's method takes the short way where the keys' angles turn by more than 180°."""
    if motion.method.is_euler:
        return []
    spans = routes.spans_with_dropped_turns(motion.keys)
    if not len(spans):
        return []
    notice = Notice(
        "export-drops-turns",
        "An angle changes by more than 180° between the key at {time:g} s and the next key, but the method {method} "
        "takes the shortest turn.",
        time=float(motion.keys.times[spans[0]]),
        method=motion.method.name,
        hint=Hint.to("keep whole turns", (Option.METHOD, "euler")),
    )
    return [notice]
