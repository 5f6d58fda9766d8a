"""Turning a drafted step into a "reach this pose" task, whose target is the pose that the step shows."""

import msgspec
import numpy as np

from viewer.errors import InputError
from viewer.exhibits import runtime
from viewer.lessons import page_builder, page_setup, solutions
from viewer.lessons.lesson_writer import Fields
from viewer.render import camera
from viewer.rotation import euler
from viewer.rotation import quaternion as quat
from viewer.state.lab import Lab

DEFAULT_TOLERANCE_DEGREES = 10.0
TOLERANCE_RANGE_DEGREES = (1.0, 30.0)

_EXHIBIT = "rings"
"""The exhibit that draws a target."""
_MEASURE = "target_miss"
_TARGET_DECIMALS = 1
_AZIMUTH_DECIMALS = 2
_MIN_START_DEGREES = TOLERANCE_RANGE_DEGREES[1] + 5
"""The model starts at least this far from the target, so that no tolerance makes the task start done."""
_OTHER_START_DEGREES = (90, 0, 0)
"""Where the model starts if the target is too near to the rest pose."""
_MAX_END_ON_COSINE = 0.6
"""A target whose nose points more directly than this along the line of sight is hard to make out."""
_CAMERA_TURNS_DEGREES = (0, -30, 30, -60, 60, -90, 90)
_POSE_FIELDS = ("angles", "axis", "angle", "time", "play", "span")
_RING_SETTINGS = ("ring_count", "positive")


def _without(fields: Fields, *names: str) -> Fields:
    """Return a copy of the fields that leaves out these names."""
    return {name: value for name, value in fields.items() if name not in names}


def _lab_showing(step: Fields) -> Lab:
    """Return a new lab that shows a step's picture, with nothing playing."""
    page = page_builder.build_page(step | {"text": "-", "play": "nothing"}, resets_picture=True)
    lab = Lab()
    page_setup.show_page(lab, page, "")
    solutions.skip_to_end(lab)
    return lab


def _clear_azimuth(lab: Lab) -> float:
    """Return the camera azimuth, nearest to the present one, from which the posed model is not seen end on."""
    upright = np.asarray(lab.scene.convention.upright)
    nose = upright @ quat.rotate(lab.pose.quaternion, upright[0])
    for turn in _CAMERA_TURNS_DEGREES:
        azimuth = (lab.view.azimuth + turn + 180) % 360 - 180
        _, _, to_camera = camera.basis(msgspec.structs.replace(lab.view, azimuth=azimuth))
        if abs(np.dot(nose, to_camera)) <= _MAX_END_ON_COSINE:
            return azimuth
    return lab.view.azimuth


def check_possible(step: Fields) -> None:
    """Raise `InputError`, with the reason, if a step cannot be made into a pose task."""
    if step.get("reveal"):
        raise InputError(
            "pose-task-with-reveals",
            "This step has further pages that use its picture, and a target would change them too. "
            "Add a new step for the task.",
        )
    exhibit = runtime.current_exhibit(_lab_showing(step))
    if exhibit and exhibit.name != _EXHIBIT:
        raise InputError(
            "pose-task-in-exhibit",
            "This step shows a demonstration that cannot draw a target. "
            "Pose the model in the Pose tab with one drive, and add that view as a step.",
        )


def tolerance_of(step: Fields) -> float | None:
    """Return how near, in degrees, a step's pose task asks the learner to come, or None if it has no such task."""
    checks = step.get("task", {}).get("checks", ())
    if len(checks) == 1 and checks[0].keys() == {"measure", "max"} and checks[0]["measure"] == _MEASURE:
        return float(checks[0]["max"])
    return None


def checks_within(degrees: float) -> list[Fields]:
    """Return the checks of a task that is done within this angle of the target."""
    return [{"measure": _MEASURE, "max": degrees}]


def added_to(step: Fields) -> Fields:
    """Return a step whose pose has become a target, with the model away from it and a slider for each ring.

    The camera orbits if it would see the target end on. The task has its solution, and still needs its texts and
    checks. Raise `InputError` if the step cannot have one.
    """
    check_possible(step)
    lab = _lab_showing(step)
    order = lab.scene.order
    target = np.degrees(euler.wrap(lab.pose.angles)).round(_TARGET_DECIMALS)
    is_near_rest = np.degrees(quat.distance(lab.pose.quaternion, quat.IDENTITY)) < _MIN_START_DEGREES
    # A pose has the signs of the scene's convention, and a target does not.
    solution_angles = target * lab.scene.convention.angle_signs(order)
    stage = _without(step.get("stage", {}), *_RING_SETTINGS) | {"exhibit": _EXHIBIT, "target": target.tolist()}
    return _without(step, "views", *_POSE_FIELDS) | {
        "angles": list(_OTHER_START_DEGREES) if is_near_rest else [0, 0, 0],
        "stage": stage,
        "view": step.get("view", {}) | {"azimuth": round(_clear_azimuth(lab), _AZIMUTH_DECIMALS)},
        "show": list(dict.fromkeys([*step.get("show", ["formula"]), "labels", "caption"])),
        "controls": ["outer", "middle", "inner"],
        "task": {"solution": [{"angles": solution_angles.tolist()}]},
    }


def removed_from(step: Fields) -> Fields:
    """Return a step without its task. If that was a pose task, the model takes the target's place."""
    moves = step.get("task", {}).get("solution")
    has_pose_task = tolerance_of(step) is not None and moves and "angles" in moves[-1]
    if not has_pose_task or step.get("reveal"):
        return _without(step, "task")
    stage = _without(step.get("stage", {}), "target")
    if stage.get("exhibit") == _EXHIBIT and not stage.keys() & _RING_SETTINGS:
        del stage["exhibit"]
    return _without(step, "task", *_POSE_FIELDS) | {"angles": moves[-1]["angles"], "stage": stage}
