"""The products p q and q p side by side, as two models that make the same two turns in opposite orders."""

from functools import lru_cache, partial

import numpy as np

from viewer.arrays import Floats
from viewer.errors import InputError
from viewer.exhibits.kit import drawing
from viewer.exhibits.kit.controls import Control, TextEntry
from viewer.exhibits.kit.exhibit import Exhibit, Measure, Topic
from viewer.notation import expression, markup, number_text
from viewer.render.picture import ORIGIN, Picture
from viewer.render.views import scenery
from viewer.rotation import algebra, matrix
from viewer.rotation import quaternion as quat
from viewer.scene.record import Record
from viewer.state.exhibit_state import ExhibitState
from viewer.state.lab import Lab

_SAME_POSE_RADIANS = 1e-9


class Settings(Record, frozen=True):
    """The two factors, as calculator expressions."""

    p: str = "rot(k, 90)"
    q: str = "rot(i, 90)"


@lru_cache(maxsize=16)
def _evaluate(text: str) -> Floats:
    """Return the quaternion value of a calculator expression. Raise `InputError` if the expression is invalid."""
    return expression.evaluate(text).value


def typed_factors(state: ExhibitState) -> dict[str, Floats]:
    """Return the quaternions "p" and "q" as the user typed them, not normalised."""
    settings = state.get(Settings)
    return {"p": _evaluate(settings.p), "q": _evaluate(settings.q)}


def _unit_factors(state: ExhibitState) -> dict[str, Floats]:
    """Return the quaternions "p" and "q" normalised. A zero quaternion becomes the identity."""
    factors = typed_factors(state)
    return {name: quat.safe_unit(value) if value.any() else quat.IDENTITY for name, value in factors.items()}


def _set_factor(name: str, lab: Lab, text: str) -> None:
    """Set the factor "p" or "q" to an expression. Raise `InputError` if the expression is invalid or zero."""
    if not _evaluate(text).any():
        raise InputError("zero-factor", "A zero quaternion is not a rotation. Try rot(k, 90).")
    lab.update_exhibit(Settings, **{name: text})


def _animated_pose(first: Floats, second: Floats, state: ExhibitState) -> Floats:
    """Return the current pose of an animation that applies the rotation `first`, and then `second`."""
    first_progress, second_progress = drawing.two_phase_progress(state)
    first_so_far = algebra.power(quat.same_hemisphere(first), first_progress)
    second_so_far = algebra.power(quat.same_hemisphere(second), second_progress)
    return quat.multiply(second_so_far, first_so_far)


def _product_picture(lab: Lab, first_name: str, second_name: str) -> Picture:
    """Return an animated picture of the model turned by the factor `first_name`, and then by `second_name`.

    One name is "p" and the other is "q".
    """
    product_name = second_name + first_name
    picture = scenery.blank_picture(
        lab, f"{product_name}: first {first_name}, then {second_name}", radius=1.3, target_drop=0.0
    )
    palette = picture.palette
    factors = _unit_factors(lab.exhibit_state)
    first, second = factors[first_name], factors[second_name]
    picture.add_model(lab.model, matrix.from_quaternion(_animated_pose(first, second, lab.exhibit_state)))
    picture.add_model(lab.model, quat.BASIS, 0.99, palette.dim, opacity=0.16)
    for name, progress in zip((first_name, second_name), drawing.two_phase_progress(lab.exhibit_state), strict=True):
        axis, angle = quat.to_axis_angle(quat.same_hemisphere(factors[name]))
        colour = palette.violet if name == "p" else palette.ghost
        is_turning = 0 < progress < 1
        picture.add_dashed_line(-1.1 * axis, ORIGIN, colour)
        picture.add_arrow(ORIGIN, 1.3 * axis, colour, name, width=3.0 if is_turning else 1.6)
        scenery.draw_rotation_arc(picture, axis, float(angle) * progress, 1.0, 0.22, colour)
    picture.formulas.append(f"{product_name} = {markup.quaternion(quat.multiply(second, first))}")
    return picture


def _angle_between_products(lab: Lab) -> float:
    """Return the angle between the rotations p q and q p, in radians. It is zero if the rotations commute."""
    p, q = _unit_factors(lab.exhibit_state).values()
    return float(quat.distance(quat.multiply(p, q), quat.multiply(q, p)))


def _smaller_factor_angle(lab: Lab) -> float:
    """Return the smaller of the rotation angles of p and q, in radians."""
    p, q = _unit_factors(lab.exhibit_state).values()
    return float(quat.distance(np.array([p, q]), quat.IDENTITY).min())


def _pq_view(lab: Lab) -> Picture:
    """Return the picture of p q, in which q acts first, with a caption that says how far it ends from q p."""
    picture = _product_picture(lab, first_name="q", second_name="p")
    gap = _angle_between_products(lab)
    if gap > _SAME_POSE_RADIANS:
        caption = f"The two models end {number_text.angle(gap, lab.preferences.radians)} apart."
    else:
        caption = "The two models end in the same pose."
    picture.caption.append((caption, picture.palette.text))
    return picture


def _qp_view(lab: Lab) -> Picture:
    """Return the picture of q p, in which p acts first."""
    return _product_picture(lab, first_name="p", second_name="q")


def _factor_controls(lab: Lab) -> list[Control]:
    """Return the text boxes for the expressions of p and q."""
    settings = lab.exhibit_state.get(Settings)
    palette = scenery.palette_of(lab)
    tooltip = "Type a quaternion, such as rot(i+j, 60) or 1+k. The value is scaled to length 1"
    return [
        TextEntry("factor p", "p =", tooltip, settings.p, palette.violet, partial(_set_factor, "p")),
        TextEntry("factor q", "q =", tooltip, settings.q, palette.ghost, partial(_set_factor, "q")),
    ]


EXHIBITS = [
    Exhibit(
        "product",
        Topic(
            "Algebra",
            "pq, qp",
            "The same two turns in both orders",
            note="The right factor of a product acts first. The difference pq − qp is twice the cross "
            "product of the vector parts, so only turns about the same axis commute.",
        ),
        views={"pq": _pq_view, "qp": _qp_view},
        presenter_controls=("product", "player"),
        settings=Settings,
        controls={"product": _factor_controls},
        measures={
            "pq_gap": Measure.from_radians(_angle_between_products),
            "smaller_turn": Measure.from_radians(_smaller_factor_angle),
        },
        validators={
            "p": lambda state: _evaluate(state.get(Settings).p),
            "q": lambda state: _evaluate(state.get(Settings).q),
        },
        is_animated=True,
    )
]
