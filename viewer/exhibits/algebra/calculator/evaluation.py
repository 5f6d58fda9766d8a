"""Evaluates the calculator's expression, and keeps its variables for later expressions."""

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
from viewer.state.exhibit_state import ExhibitState
from viewer.state.lab import Lab

_MAX_VARIABLES = 200
_UNIT_LENGTH_TOLERANCE = 1e-6


class Settings(Record, frozen=True):
    """The text in the calculator's input box."""

    expression: str = "(1-2i+3j-4k)(5+6i-7j+8k)"


class Memory(msgspec.Struct, frozen=True, eq=False):
    """The variables that earlier expressions have set."""

    variables: dict[str, Floats] = msgspec.field(default_factory=dict)


def evaluate_expression(state: ExhibitState, pose: Floats) -> Result:
    """Evaluate the calculator's expression, raising `InputError` if it is invalid.

    The expression may use p and q from the product exhibit, the quaternion `pose`, and stored variables.
    """
    variables = {**product.typed_factors(state), **state.get(Memory).variables, "pose": pose}
    return expression.evaluate(state.get(Settings).expression, variables)


def _cached_result(lab: Lab, compute: Callable[[], Result | InputError]) -> Result | InputError:
    """Return the cached result, calling `compute` only if the expression or one of its inputs has changed."""
    state = lab.exhibit_state
    inputs = (state.get(Settings), state.get(product.Settings), lab.pose, state.values.get(Memory))
    return lab.cached(Result, inputs, compute)


def result_or_error(lab: Lab) -> Result | InputError:
    """Return the result of the calculator's expression. If it is invalid, the error is returned and not raised."""

    def compute() -> Result | InputError:
        """Evaluate the calculator's expression, returning any error in place of raising it."""
        try:
            return evaluate_expression(lab.exhibit_state, lab.pose.quaternion)
        except InputError as error:
            return error

    return _cached_result(lab, compute)


def store_variables(lab: Lab) -> None:
    """Store the variables that the current expression sets, so that later expressions can use them.

    Only the newest 200 variables are kept. An invalid expression changes nothing.
    """
    result = result_or_error(lab)
    if not isinstance(result, Result):
        return
    newest_variables = dict(list(result.variables.items())[-_MAX_VARIABLES:])
    lab.update_exhibit(Memory, variables=newest_variables)
    # Cache the old result under the new variables. Evaluating "a = 2a" again would double a twice.
    _cached_result(lab, lambda: result)


def send_to_model(lab: Lab) -> None:
    """Pose the model with the calculator's result, normalised. Raise `InputError` if it is invalid or zero.

    If the result's length was not 1, a message says so.
    """
    result = result_or_error(lab)
    if isinstance(result, InputError):
        raise result
    if not result.value.any():
        raise InputError("zero-calculator-result", "The result is zero, and a zero quaternion is not a rotation.")
    posing.set_quaternion(lab, quat.safe_unit(result.value))
    length = algebra.length(result.value)
    if abs(length - 1) > _UNIT_LENGTH_TOLERANCE:
        lab.show_message(f"The result has length {length:.4g}. The model shows the result scaled to length 1.")
