"""The calculator's line, and the variables that last from one line to the next."""

from collections.abc import Callable

import msgspec

from viewer.arrays import Floats
from viewer.errors import InputError
from viewer.exhibits.algebra import product
from viewer.notation import expression
from viewer.notation.expression import Result
from viewer.rotation import algebra
from viewer.rotation import quaternion as quat
from viewer.scene.record import Record
from viewer.state.edits import posing
from viewer.state.lab import Lab
from viewer.state.stage import Stage


class Settings(Record, frozen=True):
    expression: str = "(1-2i+3j-4k)(5+6i-7j+8k)"


class Memory(msgspec.Struct, frozen=True, eq=False):
    variables: dict[str, Floats] = msgspec.field(default_factory=dict)


def evaluated(stage: Stage, pose: Floats = quat.IDENTITY) -> Result:
    """The line knows p, q, the pose and what earlier lines have set."""
    known = {**product.values(stage), **stage.of(Memory).variables, "pose": pose}
    return expression.evaluate(stage.of(Settings).expression, known)


def _remembered(lab: Lab, work: Callable[[], Result | InputError]) -> Result | InputError:
    stage = lab.stage
    return lab.derived(Result, (stage.of(Settings), stage.of(product.Settings), lab.pose, stage.kept.get(Memory)), work)


def calculation(lab: Lab) -> Result | InputError:
    def work() -> Result | InputError:
        try:
            return evaluated(lab.stage, lab.pose.quaternion)
        except InputError as error:
            return error

    return _remembered(lab, work)


def keep_variables(lab: Lab) -> None:
    """Make what the line sets last for later lines. It is not worked out again, so that a = 2a doubles once."""
    if isinstance(result := calculation(lab), Result):
        lab.arrange(Memory, variables=dict(list(result.variables.items())[-200:]))
        _remembered(lab, lambda: result)


def send_to_model(lab: Lab) -> None:
    if not isinstance(result := calculation(lab), Result):
        raise result
    if not result.value.any():
        raise InputError("The result is zero, which is no rotation.")
    posing.set_quaternion(lab, quat.safe_unit(result.value))
    if abs(algebra.length(result.value) - 1) > 1e-6:
        lab.say(f"The result has length {algebra.length(result.value):.4g}. The model shows it scaled to length 1.")
