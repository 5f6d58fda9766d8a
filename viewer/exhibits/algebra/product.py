"""p q beside q p, as two models that each make both turns."""

from functools import lru_cache, partial

import numpy as np

from viewer.arrays import Floats
from viewer.errors import InputError
from viewer.exhibits.kit import drawing
from viewer.exhibits.kit.controls import Control, Entry
from viewer.exhibits.kit.exhibit import Exhibit, Measure, Topic
from viewer.notation import expression, markup, number_text
from viewer.render.picture import Picture
from viewer.render.views import scenery
from viewer.rotation import algebra, matrix
from viewer.rotation import quaternion as quat
from viewer.scene.record import Record
from viewer.state.lab import Lab
from viewer.state.stage import Stage


class Settings(Record, frozen=True):
    p: str = "rot(k, 90)"
    q: str = "rot(i, 90)"


@lru_cache(maxsize=16)
def _value(text: str) -> Floats:
    return expression.evaluate(text).value


def values(stage: Stage) -> dict[str, Floats]:
    """p and q as typed, of any length."""
    settings = stage.of(Settings)
    return {"p": _value(settings.p), "q": _value(settings.q)}


def factors(stage: Stage) -> tuple[Floats, Floats]:
    """p and q as rotations."""
    p, q = (quat.safe_unit(value) if value.any() else quat.IDENTITY for value in values(stage).values())
    return p, q


def _set_factor(name: str, lab: Lab, text: str) -> None:
    if not _value(text).any():
        raise InputError("A zero quaternion is no rotation. Try rot(k, 90).")
    lab.arrange(Settings, **{name: text})


def one_after_another(first: Floats, second: Floats, stage: Stage) -> Floats:
    early, late = drawing.halves(stage)
    return quat.multiply(algebra.power(quat.facing(second), late), algebra.power(quat.facing(first), early))


def _view(lab: Lab, second_name: str, first_name: str) -> Picture:
    picture = scenery.blank(lab, f"{second_name}{first_name}: first {first_name}, then {second_name}", 1.3, 0.0)
    turns = dict(zip("pq", factors(lab.stage), strict=True))
    first, second, palette = turns[first_name], turns[second_name], picture.palette
    picture.model(lab.model, matrix.from_quaternion(one_after_another(first, second, lab.stage)))
    picture.model(lab.model, quat.BASIS, 0.99, palette.dim, 0.16)
    for name, done in zip((first_name, second_name), drawing.halves(lab.stage), strict=True):
        axis, angle = quat.to_axis_angle(quat.facing(turns[name]))
        colour = palette.violet if name == "p" else palette.ghost
        picture.dashed_line(-1.1 * axis, 0 * axis, colour)
        picture.arrow(0 * axis, 1.3 * axis, colour, name, 3.0 if 0 < done < 1 else 1.6)
        scenery.turn_arc(picture, axis, float(angle) * done, 1.0, 0.22, colour)
    product = quat.multiply(second, first)
    picture.formulas.append(f"{second_name}{first_name} = {markup.quaternion(product)}")
    if first_name == "q":
        gap = float(quat.distance(product, quat.multiply(first, second)))
        apart = f"{number_text.angle(gap, lab.preferences.radians)} apart" if gap > 1e-9 else "in the same pose"
        picture.caption.append((f"The two models end {apart}.", palette.text))
    return picture


def pq(lab: Lab) -> Picture:
    return _view(lab, "p", "q")


def qp(lab: Lab) -> Picture:
    return _view(lab, "q", "p")


def _controls(lab: Lab) -> list[Control]:
    settings, palette = lab.stage.of(Settings), scenery.palette_of(lab)
    tip = "Any expression, such as rot(i+j, 60) or 1+k. It is scaled to length 1"
    return [
        Entry(f"factor {name}", f"{name} =", tip, getattr(settings, name), colour, partial(_set_factor, name))
        for name, colour in (("p", palette.violet), ("q", palette.ghost))
    ]


def _gap(lab: Lab) -> Floats:
    p, q = factors(lab.stage)
    return quat.distance(quat.multiply(p, q), quat.multiply(q, p))


EXHIBITS = [
    Exhibit(
        "product",
        Topic(
            "Algebra",
            "pq, qp",
            "The same two turns in both orders",
            "The factor on the right acts first. pq − qp is twice the cross product of the vector parts, "
            "so only turns about one axis commute.",
        ),
        views={"pq": pq, "qp": qp},
        presented=("product", "player"),
        settings=Settings,
        controls={"product": _controls},
        measures={
            "pq_gap": Measure.angle(_gap),
            "smaller_turn": Measure.angle(lambda lab: quat.distance(np.array(factors(lab.stage)), quat.IDENTITY).min()),
        },
        checks={"p": lambda stage: _value(stage.of(Settings).p), "q": lambda stage: _value(stage.of(Settings).q)},
        is_animated=True,
    )
]
