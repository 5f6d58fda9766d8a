"""The half angle on its circle, beside the model."""

import numpy as np

from viewer.exhibits.kit import drawing
from viewer.exhibits.kit.controls import Common
from viewer.exhibits.kit.drawing import X
from viewer.exhibits.kit.exhibit import Exhibit, Topic
from viewer.notation import markup, number_text
from viewer.render.picture import ORIGIN, Picture
from viewer.render.views import model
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


EXHIBITS = [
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
    )
]
