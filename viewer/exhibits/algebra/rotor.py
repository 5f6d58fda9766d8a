"""Rotating the plane by multiplying with a rotor: a complex number of length 1."""

import math

import numpy as np

from viewer.arrays import Floats
from viewer.exhibits.algebra import complex_plane
from viewer.exhibits.kit import drawing, setting_controls
from viewer.exhibits.kit.controls import FULL_TURN_RANGE, Control
from viewer.exhibits.kit.drawing import X
from viewer.exhibits.kit.exhibit import Exhibit, Measure, Topic
from viewer.notation.markup import in_colour, quaternion
from viewer.notation.number_text import short
from viewer.render.picture import DragMode, Handle, Picture
from viewer.rotation import algebra
from viewer.rotation import quaternion as quat
from viewer.scene.record import BoundedFloat, Record
from viewer.state.exhibit_state import ExhibitState
from viewer.state.lab import Lab

_EXTENT = 3.0
_ZOOM_OUT_LENGTH = 4.3
"""The diagram zooms out for a z longer than this. Dragging cannot make z so long, so it never zooms during a drag."""


class Settings(Record, frozen=True):
    """The complex number z as a (real, imaginary) pair, and the rotor's angle in degrees."""

    z: tuple[BoundedFloat, BoundedFloat] = (2.0, 1.0)
    rotor_angle: BoundedFloat = 60.0


def _current_angle(state: ExhibitState) -> float:
    """Return the rotor's angle at the current point of the animation, in radians."""
    return math.radians(state.get(Settings).rotor_angle) * state.progress


def _rotor_and_product(state: ExhibitState) -> tuple[Floats, Floats, Floats]:
    """Return the rotor r, the number z and their product r z, each as a quaternion with no j or k part."""
    rotor = algebra.exp(_current_angle(state) * algebra.UNITS[1])
    z = np.array([*state.get(Settings).z, 0.0, 0.0])
    return rotor, z, quat.multiply(rotor, z)


def _rotated_z(lab: Lab) -> Floats:
    """Return the real and imaginary parts of the product r z."""
    _, _, product = _rotor_and_product(lab.exhibit_state)
    return product[:2]


def _drag_z(lab: Lab, point: Floats) -> None:
    """Set z to the dragged point, kept inside the diagram and rounded to one decimal."""
    clamped = np.clip(point[:2], -_EXTENT, _EXTENT)
    lab.update_exhibit(Settings, z=tuple(clamped.round(1).tolist()))


def _drag_rotor(lab: Lab, radians: float) -> None:
    """Set the rotor's angle from a drag, and jump to the end of the animation."""
    setting_controls.update_and_skip_to_end(lab, Settings, rotor_angle=math.degrees(radians))


def _extent_to_show(z: Floats) -> float:
    """Return the half width of a diagram that is large enough to show the point z."""
    length = float(quat.norm(z))
    if length <= _ZOOM_OUT_LENGTH:
        return _EXTENT
    return max(_EXTENT, 1.1 * float(np.abs(z).max()), 0.9 * length)


def _argand_view(lab: Lab) -> Picture:
    """Return a diagram of the complex plane with the rotor r, z and r z. Both r and z can be dragged."""
    rotor, z, product = (drawing.xy_point(*value[:2]) for value in _rotor_and_product(lab.exhibit_state))
    extent = _extent_to_show(z)
    angle = _current_angle(lab.exhibit_state)
    picture = drawing.unit_circle_diagram(lab, "The complex plane", extent)
    palette = picture.palette
    complex_plane.draw_numbered_grid(picture, extent, last_line=2)
    drawing.draw_sector(picture, X, angle, palette.violet)
    drawing.draw_sector(picture, z, angle, palette.axes[1])
    drawing.draw_pointer(picture, rotor, palette.violet, "r")
    drawing.draw_pointer(picture, product, palette.axes[1], "r z")
    drawing.draw_pointer(picture, z, palette.text, "z")
    picture.handles += [
        Handle(DragMode.IN_PLANE, z[None], 0.2, "Drag to move z", _drag_z),
        Handle(DragMode.KNOB, rotor[None], 0.2, "Drag to turn the rotor. Ctrl snaps to 15°", _drag_rotor, angle=angle),
    ]
    return picture


def _product_board(lab: Lab) -> Picture:
    """Return a board with the values of r, z and r z, which shows that r z is as long as z."""
    rotor, z, product = _rotor_and_product(lab.exhibit_state)
    angle_text = drawing.format_angle(lab, _current_angle(lab.exhibit_state))
    return drawing.formula_board(
        lab,
        "Multiplying by a rotor",
        f"r = e^{{iθ}} = cos θ + i sin θ,   θ = {angle_text}",
        f"r = {quaternion(rotor)}",
        f"z = {quaternion(z)}",
        f"r z = {quaternion(product)}",
        in_colour("dim", f"|r z| = {short(algebra.length(product), 3)},   |z| = {short(algebra.length(z), 3)}"),
    )


def _rotor_controls(lab: Lab) -> list[Control]:
    """Return the slider for the rotor's angle, and the number boxes for z."""
    settings = lab.exhibit_state.get(Settings)
    angle_tooltip = "The angle of the rotor r. You can also drag the dot r in the diagram"
    z_tooltip = "The real and imaginary parts of z. You can also drag the dot z in the diagram"
    return [
        setting_controls.angle_slider(settings, "rotor_angle", "angle θ", FULL_TURN_RANGE, angle_tooltip),
        setting_controls.vector_fields(settings, "z", "z: 1, i", z_tooltip),
    ]


EXHIBITS = [
    Exhibit(
        "rotor",
        Topic(
            "Algebra",
            "Rotor",
            "Turning the plane with a complex number",
            note="Multiplying by a complex number of length 1 turns the whole plane by that number's angle.",
        ),
        views={"argand": _argand_view, "rotor working": _product_board},
        presenter_controls=("rotor", "player"),
        settings=Settings,
        controls={"rotor": _rotor_controls},
        measures={
            "rotor_z": Measure(2, lambda lab: lab.exhibit_state.get(Settings).z),
            "rotor_result": Measure(2, _rotated_z),
        },
        tweened_settings=("rotor_angle",),
        is_animated=True,
    )
]
