"""Taking a lesson. The user's own scene waits, untouched, until it ends."""

import math
from dataclasses import replace

import numpy as np

from viewer.formats.lesson import Lesson, Step, built_in
from viewer.formats.stage import Exhibit
from viewer.rotation import quaternion as quat
from viewer.state import demonstrations, tasks, transport
from viewer.state.document import Document
from viewer.state.history import History, Snapshot
from viewer.state.lab import NOTHING, Lab, LessonRun, Tween
from viewer.state.pose import Pose

_ARRIVAL = 0.9
_OWN = ("scene", "view", "stage", "document", "history", "playback", "held", "selection", "other_method", "variables")
_GLIDING = ("rotor_angle", "mirror_angle", "left_angle", "right_angle")


def start(lab: Lab, lesson: Lesson, step: int = 0) -> None:
    lab.lesson = LessonRun(lesson, lab.lesson.own if lab.lesson else replace(lab))
    go_to(lab, step)


def leave(lab: Lab) -> None:
    if run := lab.lesson:
        for name in _OWN:
            setattr(lab, name, getattr(run.own, name))
        lab.lesson = lab.tween = lab.message = lab.chase = None


def _held_pose(step: Step) -> Pose | None:
    record, rest = step.record, Pose.of(quat.IDENTITY, np.zeros(3))
    if record.angles:
        signs = step.scene.convention.angle_signs(step.scene.order)
        return rest.with_angles(np.radians(record.angles) * signs, step.scene.order)
    if record.axis:
        return rest.with_axis_angle(np.array(record.axis, dtype=float), math.radians(record.angle), step.scene.order)
    return None


def _between(start: Pose, end: Pose, s: float, lab: Lab) -> Pose:
    """By the road that the step is about: the rings' angles, the angle about one axis, or the shortest turn."""
    order = lab.scene.order
    if lab.euler_drive:
        return end.with_angles(start.angles + s * (end.angles - start.angles), order)
    if np.array_equal(start.axis, end.axis):
        return end.with_axis_angle(end.axis, start.angle + s * (end.angle - start.angle), order)
    return end.with_quaternion(quat.slerp(quat.facing(start.quaternion, end.quaternion), end.quaternion, s), order)


def _begin_playing(lab: Lab, step: Step) -> None:
    match step.record.play:
        case "keys":
            transport.toggle_play(lab)
        case "exhibit":
            demonstrations.play_exhibit(lab)
        case "rings":
            demonstrations.spin_both_rings(lab)


def go_to(lab: Lab, index: int) -> None:
    """A step sets everything, so coming back to one restores it exactly."""
    run = lab.lesson
    if run is None or not 0 <= index < len(run.lesson.steps):
        return
    step, old_view, old_stage = run.lesson.steps[index], lab.view, lab.stage
    old_pose, held, record = (lab.pose.in_order(lab.scene.order, step.scene.order), _held_pose(step), step.record)
    run.index, run.is_solved = index, False
    lab.restore(Snapshot(step.scene, held, record.time, NOTHING))
    lab.document, lab.history = Document(run.lesson.title, step.scene), History()
    lab.view, lab.stage, lab.variables, lab.message, lab.chase = record.view, record.stage, {}, None, None
    new_pose = lab.pose
    old_stage = old_stage if old_stage.exhibit == record.stage.exhibit else record.stage

    def glide(old: object, new: object, names: tuple[str, ...], s: float) -> dict[str, float]:
        return {name: (1 - s) * getattr(old, name) + s * getattr(new, name) for name in names}

    def show(s: float) -> None:
        lab.held = held if s == 1 else _between(old_pose, new_pose, s, lab)
        lab.look(**glide(old_view, record.view, ("azimuth", "elevation", "zoom"), s))
        lab.arrange(**glide(old_stage, record.stage, _GLIDING, s))
        if record.play == "exhibit":
            lab.arrange(progress=0.0)
        if s == 1:
            _begin_playing(lab, step)

    lab.tween = Tween(_ARRIVAL, show)
    show(0)


def page(run: LessonRun, by: int) -> tuple[Lesson, int] | None:
    """The step after or before this one. The built-in lessons run on into each other."""
    course = list(built_in().values())
    pages = [
        (one, index) for one in (course if run.lesson in course else [run.lesson]) for index in range(len(one.steps))
    ]
    place = pages.index((run.lesson, run.index)) + by
    return pages[place] if 0 <= place < len(pages) else None


def turn_page(lab: Lab, by: int) -> None:
    """What a clicker does. Outside a lesson it goes from key to key."""
    if lab.lesson is None:
        transport.jump_to_key(lab, by)
    elif found := page(lab.lesson, by):
        start(lab, *found)


def check_task(lab: Lab) -> None:
    """Once done, a task stays done. What an animation or playback passes through does not count."""
    run = lab.lesson
    if run and run.step.record.task and not run.is_solved and not lab.tween:
        task = run.step.record.task
        depends_on_time = any(
            check.measure in ("time", "gap", "lock_distance", "angles", "nose") for check in task.checks
        )
        run.is_solved = not (lab.playback.playing and depends_on_time) and tasks.is_done(lab, task)


def resting_exhibit(lab: Lab) -> Exhibit:
    """What shows when no tab asks for another."""
    return lab.lesson.step.record.stage.exhibit if lab.lesson else "none"
