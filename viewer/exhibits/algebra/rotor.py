"""Turning the plane with a complex number."""

import math

import numpy as np

from viewer.arrays import Floats
from viewer.exhibits.algebra import complex_plane
from viewer.exhibits.kit import bound, drawing
from viewer.exhibits.kit.controls import TURN, Control
from viewer.exhibits.kit.drawing import X
from viewer.exhibits.kit.exhibit import Exhibit, Measure, Topic
from viewer.notation import number_text
from viewer.notation.markup import inked, quaternion
from viewer.notation.number_text import short
from viewer.render.picture import Grip, Handle, Picture
from viewer.rotation import algebra
from viewer.rotation import quaternion as quat
from viewer.scene.record import Part, Record
from viewer.state.lab import Lab
from viewer.state.stage import Stage


class Settings(Record, frozen=True):
    z: tuple[Part, Part] = (2.0, 1.0)
    rotor_angle: Part = 60.0


def _angle(stage: Stage) -> float:
    return math.radians(stage.of(Settings).rotor_angle) * stage.progress


def rotor(stage: Stage) -> tuple[Floats, Floats, Floats]:
    """The rotor, z and their product: complex numbers are the quaternions with no j or k."""
    turn = algebra.exp(_angle(stage) * algebra.UNITS[1])
    z = np.array([*stage.of(Settings).z, 0.0, 0.0])
    return turn, z, quat.multiply(turn, z)


def _move_z(lab: Lab, point: Floats) -> None:
    lab.arrange(Settings, z=tuple(np.clip(point, -3, 3)[:2].round(1).tolist()))


def _turn(lab: Lab, angle: float) -> None:
    bound.adjust(lab, Settings, rotor_angle=math.degrees(angle))


def argand(lab: Lab) -> Picture:
    turn, z, product = (np.append(value[:2], 0) for value in rotor(lab.stage))
    reach = max(3.0, 1.1 * float(np.abs(z).max()), 0.9 * float(quat.norm(z))) if quat.norm(z) > 4.3 else 3.0
    picture = drawing.plane(lab, "The complex plane", reach, ("", ""))
    palette, angle = picture.palette, _angle(lab.stage)
    complex_plane.grid(picture, reach, 2)
    drawing.sweep(picture, X, angle, palette.violet)
    drawing.sweep(picture, z, angle, palette.axes[1])
    drawing.hand(picture, turn, palette.violet, "r")
    drawing.hand(picture, product, palette.axes[1], "r z")
    drawing.hand(picture, z, palette.text, "z")
    picture.handles += [
        Handle(Grip.IN_PLANE, z[None], 0.2, tip="Drag to move z", move=_move_z),
        Handle(Grip.KNOB, turn[None], 0.2, angle=angle, tip="Drag to turn the rotor. Ctrl snaps to 15°", move=_turn),
    ]
    return picture


def _working(lab: Lab) -> Picture:
    turn, z, product = rotor(lab.stage)
    angle = number_text.angle(_angle(lab.stage), lab.preferences.radians, 0)
    return drawing.board(
        lab,
        "Multiplying by a rotor",
        f"r = e^{{iθ}} = cos θ + i sin θ,   θ = {angle}",
        f"r = {quaternion(turn)}",
        f"z = {quaternion(z)}",
        f"r z = {quaternion(product)}",
        inked("dim", f"|r z| = {short(algebra.length(product), 3)},   |z| = {short(algebra.length(z), 3)}"),
    )


def _controls(lab: Lab) -> list[Control]:
    settings = lab.stage.of(Settings)
    return [
        bound.angle(settings, "rotor_angle", "angle θ", TURN, "The rotor's angle. Its dot can be dragged too"),
        bound.vector(settings, "z", "z: 1, i", "The real and imaginary parts of z. Its dot can be dragged too"),
    ]


EXHIBITS = [
    Exhibit(
        "rotor",
        Topic(
            "Algebra",
            "Rotor",
            "Turning the plane with a complex number",
            "Multiplying by a complex number of length 1 turns the whole plane by that number's angle.",
        ),
        views={"argand": argand, "rotor working": _working},
        presented=("rotor", "player"),
        settings=Settings,
        controls={"rotor": _controls},
        measures={"rotor_result": Measure(2, lambda lab: rotor(lab.stage)[2][:2])},
        glides=("rotor_angle",),
        is_animated=True,
    )
]
