"""Taking a lesson. The user's own scene waits, untouched, until it ends."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np

from viewer.exhibits import showing
from viewer.lessons import tasks
from viewer.lessons.lesson_file import Lesson, Step, built_in
from viewer.rotation import quaternion as quat
from viewer.rotation.pose import Pose
from viewer.state.files.document import Document
from viewer.state.history import History, Snapshot
from viewer.state.lab import NOTHING, Detour, Lab, Tween
from viewer.state.playing import demonstrations, transport
from viewer.state.stage import NO_EXHIBIT

T = TypeVar("T")

_ARRIVAL = 0.9
_REMINDER = "Keys changed in a lesson last until the step changes. Ctrl+S keeps them as a scene."


@dataclass
class LessonRun(Detour):
    lesson: Lesson
    index: int = 0
    is_solved: bool = False

    @property
    def step(self) -> Step:
        return self.lesson.steps[self.index]


def current(lab: Lab) -> LessonRun | None:
    return lab.detour if isinstance(lab.detour, LessonRun) else None


def start(lab: Lab, lesson: Lesson, step: int = 0) -> None:
    lab.detour = LessonRun(lab.detour.own if lab.detour else replace(lab), _REMINDER, lesson)
    go_to(lab, step)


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
    run = current(lab)
    if run is None or not 0 <= index < len(run.lesson.steps):
        return
    step, old_view, old_stage = run.lesson.steps[index], lab.view, lab.stage
    old_pose, held, record = (lab.pose.in_order(lab.scene.order, step.scene.order), _held_pose(step), step.record)
    run.index, run.is_solved = index, False
    lab.restore(Snapshot(step.scene, held, record.time, NOTHING))
    lab.document, lab.history = Document(run.lesson.title, step.scene), History()
    lab.view, lab.stage, lab.message = record.view, step.stage, None
    new_pose = lab.pose
    old_stage = old_stage if old_stage.exhibit == step.stage.exhibit else step.stage

    gliding = exhibit.glides if (exhibit := showing.current(lab)) else ()

    def glide(old: T, new: T, read: Callable[[T, str], float], names: tuple[str, ...], s: float) -> dict[str, float]:
        return {name: (1 - s) * read(old, name) + s * read(new, name) for name in names}

    def show(s: float) -> None:
        lab.held = held if s == 1 else _between(old_pose, new_pose, s, lab)
        lab.look(**glide(old_view, record.view, getattr, ("azimuth", "elevation", "zoom"), s))
        showing.arrange(lab, **glide(old_stage, step.stage, showing.setting, gliding, s))
        if record.play == "exhibit":
            demonstrations.set_progress(lab, 0.0)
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
    if (run := current(lab)) is None:
        transport.jump_to_key(lab, by)
    elif found := page(run, by):
        start(lab, *found)


def check_task(lab: Lab) -> None:
    """Once done, a task stays done. What an animation or playback passes through does not count."""
    run = current(lab)
    if run and run.step.record.task and not run.is_solved and not lab.tween:
        task = run.step.record.task
        depends_on_time = any(
            check.measure in ("time", "gap", "lock_distance", "angles", "nose") for check in task.checks
        )
        run.is_solved = not (lab.playback.playing and depends_on_time) and tasks.is_done(lab, task)


def resting_exhibit(lab: Lab) -> str:
    """What shows when no tab asks for another."""
    return run.step.stage.exhibit if (run := current(lab)) else NO_EXHIBIT
