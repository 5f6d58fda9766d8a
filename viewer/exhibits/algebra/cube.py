"""A 4D cube turned by q₁ p q₂."""

import math
from itertools import combinations, product

import numpy as np

from viewer.arrays import Floats
from viewer.exhibits.kit import bound, drawing
from viewer.exhibits.kit.controls import Common, Control, Scale
from viewer.exhibits.kit.exhibit import Exhibit, Measure, Topic
from viewer.notation import markup
from viewer.notation.markup import quaternion
from viewer.render.picture import Picture
from viewer.render.views import scenery
from viewer.rotation import algebra
from viewer.rotation import quaternion as quat
from viewer.scene.record import Part, Record, Vector
from viewer.state.lab import Lab
from viewer.state.stage import Stage

CUBE = np.array(list(product((-0.5, 0.5), repeat=4)))

_EDGES = np.array([pair for pair in combinations(range(16), 2) if np.count_nonzero(CUBE[pair[0]] - CUBE[pair[1]]) == 1])


_EYE_ON_W = 1.8

_EITHER_WAY = Scale(-2 * math.pi, 2 * math.pi, tuple(n * math.pi / 2 for n in range(-4, 5)))


class Settings(Record, frozen=True):
    left_axis: Vector = (0.0, 0.0, 1.0)
    left_angle: Part = 50.0
    right_axis: Vector = (0.0, 0.0, 1.0)
    right_angle: Part = 0.0
    conjugate: bool = False
    """Whether the cube is mirrored, by taking x̄ for x."""


def cube_factors(stage: Stage) -> tuple[Floats, Floats]:
    settings = stage.of(Settings)
    left, right = (
        quat.from_axis_angle(
            quat.safe_unit(np.array(axis, dtype=float)), math.radians(angle) * stage.progress * any(axis)
        )
        for axis, angle in ((settings.left_axis, settings.left_angle), (settings.right_axis, settings.right_angle))
    )
    return left, right


def turned_in_4d(stage: Stage, x: Floats) -> Floats:
    left, right = cube_factors(stage)
    return quat.multiply(quat.multiply(left, quat.conjugate(x) if stage.of(Settings).conjugate else x), right)


def view(lab: Lab) -> Picture:
    picture = scenery.blank(lab, "A 4D cube, seen from along w", 1.6, 0.0)
    corners = turned_in_4d(lab.stage, CUBE)
    points = 2.1 * corners[:, 1:] / (_EYE_ON_W - corners[:, :1])
    palette, sides = picture.palette, CUBE[_EDGES, 0].sum(axis=1)
    for side, colour, width in ((0, palette.dim, 1.6), (-1, palette.amber, 3.6), (1, palette.axes[2], 3.0)):
        picture.dashes(points[_EDGES[sides == side]].reshape(-1, 3), colour, width)
        if side:
            picture.dots(points[CUBE[:, 0] == side / 2], colour, 9)
    picture.caption.append(("Amber began at w = −½, and blue at w = ½. More w is drawn further out.", palette.text))
    return picture


def _working(lab: Lab) -> Picture:
    left, right = cube_factors(lab.stage)
    whole = turned_in_4d(lab.stage, algebra.UNITS).T
    x = "\\bar{p}" if lab.stage.of(Settings).conjugate else "p"
    return drawing.board(
        lab,
        "A turn of 4-space",
        f"q_{{1}} = {quaternion(left)}",
        f"q_{{2}} = {quaternion(right)}",
        f"q_{{1}} {x} q_{{2}} = {markup.matrix(whole, 2, 'wxyz')} p",
    )


def _controls(lab: Lab) -> list[Control]:
    settings = lab.stage.of(Settings)
    return [
        bound.angle(settings, "left_angle", "q₁ angle", _EITHER_WAY, "The θ of the quaternion on the left"),
        bound.angle(settings, "right_angle", "q₂ angle", _EITHER_WAY, "The θ of the quaternion on the right"),
    ]


def _panel(lab: Lab) -> list[Control]:
    settings = lab.stage.of(Settings)
    return [
        *_controls(lab),
        bound.vector(settings, "left_axis", "q₁ axis", "The axis of the quaternion on the left"),
        bound.vector(settings, "right_axis", "q₂ axis", "The axis of the quaternion on the right"),
        bound.switch(
            settings, "conjugate", "Conjugate p first, which mirrors it", "Cayley's other kind of orthogonal map"
        ),
        Common.PLAYER,
    ]


EXHIBITS = [
    Exhibit(
        "cube",
        Topic(
            "Algebra",
            "4D cube",
            "q₁ p q₂ turns 4-space",
            "Every rotation of 4-space is q₁ p q₂. When q₂ is the inverse of q₁, w is left alone and the "
            "turn is an ordinary one of 3-space.",
            _panel,
        ),
        views={"cube": view, "cube working": _working},
        presented=("cube", "player"),
        settings=Settings,
        controls={"cube": _controls, "right angle": lambda lab: _controls(lab)[1:]},
        measures={
            "scalar_shift": Measure.angle(
                lambda lab: quat.separation(turned_in_4d(lab.stage, quat.IDENTITY), quat.IDENTITY)
            ),
            "cube_turn": Measure.angle(lambda lab: quat.distance(cube_factors(lab.stage)[0], quat.IDENTITY)),
        },
        glides=("left_angle", "right_angle"),
        is_animated=True,
    )
]
