"""Judging a task from the real state, and an answer to a question."""

import numpy as np

from viewer.lessons.measures import measure
from viewer.lessons.records import Answer, Check, Question, Task
from viewer.state.lab import Lab


def _holds(lab: Lab, check: Check) -> bool:
    if check.one_of:
        return (lab.scene.method if check.measure == "method" else lab.scene.order.name) in check.one_of
    value = measure(lab, check.measure)
    return bool(
        (check.min is None or value >= check.min)
        and (check.max is None or value <= check.max)
        and (check.equals is None or np.abs(value - check.equals).max() <= check.within)
    )


def is_done(lab: Lab, task: Task) -> bool:
    return all(_holds(lab, check) for check in task.checks)


def why_not(lab: Lab, task: Task) -> str:
    return next((miss.why for miss in task.misses if all(_holds(lab, check) for check in miss.checks)), "")


def answer_for(question: Question, typed: float) -> Answer:
    near = [one for one in question.answers if one.number is not None and abs(one.number - typed) <= question.within]
    others = [one for one in question.answers if one.number is None]
    return next(iter(sorted(near, key=lambda one: not one.right) + others), Answer("That is not it. Try again."))
