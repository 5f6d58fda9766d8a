"""Two reflections that together make one rotation."""

import math

import numpy as np

from viewer.arrays import Floats
from viewer.exhibits.kit import drawing, setting_controls
from viewer.exhibits.kit.controls import Control, SliderRange
from viewer.exhibits.kit.exhibit import Exhibit, Measure, Topic
from viewer.notation.markup import in_colour, quaternion
from viewer.render.picture import Picture, arc
from viewer.render.views import scenery
from viewer.rotation import algebra
from viewer.rotation import quaternion as quat
from viewer.scene.mesh import Colour
from viewer.scene.record import BoundedFloat, Record
from viewer.state.lab import Lab

_START_BEARING_RADIANS = math.radians(-24)
"""Where the model starts, as an angle from the first mirror."""
_MIRROR_ANGLE_RANGE = SliderRange(0, math.pi / 2, marks=(math.pi / 6, math.pi / 4, math.pi / 3))


class Settings(Record, frozen=True):
    """The angle between the two mirrors, in degrees."""

    mirror_angle: BoundedFloat = 40.0


def _mirror_angle(lab: Lab) -> float:
    """Return the angle between the two mirrors, in radians."""
    return math.radians(lab.exhibit_state.get(Settings).mirror_angle)


def _mirror_normals(lab: Lab) -> tuple[Floats, Floats]:
    """Return the unit normals of the two vertical mirrors, as pure quaternions."""
    forward, left, _ = lab.scene.convention.upright
    angle = _mirror_angle(lab)
    return quat.pure(left), quat.pure(math.cos(angle) * left - math.sin(angle) * forward)


def combined_rotation(lab: Lab) -> Floats:
    """Return the quaternion of the rotation made by reflecting in the first mirror and then in the second."""
    first, second = _mirror_normals(lab)
    return -quat.multiply(second, first)


def _partial_reflection(normal: Floats, progress: float) -> Floats:
    """Return the 3x3 matrix that is the fraction `progress` of the way from the identity to a reflection.

    The blend is linear. `normal` is the mirror's unit normal, as a pure quaternion.
    """
    reflection = algebra.reflect(normal, algebra.UNITS[1:])[:, 1:].T
    return (1 - progress) * np.eye(3) + progress * reflection


def _draw_mirror(picture: Picture, normal: Floats, label: str, colour: Colour) -> None:
    """Draw a labelled vertical mirror that is hinged on the up axis. `normal` is a pure quaternion."""
    up = picture.upright[2]
    handedness = np.linalg.det(picture.upright)
    outer_edge = 1.25 * quat.unit(quat.cross(normal[1:], up)) * handedness
    outline = np.array([-0.35 * up, outer_edge - 0.35 * up, outer_edge + 0.45 * up, 0.45 * up, -0.35 * up])
    picture.add_fan(outline[0], outline[1:4], colour, opacity=0.16)
    picture.add_line(outline, colour, width=1.8)
    picture.add_label(0.35 * outer_edge + 0.55 * up, label, colour)


def _draw_image(picture: Picture, lab: Lab, start: Floats, transform: Floats, label: str, *, is_ghost: bool) -> None:
    """Draw a small labelled copy of the model that stands at `start`, after applying the 3x3 `transform` to it."""
    palette = picture.palette
    ghost_colour = palette.ghost if is_ghost else None
    picture.add_model(lab.model, transform, 0.36, ghost_colour, opacity=0.7, offset=transform @ start)
    picture.add_label(1.5 * transform @ start, label, ghost_colour or palette.text)


def _draw_total_turn(picture: Picture, lab: Lab, start: Floats) -> None:
    """Draw the arc from the model's start to its second image, and write that it is twice the mirrors' angle."""
    mirror_angle = _mirror_angle(lab)
    outward = quat.unit(start)
    handedness = np.linalg.det(picture.upright)
    tangent = quat.cross(picture.upright[2], outward) * handedness
    picture.add_line(0.62 * arc(outward, tangent, 0, 2 * mirror_angle), picture.palette.violet, width=3.5)
    turn_text = in_colour("violet", f"turned {drawing.format_angle(lab, 2 * mirror_angle)}")
    picture.formulas.append(f"mirrors {drawing.format_angle(lab, mirror_angle)} apart,  {turn_text}")


def _two_mirrors_view(lab: Lab) -> Picture:
    """Return an animated picture of the model being reflected in the first mirror and then in the second."""
    picture = scenery.blank_picture(lab, "Two mirrors", radius=1.35, target_drop=0.1)
    palette = picture.palette
    forward, left, up = picture.upright
    first_normal, second_normal = _mirror_normals(lab)
    first_progress, second_progress = drawing.two_phase_progress(lab.exhibit_state)
    start = 0.95 * (math.cos(_START_BEARING_RADIANS) * forward + math.sin(_START_BEARING_RADIANS) * left)
    picture.add_line(0.95 * arc(forward, left, 0, 2 * math.pi), palette.line, width=1.2)
    picture.add_line([-0.5 * up, 0.7 * up], palette.violet, width=2.6)
    _draw_image(picture, lab, start, np.eye(3), "start", is_ghost=False)

    _draw_mirror(picture, first_normal, "mirror 1", palette.axes[1])
    after_first = _partial_reflection(first_normal, first_progress)
    if first_progress:
        _draw_image(picture, lab, start, after_first, "mirrored" if first_progress == 1 else "", is_ghost=True)

    _draw_mirror(picture, second_normal, "mirror 2", palette.axes[2])
    after_second = _partial_reflection(second_normal, second_progress) @ after_first
    if second_progress:
        _draw_image(picture, lab, start, after_second, "turned" if second_progress == 1 else "", is_ghost=False)

    if lab.exhibit_state.progress == 1:
        _draw_total_turn(picture, lab, start)
    return picture


def _one_mirror_view(lab: Lab) -> Picture:
    """Return a picture of the model and one mirror, in which the animation brings in the mirror image.

    The model is large, so that its lettering can be seen to be reversed.
    """
    picture = scenery.blank_picture(lab, "", radius=1.88, target_drop=0.0)
    palette = picture.palette
    green = palette.axes[1]
    forward, left, up = picture.upright
    normal, _ = _mirror_normals(lab)

    corners = ((-1.1, -0.3), (1.1, -0.3), (1.1, 0.45), (-1.1, 0.45), (-1.1, -0.3))
    outline = np.array([along * forward + height * up for along, height in corners])
    picture.add_fan(outline[0], outline[1:4], green, opacity=0.2)
    picture.add_line(outline, green, width=2.2)
    picture.add_label(-1.25 * forward, "mirror", green)
    picture.add_arrow(-0.95 * forward, -0.95 * forward + 0.6 * normal[1:], green, "n", width=3.2)

    position = -0.78 * left
    picture.add_model(lab.model, np.eye(3), size=0.85, offset=position)
    if lab.exhibit_state.progress:
        reflection = _partial_reflection(normal, lab.exhibit_state.progress)
        nose = position + 0.85 * forward
        picture.add_label(nose + 0.17 * forward, "p", palette.text)
        picture.add_model(lab.model, reflection, size=0.85, offset=reflection @ position)
        picture.add_dashed_line(nose, reflection @ nose, palette.ghost, width=2.2)
        picture.add_label(reflection @ nose + 0.17 * forward, "image", palette.ghost)
    return picture


def _derivation_board(lab: Lab) -> Picture:
    """Return a board that derives the rotation's quaternion from the two mirrors' normals."""
    first, second = _mirror_normals(lab)
    q = combined_rotation(lab)
    _, turn = quat.to_axis_angle(q)
    mirror_angle_text = drawing.format_angle(lab, _mirror_angle(lab))
    return drawing.formula_board(
        lab,
        "Two mirrors make one turn",
        in_colour("dim", "a mirror with normal n:  p → n p n"),
        f"n_{{1}} = {quaternion(first)},   n_{{2}} = {quaternion(second)}",
        in_colour("dim", "both:  p → n_{2}n_{1} p n_{1}n_{2} = q p q^{-1}"),
        f"q = -n_{{2}}n_{{1}} = {quaternion(q)}",
        f"mirrors {mirror_angle_text} apart turn by {drawing.format_angle(lab, float(turn))}",
    )


def _mirror_controls(lab: Lab) -> list[Control]:
    """Return the slider for the angle between the mirrors."""
    tooltip = "The angle between the two mirrors"
    return [
        setting_controls.angle_slider(
            lab.exhibit_state.get(Settings), "mirror_angle", "apart", _MIRROR_ANGLE_RANGE, tooltip
        )
    ]


EXHIBITS = [
    Exhibit(
        "mirrors",
        Topic(
            "Algebra",
            "Mirrors",
            "Two reflections make a rotation",
            note="One mirror swaps left and right. A second mirror swaps them back. The result is a turn about the "
            "line where the mirrors meet, by twice the angle between them.",
        ),
        views={"mirrors": _two_mirrors_view, "mirror working": _derivation_board},
        presenter_controls=("mirrors", "player"),
        settings=Settings,
        controls={"mirrors": _mirror_controls},
        measures={
            "mirror_turn": Measure.from_radians(lambda lab: quat.distance(combined_rotation(lab), quat.IDENTITY))
        },
        tweened_settings=("mirror_angle",),
        is_animated=True,
        extra_views={"one mirror": _one_mirror_view},
    )
]
