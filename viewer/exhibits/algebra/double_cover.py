"""The half angle on its circle, beside the model."""

import math

import numpy as np

from viewer.exhibits.kit import drawing
from viewer.exhibits.kit.controls import Common
from viewer.exhibits.kit.drawing import X
from viewer.exhibits.kit.exhibit import Exhibit, Topic
from viewer.notation import markup, number_text
from viewer.render.picture import ORIGIN, Picture
from viewer.render.views import model, scenery
from viewer.rotation import matrix
from viewer.rotation import quaternion as quat
from viewer.scene.mesh import Colour
from viewer.state.lab import Lab


def half_angle(lab: Lab) -> Picture:
    picture = drawing.plane(lab, "The quaternion turns half as far", 1.35, ("w", "u"))
    palette, pose = picture.palette, lab.pose
    q = np.array([pose.quaternion[0], pose.quaternion[1:] @ pose.unit_axis, 0])
    drawing.sweep(picture, X, pose.angle / 2, palette.violet)
    drawing.hand(picture, q, palette.violet, "q")
    picture.dashed_line(ORIGIN, -q, palette.dim)
    picture.dots(-q, palette.dim, 10)
    picture.label(-1.17 * q, "−q", palette.dim)
    whole, half = (number_text.angle(pose.angle / n, lab.preferences.radians, 0) for n in (1, 2))
    picture.formulas += [f"θ = {whole},   \\frac{{θ}}{{2}} = {half},   q = {markup.quaternion(pose.quaternion, 2)}"]
    return picture


def _ways(lab: Lab) -> tuple[tuple[float, Colour, str], ...]:
    """The angle, colour and name of the turn towards q, and of that towards −q."""
    palette, angle = scenery.palette_of(lab), lab.pose.angle % (4 * math.pi)
    return (angle, palette.violet, "q"), (angle - 2 * math.pi, palette.ghost, "−q")


def ways_on_the_circle(lab: Lab) -> Picture:
    picture = drawing.plane(lab, "The quaternion", 1.35, ("w", "u"))
    picture.dots(X, picture.palette.text, 8)
    picture.label(drawing.at(1.12, -0.12), "1", picture.palette.text)
    for angle, colour, name in _ways(lab):
        drawing.sweep(picture, X, angle / 2 * lab.stage.progress, colour)
        picture.dashed_line(ORIGIN, drawing.polar(1, angle / 2), colour)
        picture.dots(drawing.polar(1, angle / 2), colour, 9)
        picture.label(drawing.polar(1.18, angle / 2), name, colour)
        drawing.hand(picture, drawing.polar(1, angle / 2 * lab.stage.progress), colour, "")
    return picture


def ways_of_the_model(lab: Lab) -> Picture:
    picture = scenery.blank(lab, "The aircraft", 1.3, 0.0)
    for side, (angle, colour, name) in enumerate(_ways(lab)):
        path = quat.from_axis_angle(lab.pose.unit_axis, np.linspace(0, angle * lab.stage.progress, 80))
        picture.model(lab.model, matrix.from_quaternion(path[-1]), 1 - 0.01 * side, colour if side else None, 0.55)
        picture.line(quat.rotate(path, 1.05 * picture.upright[0]), colour, 4.0)
        picture.formulas.append(
            markup.inked(
                "pink" if side else "violet",
                f"for {name}, turned {drawing.degrees(lab, abs(angle) * lab.stage.progress)}",
            )
        )
    picture.label(1.2 * picture.upright[0], "start", picture.palette.dim)
    return picture


EXHIBITS = [
    Exhibit(
        "ways",
        None,
        views={"ways of the model": ways_of_the_model, "ways on the circle": ways_on_the_circle},
        is_animated=True,
    ),
    Exhibit(
        "cover",
        Topic(
            "Algebra",
            "720°",
            "Why q and −q are one rotation",
            "After 360° the model is home, but q has gone only half way round, to −q. It takes 720° to "
            "bring both home.",
            lambda _: [Common.AXIS, Common.ANGLE],
        ),
        views={"model": model.view, "half angle": half_angle},
        presented=("angle",),
    ),
]
