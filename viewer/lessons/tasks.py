"""Whether a lesson's task is done, judged from the real state. Angles here are in degrees."""

import numpy as np

from viewer.lessons.lesson_file import Check, Task
from viewer.lessons.measures import measure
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
