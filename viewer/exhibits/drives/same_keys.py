"""Euler angles and a quaternion playing the same keys side by side, each with a verdict measured from its motion."""

import math
from dataclasses import dataclass, replace

import numpy as np

from viewer.arrays import Floats
from viewer.exhibits.drives import side_by_side
from viewer.exhibits.drives.side_by_side import TRAIL_WIDTH, Verdict
from viewer.exhibits.kit import drawing
from viewer.exhibits.kit.controls import Button, CommonControl, Control, Formula, Heading, Note, Text
from viewer.exhibits.kit.exhibit import Exhibit, Measure, Topic
from viewer.motion.analysis import drive_comparison
from viewer.motion.keys import routes
from viewer.motion.methods import GLTF_CUBIC
from viewer.motion.motion import Motion
from viewer.notation import markup
from viewer.render.picture import Gauge, Picture
from viewer.render.views import model, rig, scenery, trail
from viewer.rotation import matrix
from viewer.rotation import quaternion as quat
from viewer.rotation.gimbal import LockMargin
from viewer.scene.mesh import Colour
from viewer.scene.scene import Drive
from viewer.state.edits import repairs
from viewer.state.files import opening
from viewer.state.lab import Lab

_NOTICEABLE_RADIANS = math.radians(5)
_MIN_TUMBLE_RADIANS = math.pi / 2
_MIN_TUMBLE_RATIO = 3
"""In a tumble, the gap between the two poses is more than this many times the nose's deviation."""
_ROUND_UP_RADIANS = math.radians(0.5)
"""Added to an upper bound before it is rounded to whole degrees, so that the bound stays true."""
_MIN_WHOLE_TURN_RADIANS = 2 * math.pi - 1e-9
_MIN_GAUGE_RADIANS = 1e-9
_WING_TIP = np.array([-0.36, 0.82, 0.0])
"""The position of the aircraft's wing tip, as (forward, left, up)."""

_EXAMPLE_EXPLANATIONS = {
    opening.SWERVE: (
        "Both aircraft start nose up and end nose level, 90° away. The quaternion makes that single turn. The rings "
        "start in gimbal lock, where no ring can make that turn, so the rings must take a longer path."
    ),
    opening.TUMBLE: (
        "The two poses are close together, but their Euler angles are far apart. The rings turn all the way from one "
        "set of angles to the other. The quaternion's path depends only on the poses."
    ),
}
_REPAIRED_EXPLANATION = (
    "The motion is repaired. Other angles or another Euler order can repair one motion, even one that passes "
    "through gimbal lock. But every order locks at some pose, so some other motion will fail."
)
_GENERAL_EXPLANATION = (
    "Both sides play this scene's keys, and differ only in how they get from one key to the next. A key is a pose "
    "that is set at one time on the timeline."
)


@dataclass(frozen=True)
class _DriveComparison:
    """Measurements of how the Euler motion differs from the quaternion motion. Angles are in radians."""

    euler_travel: drive_comparison.CumulativeAngle
    quaternion_travel: drive_comparison.CumulativeAngle
    nose_deviation: float
    """The furthest that the Euler side's nose gets from the path of the quaternion side's nose."""
    largest_gap: float
    """The largest angle between the two sides' poses at the same moment."""

    @property
    def extra_travel(self) -> float:
        """The angle that the Euler side turns in all, minus the angle that the quaternion side turns."""
        return self.euler_travel.total - self.quaternion_travel.total

    @property
    def is_tumble(self) -> bool:
        """Whether the Euler side goes wrong mainly by spinning about its nose, which the nose's trail hides."""
        is_large = self.largest_gap > _MIN_TUMBLE_RADIANS and self.extra_travel > _MIN_TUMBLE_RADIANS
        return is_large and self.largest_gap > _MIN_TUMBLE_RATIO * self.nose_deviation

    @property
    def is_swerve(self) -> bool:
        """Whether the Euler side's nose visibly leaves the quaternion's path, and the Euler side turns further."""
        return self.nose_deviation > _NOTICEABLE_RADIANS and self.extra_travel > 0


def _compare_drives(lab: Lab) -> _DriveComparison:
    """Measure how the Euler motion differs from the quaternion motion. The result is cached until either changes."""
    euler_motion, quaternion_motion = lab.derived.left_and_right_motions
    convention = lab.scene.convention

    def compute() -> _DriveComparison:
        """Measure both drives' motions. The caller caches the result."""
        gap = lab.derived.largest_difference
        return _DriveComparison(
            euler_travel=drive_comparison.CumulativeAngle(euler_motion),
            quaternion_travel=drive_comparison.CumulativeAngle(quaternion_motion),
            nose_deviation=drive_comparison.max_path_deviation(euler_motion, quaternion_motion, convention.upright[0]),
            largest_gap=gap.distance if gap else 0.0,
        )

    return lab.cached(_DriveComparison, (euler_motion, quaternion_motion, convention), compute)


def _quaternion_side_pose(lab: Lab) -> Floats:
    """Return the quaternion shown on the right: the pose set by hand if there is one, or else the playhead's."""
    if lab.editor.pose_override is not None:
        return lab.editor.pose_override.quaternion
    _, quaternion_motion = lab.derived.left_and_right_motions
    return quaternion_motion.curve(lab.playback.time)


def _drops_whole_turns(lab: Lab) -> bool:
    """Return whether two neighbouring keys have angles 360° or more apart, which the quaternion will not follow.

    A smaller jump across ±180° does not count, since it is more likely to be wrap-around than the user's intent.
    """
    for span in lab.derived.dropped_turns.tolist():
        end_angles = routes.key_angles(lab.scene.keys[span : span + 2], lab.scene.order)
        if np.ptp(end_angles, axis=0).max() >= _MIN_WHOLE_TURN_RADIANS:
            return True
    return False


def _euler_verdict(lab: Lab) -> Verdict:
    """Return the verdict on the Euler side: whether it tumbles, swerves or matches the quaternion, and by how much."""
    comparison = _compare_drives(lab)
    euler_total = drawing.format_angle(lab, comparison.euler_travel.total)
    quaternion_total = drawing.format_angle(lab, comparison.quaternion_travel.total)
    if _drops_whole_turns(lab):
        reason = f"The keys' angles are more than half a turn apart, so the model turns {euler_total}."
        return Verdict("The rings make the typed turns", reason)
    if comparison.is_tumble:
        reason = (
            f"The model spins {euler_total}, but {quaternion_total} is enough. "
            "The wing tip's trail goes the long way round."
        )
        return Verdict("Wrong: the model tumbles", reason, is_wrong=True)
    if comparison.is_swerve:
        deviation = drawing.format_angle(lab, comparison.nose_deviation)
        reason = (
            f"The nose strays {deviation} from the quaternion's dashed path. "
            f"The model turns {euler_total}, not {quaternion_total}."
        )
        return Verdict("Wrong: the model swerves", reason, is_wrong=True)
    if comparison.largest_gap > _NOTICEABLE_RADIANS:
        gap = drawing.format_angle(lab, comparison.largest_gap)
        reason = f"The two sides differ by up to {gap}. This model turns {euler_total}, not {quaternion_total}."
        return Verdict("The model takes another path", reason)
    gap_bound = drawing.format_angle(lab, comparison.largest_gap + _ROUND_UP_RADIANS)
    reason = f"On these keys the two sides are never more than {gap_bound} apart."
    return Verdict("Both sides take the same path", reason)


def _quaternion_verdict(lab: Lab) -> Verdict:
    """Return the verdict on the quaternion side: which route it takes through the keys, and how far it turns."""
    keys = lab.scene.keys
    _, motion = lab.derived.left_and_right_motions
    total = drawing.format_angle(lab, _compare_drives(lab).quaternion_travel.total)
    if _drops_whole_turns(lab):
        reason = f"A quaternion cannot count turns, so it takes the short way: {total}."
        return Verdict("Wrong: the typed turns are lost", reason, is_wrong=True)
    if keys.turns.any() or keys.follows_angles.any():
        return Verdict("The model takes the route you set", f"The model turns {total} in all.")
    turns_directly = motion.method.continuity == 0 and motion.method is not GLTF_CUBIC
    if not turns_directly:
        return Verdict(
            f"The model turns {total} in all", "The path depends only on the poses, not on Euler angles or order."
        )
    if len(keys) == 2:
        route = f"One turn of {total} about one fixed axis"
    else:
        route = f"One turn from each key to the next, {total} in all"
    return Verdict("The model takes the shortest way", f"{route}. No way through these poses is shorter.")


def _draw_trails(picture: Picture, lab: Lab, motion: Motion, colour: Colour) -> None:
    """Draw the trail of the nose, and in a tumble that of the wing tip too, and label the start and the end.

    A tumble is a large, needless spin about the nose on the Euler side. The labels are left out for a long motion, or
    if it ends where it starts.
    """
    time = lab.playback.time
    nose = rig.SLIM_RIG_MODEL_SIZE * picture.upright[0]
    trail.draw(picture, motion, time, colour, lab.view.ticks, tip=nose, width=TRAIL_WIDTH)
    labelled_point = nose
    label_note = ""
    if _compare_drives(lab).is_tumble:
        labelled_point = rig.SLIM_RIG_MODEL_SIZE * _WING_TIP @ picture.upright
        label_note = "wing tip"
        trail.draw(picture, motion, time, colour, ticks=False, tip=labelled_point, width=TRAIL_WIDTH)
    end_poses = motion.keys.quaternions[[0, -1]]
    if trail.shows_whole_path(motion) and quat.distance(*end_poses) > _NOTICEABLE_RADIANS:
        for point, name in zip(quat.rotate(end_poses, labelled_point), ("start", "end"), strict=True):
            picture.add_label(point, name, picture.palette.text, label_note)


def _draw_quaternion_guide(picture: Picture, lab: Lab) -> None:
    """Draw the path of the quaternion side's nose as a thin dashed line, for comparison on the Euler side."""
    _, motion = lab.derived.left_and_right_motions
    colour = side_by_side.side_colour(picture.palette, is_euler=False)
    nose = rig.SLIM_RIG_MODEL_SIZE * picture.upright[0]
    trail.draw(picture, motion, lab.playback.time, colour, ticks=False, dashed=True, tip=nose, width=1.6)


def _travel_gauge(lab: Lab, travel: drive_comparison.CumulativeAngle, colour: Colour) -> Gauge:
    """Return a gauge of the angle that one side has turned so far. A full bar is the longer of both sides' totals."""
    comparison = _compare_drives(lab)
    full_bar = max(comparison.euler_travel.total, comparison.quaternion_travel.total, _MIN_GAUGE_RADIANS)
    so_far = travel.angle_at(lab.playback.time)
    text = f"Turned {drawing.format_angle(lab, so_far)} of {drawing.format_angle(lab, travel.total)}"
    return Gauge(text, so_far / full_bar, travel.total / full_bar, colour)


def _draw_motion_and_verdict(picture: Picture, lab: Lab, motion: Motion, *, is_euler: bool) -> None:
    """Add one side's end-pose ghost, trails, gauge and verdict to its picture, or a prompt if it lacks two keys.

    `is_euler` selects the Euler side or the quaternion side. The view's options may hide the ghost and the trails.
    """
    palette = picture.palette
    if len(motion.keys) < 2:
        picture.caption.append(("Add two keys with K, to compare the paths between them.", palette.dim))
        return
    colour = side_by_side.side_colour(palette, is_euler=is_euler)
    if lab.view.ghosts:
        end_attitude = matrix.from_quaternion(motion.keys.quaternions[-1])
        picture.add_model(lab.model, end_attitude, 0.99 * rig.SLIM_RIG_MODEL_SIZE, palette.violet, opacity=0.35)
    if lab.view.trail:
        with picture.xray():
            if is_euler:
                _draw_quaternion_guide(picture, lab)
            _draw_trails(picture, lab, motion, colour)
    comparison = _compare_drives(lab)
    travel = comparison.euler_travel if is_euler else comparison.quaternion_travel
    picture.gauge = _travel_gauge(lab, travel, colour)
    verdict = _euler_verdict(lab) if is_euler else _quaternion_verdict(lab)
    side_by_side.show_verdict(picture, verdict, palette.text)


def _euler_view(lab: Lab) -> Picture:
    """Return the left picture: the model in its gimbal rings, playing the keys by interpolating Euler angles."""
    motion, _ = lab.derived.left_and_right_motions
    subtitle = f"{motion.method.title}: each angle is interpolated separately"
    picture = side_by_side.blank_side(lab, "Euler angles", subtitle)
    scenery.draw_floor(picture, lab.scene.convention)
    rings = rig.labelled_rings(lab, picture, lab.pose.angles, LockMargin.from_distance(lab.derived.lock_distance))
    rig.draw_gimbal(picture, [replace(ring, label="", is_faint=True) for ring in rings], lab.model, slim=True)
    picture.lock_distance = lab.derived.lock_distance
    picture.divider_text = side_by_side.gap_text(lab, lab.pose.quaternion, _quaternion_side_pose(lab))
    _draw_motion_and_verdict(picture, lab, motion, is_euler=True)
    return picture


def _quaternion_view(lab: Lab) -> Picture:
    """Return the right picture: the model alone, playing the keys by interpolating quaternions."""
    _, motion = lab.derived.left_and_right_motions
    subtitle = f"{motion.method.title}: the whole pose turns from key to key"
    picture = side_by_side.blank_side(lab, "Quaternion", subtitle)
    scenery.draw_floor(picture, lab.scene.convention)
    picture.add_model(lab.model, matrix.from_quaternion(_quaternion_side_pose(lab)), rig.SLIM_RIG_MODEL_SIZE)
    picture.handles.append(model.trackball_handle(0.75))
    _draw_motion_and_verdict(picture, lab, motion, is_euler=False)
    return picture


def _filter_button(lab: Lab) -> list[Control]:
    """Return a button that applies the Euler filter, or that undoes the filter if it was the last edit."""
    if lab.editor.history.undo_steps and lab.editor.history.undo_steps[-1].label == repairs.EULER_FILTER_LABEL:
        tooltip = "Restore the keys' angles  [Ctrl+Z]"
        return [Button("filter", "Undo the Euler filter", tooltip, _undo_keeping_playback, is_primary=False)]
    tooltip = (
        "Give each key the equivalent Euler angles that are nearest to the previous key's. The poses stay the same"
    )
    return [Button("filter", "Try the Euler filter", tooltip, repairs.apply_euler_filter, is_primary=False)]


def _undo_keeping_playback(lab: Lab) -> None:
    """Undo the last edit without moving or stopping the playhead, and clear the message on screen."""
    playback = lab.playback
    lab.undo()
    lab.editor.set_playback(playback)
    lab.dismiss_message()


def _explanation(lab: Lab) -> str:
    """Return the side panel's paragraph about the open scene.

    For the Swerve and Tumble examples it explains the flaw, or says that the flaw is repaired. Any other scene gets a
    general description.
    """
    if lab.editor.document.title not in _EXAMPLE_EXPLANATIONS:
        return _GENERAL_EXPLANATION
    if _euler_verdict(lab).is_wrong:
        return _EXAMPLE_EXPLANATIONS[lab.editor.document.title]
    return _REPAIRED_EXPLANATION


def _panel_controls(lab: Lab) -> list[Control]:
    """Return the exhibit's side panel: the examples, an explanation, the Euler filter and both sides' values."""
    return [
        Heading("Why quaternions?"),
        *side_by_side.example_buttons(lab),
        Text(_explanation(lab)),
        Heading("Can the motion be repaired?"),
        Note(
            "Every pose has two sets of Euler angles. For each key, an Euler filter picks the set nearer to the "
            "previous key. The filter repairs a tumble, but never a swerve. You can also try another order below."
        ),
        *_filter_button(lab),
        Heading("Left: three angles"),
        CommonControl.ORDER,
        CommonControl.ANGLES,
        Heading("Right: one quaternion"),
        Formula(f"q = {markup.quaternion(_quaternion_side_pose(lab), 2)}", size=17),
        side_by_side.BACK_BUTTON,
    ]


EXHIBITS = [
    Exhibit(
        "both",
        Topic("Pose", "Both", "Euler angles beside a quaternion", panel=_panel_controls),
        views={"euler side": _euler_view, "quaternion side": _quaternion_view},
        presenter_controls=("examples", "filter"),
        controls={"examples": side_by_side.example_buttons, "filter": _filter_button},
        measures={"extra_travel": Measure.from_radians(lambda lab: _compare_drives(lab).extra_travel)},
        auto_show_when=lambda lab: lab.drive is Drive.BOTH,
    )
]
