"""A motion as CSV, in any form, headed so that this program and others can read it back."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from viewer import limits
from viewer.arrays import Floats
from viewer.formats import files
from viewer.motion import routes
from viewer.motion.motion import Motion
from viewer.progress import Progress, unwatched
from viewer.rotation import euler, forms
from viewer.rotation import quaternion as quat
from viewer.rotation.conventions import Axes
from viewer.rotation.forms import FORMS, Form, Kind
from viewer.scene import player
from viewer.scene.scene import Scene

RATES = ("world", "body")
_BLOCK = 20_000


def frame_times(start: float, end: float, rate: float, limit: limits.Limit = limits.SAMPLES) -> Floats:
    """Every frame from `start` that is not after `end`."""
    limit.check((end - start) * rate + 1)
    # Times stored as float32 can fall a hair short of the frame that they mean.
    return start + np.arange(math.floor((end - start) * rate + 1e-4) + 1) / rate


def _header(form: Form, radians: bool, rates: str | None = None) -> list[str]:
    labels = list(form.labels)
    if form.kind is Kind.EULER and form.tool is None:
        labels = [f"{form.order.kind}_{label}" for label in labels]
    elif form.kind is Kind.EULER and form.tool is not None:
        labels = [f"{form.tool.name}_euler_{label}" for label in labels]
    if form.has_angles:
        first = 3 if form.kind is Kind.AXIS_ANGLE else 0
        labels[first:] = [f"{label}_{'rad' if radians else 'deg'}" for label in labels[first:]]
    return ["t", *labels, *(f"{rates}_rate_{axis}_{'rad' if radians else 'deg'}_per_s" for axis in "xyz" if rates)]


def is_own_header(names: list[str]) -> bool:
    return any(
        names == _header(form, radians, rates)
        for form in FORMS.values()
        for radians in (False, True)
        for rates in (None, *RATES)
    )


@dataclass(frozen=True)
class Layout:
    """What each row of a table holds."""

    form: Form
    radians: bool = False
    axes: Axes = Axes.WORLD
    in_world: bool = False
    file_time: bool = False
    rates: str | None = None
    """The axes in which to add the angular velocity: one of `RATES`."""


def _rates(scene: Scene, motion: Motion, times: Floats, poses: Floats, layout: Layout) -> Floats:
    """In the axes of the table's `poses`. They come from a small turn, which any change of axes carries."""
    curve, track, step = motion.curve, scene.track, 1e-6
    own = curve(times)
    later = track.local(quat.multiply(quat.from_rotvec(step * curve.angular_velocity(times)), own))
    later = player.in_world(scene, times + step, later) if layout.in_world else later
    turn = quat.facing(
        quat.relative(poses, forms.carry(later, track.stated_convention, layout.form.tool, layout.axes)[0])
    )
    in_body = quat.to_rotvec(turn) / step * (1 if layout.radians else 180 / math.pi)
    return np.round(in_body if layout.rates == "body" else quat.rotate(poses, in_body), 7)


def rows(scene: Scene, motion: Motion, times: Floats | None, layout: Layout) -> tuple[Floats, list[str]]:
    """The selected track at `times`, or at the keys. Signs never jump, nor do angles that were not authored."""
    keys, track, form, radians = motion.keys, scene.track, layout.form, layout.radians
    own, at = (keys.quaternions, keys.times) if times is None else (motion.curve(times), times)
    whole = player.in_world(scene, at, track.local(own)) if layout.in_world else track.local(own)
    poses, notices = forms.carry(whole, track.stated_convention, form.tool, layout.axes)
    angles = None
    if form.kind is Kind.EULER and len(poses):
        if whole is not own or forms.changes_axes(track.stated_convention, form.tool):
            angles = euler.along_path(poses, form.order)
        elif times is None:
            angles = routes.key_angles(keys, form.order)
        elif form.order in (motion.order, motion.order.twin):
            angles = motion.at(times)[1][:, :: 1 if form.order == motion.order else -1]
        else:
            angles = euler.along_path(poses, form.order)
    values = forms.encode(quat.align_signs(poses), form, radians, angles)
    if times is None and (keys.shapes.any() or keys.handles.size):
        notices.append(
            "A table of keys does not hold their easing, spans or handles. Sample it at a steady rate to keep those."
        )
    notices += about_turns(motion) * (times is not None)
    rates = [_rates(scene, motion, at, poses, layout)] if layout.rates else []
    return np.column_stack([at + track.clock * layout.file_time, values, *rates]) + 0.0, notices


def text(table: Floats, layout: Layout, progress: Progress = unwatched) -> Iterator[str]:
    """The CSV in pieces, at full precision. It holds only numbers and fixed labels, never a file's names."""
    return _lines(_header(layout.form, layout.radians, layout.rates), table, progress)


def _lines(header: list[str], table: Floats, progress: Progress) -> Iterator[str]:
    yield ",".join(header) + "\n"
    for first in range(0, len(table), _BLOCK):
        progress(first / len(table))
        yield "".join(",".join(map(repr, row)) + "\n" for row in table[first : first + _BLOCK].tolist())


def _write(path: Path, pieces: Iterator[str]) -> None:
    """With tabs if the name ends in .tsv."""
    separator = "\t" if path.suffix.lower() == ".tsv" else ","
    with files.replacing(path) as stream:
        stream.writelines(piece.replace(",", separator).encode() for piece in pieces)


def write(path: Path, table: Floats, layout: Layout, progress: Progress = unwatched) -> None:
    _write(path, text(table, layout, progress))


def write_errors(path: Path, times: Floats, angles: Floats, progress: Progress) -> None:
    _write(path, _lines(["t", "error_deg"], np.column_stack([times, np.degrees(angles)]), progress))


def about_turns(motion: Motion) -> list[str]:
    """A notice, if what is exported of this motion will lack turns that its keys have."""
    if motion.method.is_euler or not len(dropped := routes.dropped_turns(motion.keys)):
        return []
    return [
        f"The angles turn by more than 180° after {motion.keys.times[dropped[0]]:g} s, and {motion.method.name} "
        "takes the short way (--method euler keeps whole turns)."
    ]
