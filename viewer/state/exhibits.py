"""The numbers of the algebra exhibits. The views draw them, and lessons' tasks check them."""

import math
from dataclasses import dataclass
from functools import lru_cache
from itertools import product

import numpy as np

from viewer.arrays import Floats
from viewer.errors import InputError
from viewer.formats import expression
from viewer.formats.expression import Result
from viewer.formats.stage import Stage
from viewer.rotation import algebra
from viewer.rotation import quaternion as quat
from viewer.state import posing
from viewer.state.lab import Lab

CUBE = np.array(list(product((-0.5, 0.5), repeat=4)))


def halves(stage: Stage) -> tuple[float, float]:
    """How far the first and the second half of an animation have run."""
    return min(2 * stage.progress, 1.0), max(2 * stage.progress - 1, 0.0)


@lru_cache(maxsize=16)
def _value(text: str) -> Floats:
    return expression.evaluate(text).value


def factors(stage: Stage) -> tuple[Floats, Floats]:
    """p and q as rotations."""
    p, q = (quat.safe_unit(value) if (value := _value(text)).any() else quat.IDENTITY for text in (stage.p, stage.q))
    return p, q


def set_factor(lab: Lab, name: str, text: str) -> None:
    if not _value(text).any():
        raise InputError("A zero quaternion is no rotation. Try rot(k, 90).")
    lab.arrange(**{name: text})


def one_after_another(first: Floats, second: Floats, stage: Stage) -> Floats:
    early, late = halves(stage)
    return quat.multiply(algebra.power(quat.facing(second), late), algebra.power(quat.facing(first), early))


def _calculator_inputs(lab: Lab) -> tuple[object, ...]:
    return lab.stage.expression, lab.stage.p, lab.stage.q, lab.pose, id(lab.variables)


def calculation(lab: Lab) -> Result | InputError:
    """The calculator's line, which knows p, q, the pose and what earlier lines have set."""
    stage, pose = lab.stage, lab.pose

    def work() -> Result | InputError:
        try:
            known = {"p": _value(stage.p), "q": _value(stage.q), **lab.variables, "pose": pose.quaternion}
            return expression.evaluate(stage.expression, known)
        except InputError as error:
            return error

    return lab.calculations.get(_calculator_inputs(lab), work)


def keep_variables(lab: Lab) -> None:
    """Make what the line sets last for later lines."""
    if isinstance(result := calculation(lab), Result):
        lab.variables = dict(list(result.variables.items())[-200:])
        lab.calculations.put(_calculator_inputs(lab), result)


def send_to_model(lab: Lab) -> None:
    if not isinstance(result := calculation(lab), Result):
        raise result
    if not result.value.any():
        raise InputError("The result is zero, which is no rotation.")
    posing.set_quaternion(lab, quat.safe_unit(result.value))
    if abs(algebra.length(result.value) - 1) > 1e-6:
        lab.say(f"The result has length {algebra.length(result.value):.4g}. The model shows it scaled to length 1.")


@dataclass(frozen=True)
class Sandwich:
    p: Floats
    left: Floats
    """q p."""
    result: Floats
    now: Floats
    """Part of the way through: first q grows on the left, then q⁻¹ on the right."""
    along: Floats
    across: Floats
    """The vector p's parts along the axis and across it."""
    by_rodrigues: Floats


def sandwich(lab: Lab) -> Sandwich:
    point, axis, angle = np.array(lab.stage.point, dtype=float), lab.pose.unit_axis, lab.pose.angle
    p, q, (early, late) = quat.pure(point), lab.pose.quaternion, halves(lab.stage)
    now = quat.multiply(
        quat.multiply(quat.from_axis_angle(axis, early * angle), p), quat.from_axis_angle(axis, -late * angle)
    )
    along = (point @ axis) * axis
    turned = along + math.cos(angle) * (point - along) + math.sin(angle) * quat.cross(axis, point)
    return Sandwich(p, quat.multiply(q, p), algebra.sandwich(q, p), now, along, point - along, turned)


def rotor(stage: Stage) -> tuple[Floats, Floats, Floats]:
    """The rotor, z and their product: complex numbers are the quaternions with no j or k."""
    turn = algebra.exp(math.radians(stage.rotor_angle) * stage.progress * algebra.UNITS[1])
    z = np.array([*stage.z, 0.0, 0.0])
    return turn, z, quat.multiply(turn, z)


def mirrors(lab: Lab) -> tuple[Floats, Floats, Floats]:
    """The normals of two upright mirrors, and the rotation that the first and then the second make."""
    forward, left, _ = lab.scene.convention.upright
    first, second = (
        quat.pure(math.cos(a) * left - math.sin(a) * forward) for a in (0, math.radians(lab.stage.mirror_angle))
    )
    return first, second, -quat.multiply(second, first)


def cube_factors(stage: Stage) -> tuple[Floats, Floats]:
    left, right = (
        quat.from_axis_angle(
            quat.safe_unit(np.array(axis, dtype=float)), math.radians(angle) * stage.progress * any(axis)
        )
        for axis, angle in ((stage.left_axis, stage.left_angle), (stage.right_axis, stage.right_angle))
    )
    return left, right


def turned_in_4d(stage: Stage, x: Floats) -> Floats:
    left, right = cube_factors(stage)
    return quat.multiply(quat.multiply(left, quat.conjugate(x) if stage.conjugate else x), right)
