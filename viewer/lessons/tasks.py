"""Judging a task against the lab's state, and a typed answer against its question."""

import numpy as np

from viewer.lessons import measures
from viewer.lessons.records import Answer, Check, Question, Task
from viewer.state.lab import Lab

_UNLISTED_WRONG_ANSWER = Answer("That is not the right answer. Try again.")


def _check_holds(lab: Lab, check: Check) -> bool:
    """Return whether the current value of a check's measure meets all of the check's conditions."""
    if check.one_of:
        name = lab.scene.method if check.measure == "method" else lab.scene.order.name
        return name in check.one_of
    value = measures.current_value(lab, check.measure)
    return bool(
        (check.min is None or value >= check.min)
        and (check.max is None or value <= check.max)
        and (check.equals is None or np.abs(value - check.equals).max() <= check.within)
    )


def is_done(lab: Lab, task: Task) -> bool:
    """Return whether the current state passes all of a task's checks."""
    return all(_check_holds(lab, check) for check in task.checks)


def feedback_for_attempt(lab: Lab, task: Task) -> str:
    """Return the explanation of the first of the task's known mistakes that the current state matches, or ""."""
    for miss in task.misses:
        if all(_check_holds(lab, check) for check in miss.checks):
            return miss.why
    return ""


def matching_answer(question: Question, typed: float | None) -> Answer:
    """Return the question's answer that matches a typed number, preferring the right one if several match.

    If none matches, or `typed` is None, return the answer for any other number, or else a general "try again".
    """
    matches = []
    catch_alls = []
    for answer in question.answers:
        if answer.number is None:
            catch_alls.append(answer)
        elif typed is not None and abs(answer.number - typed) <= question.within:
            if answer.right:
                return answer
            matches.append(answer)
    candidates = matches or catch_alls
    return candidates[0] if candidates else _UNLISTED_WRONG_ANSWER
