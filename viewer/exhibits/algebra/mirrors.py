"""Two mirrors that make one rotation."""

import math

import numpy as np

from viewer.arrays import Floats
from viewer.exhibits.kit import bound, drawing
from viewer.exhibits.kit.controls import Control, Scale
from viewer.exhibits.kit.exhibit import Exhibit, Measure, Topic
from viewer.notation import number_text
from viewer.notation.markup import inked, quaternion
from viewer.render.picture import Picture, arc
from viewer.render.views import scenery
from viewer.rotation import algebra
from viewer.rotation import quaternion as quat
from viewer.scene.record import Part, Record
from viewer.state.lab import Lab

_FROM_FIRST_MIRROR = math.radians(-24)

_QUARTER = Scale(0, math.pi / 2, (math.pi / 6, math.pi / 4, math.pi / 3))


class Settings(Record, frozen=True):
    mirror_angle: Part = 40.0


def mirrors(lab: Lab) -> tuple[Floats, Floats, Floats]:
    """The normals of two upright mirrors, and the rotation that the first and then the second make."""
    forward, left, _ = lab.scene.convention.upright
    first, second = (
        quat.pure(math.cos(a) * left - math.sin(a) * forward)
        for a in (0, math.radians(lab.stage.of(Settings).mirror_angle))
    )
    return first, second, -quat.multiply(second, first)


def view(lab: Lab) -> Picture:
    picture = scenery.blank(lab, "Two mirrors", 1.35, 0.1)
    palette, (forward, left, up) = picture.palette, picture.upright
    *normals, _ = mirrors(lab)
    place = 0.95 * (math.cos(_FROM_FIRST_MIRROR) * forward + math.sin(_FROM_FIRST_MIRROR) * left)
    whole, done = np.eye(3), drawing.halves(lab.stage)
    picture.line(0.95 * arc(forward, left, 0, 2 * math.pi), palette.line, 1.2)
    picture.line([-0.5 * up, 0.7 * up], palette.violet, 2.6)

    def image(linear: np.ndarray, name: str, ghost: bool) -> None:
        picture.model(lab.model, linear, 0.36, palette.ghost if ghost else None, 0.7, linear @ place)
        picture.label(1.5 * linear @ place, name, palette.ghost if ghost else palette.text)

    image(whole, "start", False)
    for number, (normal, share, colour) in enumerate(zip(normals, done, palette.axes[1:], strict=True), start=1):
        edge = 1.25 * quat.unit(quat.cross(normal[1:], up)) * np.linalg.det(picture.upright)
        corners = np.array([-0.35 * up, edge - 0.35 * up, edge + 0.45 * up, 0.45 * up, -0.35 * up])
        picture.fan(corners[0], corners[1:4], colour, 0.16)
        picture.line(corners, colour, 1.8)
        picture.label(0.35 * edge + 0.55 * up, f"mirror {number}", colour)
        mirrored = algebra.reflect(normal, algebra.UNITS[1:])[:, 1:].T
        whole = ((1 - share) * np.eye(3) + share * mirrored) @ whole
        if share:
            image(whole, ("mirrored", "turned")[number - 1] if share == 1 else "", number == 1)
    if lab.stage.progress == 1:
        apart = math.radians(lab.stage.of(Settings).mirror_angle)
        picture.line(
            0.62
            * arc(quat.unit(place), quat.cross(up, quat.unit(place)) * np.linalg.det(picture.upright), 0, 2 * apart),
            palette.violet,
            3.5,
        )
        picture.formulas.append(
            f"mirrors {drawing.degrees(lab, apart)} apart,  "
            f"{inked('violet', f'turned {drawing.degrees(lab, 2 * apart)}')}"
        )
    return picture


def one_mirror(lab: Lab) -> Picture:
    """Large, so that the lettering can be read. The stage's progress brings in the image."""
    picture = scenery.blank(lab, "", 1.88, 0.0)
    palette, (forward, left, up), normal = picture.palette, picture.upright, mirrors(lab)[0]
    corners = np.array(
        [a * forward + b * up for a, b in ((-1.1, -0.3), (1.1, -0.3), (1.1, 0.45), (-1.1, 0.45), (-1.1, -0.3))]
    )
    picture.fan(corners[0], corners[1:4], palette.axes[1], 0.2)
    picture.line(corners, palette.axes[1], 2.2)
    picture.label(-1.25 * forward, "mirror", palette.axes[1])
    picture.arrow(-0.95 * forward, -0.95 * forward + 0.6 * normal[1:], palette.axes[1], "n", 3.2)
    place, mirrored = -0.78 * left, algebra.reflect(normal, algebra.UNITS[1:])[:, 1:].T
    image = (1 - lab.stage.progress) * np.eye(3) + lab.stage.progress * mirrored
    picture.model(lab.model, np.eye(3), 0.85, offset=place)
    nose = place + 0.85 * forward
    if lab.stage.progress:
        picture.label(nose + 0.17 * forward, "p", palette.text)
        picture.model(lab.model, image, 0.85, offset=image @ place)
        picture.dashed_line(nose, image @ nose, palette.ghost, 2.2)
        picture.label(image @ nose + 0.17 * forward, "image", palette.ghost)
    return picture


def _working(lab: Lab) -> Picture:
    first, second, q = mirrors(lab)
    radians = lab.preferences.radians
    between = number_text.angle(math.radians(lab.stage.of(Settings).mirror_angle), radians, 0)
    return drawing.board(
        lab,
        "Two mirrors make one turn",
        inked("dim", "a mirror across n:  p → n p n"),
        f"n_{{1}} = {quaternion(first)},   n_{{2}} = {quaternion(second)}",
        inked("dim", "both:  p → n_{2}n_{1} p n_{1}n_{2} = q p q^{-1}"),
        f"q = -n_{{2}}n_{{1}} = {quaternion(q)}",
        f"mirrors {between} apart turn by {number_text.angle(float(quat.to_axis_angle(q)[1]), radians, 0)}",
    )


def _controls(lab: Lab) -> list[Control]:
    return [bound.angle(lab.stage.of(Settings), "mirror_angle", "apart", _QUARTER, "The angle between the two mirrors")]


EXHIBITS = [
    Exhibit(
        "mirrors",
        Topic(
            "Algebra",
            "Mirrors",
            "Two reflections make a rotation",
            "One mirror swaps left and right. A second swaps them back, and leaves a turn about the line "
            "where they meet, by twice the angle between them.",
        ),
        views={"mirrors": view, "mirror working": _working},
        presented=("mirrors", "player"),
        settings=Settings,
        controls={"mirrors": _controls},
        measures={"mirror_turn": Measure.angle(lambda lab: quat.distance(mirrors(lab)[2], quat.IDENTITY))},
        glides=("mirror_angle",),
        is_animated=True,
        extras={"one mirror": one_mirror},
    )
]
