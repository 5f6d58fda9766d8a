"""Taking a lesson. The user's own scene waits, untouched, until it ends."""

from dataclasses import dataclass, field, replace

import msgspec

from viewer.lessons import course, measures, staging, tasks
from viewer.lessons.lesson import Lesson, Page
from viewer.lessons.records import Answer
from viewer.render.picture import Picture
from viewer.state.lab import Detour, Lab
from viewer.state.playing import transport

_REMINDER = "Keys changed in a lesson last until the step changes. Ctrl+S keeps them as a scene."

Place = tuple[int, int]
"""A step, and how many of its reveals have been made. The recap is one step past the last."""


@dataclass
class LessonRun(Detour):
    lesson: Lesson
    place: Place = (0, 0)
    answers: dict[Place, Answer] = field(default_factory=dict)
    hinted: set[Place] = field(default_factory=set)
    is_solved: bool = False
    why_not: str = ""
    """What is wrong with the attempt at the task that is on screen."""
    arrived: tuple[object, float, float] | None = None
    """The state as the page set it."""
    is_changed: bool = False

    @property
    def is_recap(self) -> bool:
        return self.place[0] == len(self.lesson.steps)

    @property
    def pages(self) -> tuple[Page, ...]:
        """Those of this step so far. The recap has none."""
        return () if self.is_recap else self.lesson.steps[self.place[0]].pages[: self.place[1] + 1]

    @property
    def page(self) -> Page:
        return self.pages[-1] if self.pages else self.lesson.steps[-1].pages[-1]

    @property
    def answer(self) -> Answer | None:
        return self.answers.get(self.place)


def current(lab: Lab) -> LessonRun | None:
    return lab.detour if isinstance(lab.detour, LessonRun) else None


def places(lesson: Lesson) -> list[Place]:
    pages = [(index, reveal) for index, step in enumerate(lesson.steps) for reveal in range(len(step.pages))]
    return pages + [(len(lesson.steps), 0)] * bool(lesson.recap)


def start(lab: Lab, lesson: Lesson, place: Place = (0, 0)) -> None:
    lab.detour = LessonRun(lab.detour.own if lab.detour else replace(lab), _REMINDER, lesson)
    go_to(lab, place)


def go_to(lab: Lab, place: Place, keep_picture: bool = False) -> None:
    """A page sets everything, so coming back to one restores it exactly."""
    if (run := current(lab)) is None:
        return
    run.place, run.is_solved, run.why_not, run.arrived, run.is_changed = place, False, "", None, False
    if run.is_recap:
        lab.playback.playing, lab.tween = False, None
        finished = lab.preferences.finished
        if run.lesson.name and run.lesson.name not in finished:
            lab.prefer(finished=(*finished, run.lesson.name))
    elif not keep_picture:
        staging.arrive(lab, run.page, run.lesson.title)


def restore(lab: Lab) -> None:
    if run := current(lab):
        go_to(lab, run.place)


def can_turn(run: LessonRun, by: int) -> bool:
    every = places(run.lesson)
    return 0 <= every.index(run.place) + by < len(every) or course.neighbour(run.lesson, by) is not None


def turn_page(lab: Lab, by: int) -> None:
    """What a clicker does. Outside a lesson it goes from key to key."""
    if (run := current(lab)) is None:
        transport.jump_to_key(lab, by)
        return
    every = places(run.lesson)
    index, question = every.index(run.place) + by, run.pages and run.page.record.question
    if by > 0 and question and not (run.answer and run.answer.right):
        run.answers[run.place] = question.right
    elif 0 <= index < len(every):
        step, reveal = every[index]
        go_to(lab, every[index], by > 0 and reveal > 0 and not run.lesson.steps[step].pages[reveal].restages)
    elif name := course.neighbour(run.lesson, by):
        start(lab, lesson := course.built_in(name), (0, 0) if by > 0 else (len(lesson.steps) - 1, 0))


def choose(lab: Lab, index: int) -> None:
    if (run := current(lab)) and (question := run.page.record.question) and index < len(question.answers):
        run.answers[run.place] = question.answers[index]


def type_answer(lab: Lab, number: float) -> None:
    if (run := current(lab)) and (question := run.page.record.question):
        run.answers[run.place] = msgspec.structs.replace(tasks.answer_for(question, number), number=number)


def ask_for_hint(lab: Lab) -> None:
    if run := current(lab):
        run.hinted.add(run.place)


def judge(lab: Lab, is_in_hand: bool) -> None:
    """A task is judged on what is left on screen once the hand lets go, and is done only while that lasts."""
    if (run := current(lab)) is None or run.is_recap:
        return
    task = run.page.record.task
    if lab.tween or is_in_hand:
        run.is_solved, run.why_not = run.is_solved and task is not None and tasks.is_done(lab, task), ""
        return
    state = lab.scene, lab.held, lab.stage.kept
    run.arrived = run.arrived or (state, lab.playback.time, lab.stage.progress)
    is_tried = run.arrived != (state, lab.playback.time, lab.stage.progress)
    run.is_changed = run.arrived[0] != state
    if task:
        is_passing = lab.playback.playing and any(check.measure in measures.PASSING for check in task.checks)
        run.is_solved = not is_passing and tasks.is_done(lab, task)
        run.why_not = tasks.why_not(lab, task) if is_tried and not (is_passing or run.is_solved) else ""


def trimmed(lab: Lab, picture: Picture) -> Picture:
    """Without what the page does not use."""
    if run := current(lab):
        shown = run.page.record.show
        if "labels" not in shown:
            picture.labels = []
        if "caption" not in shown:
            picture.caption, picture.verdict, picture.gauge, picture.between = [], None, None, ""
        if "formula" not in shown and not picture.is_board:
            picture.formulas = []
        if "meter" not in shown:
            picture.lock_distance, picture.subtitle = None, " " * bool(picture.subtitle)
    return picture
