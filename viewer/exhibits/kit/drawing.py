"""Drawing helpers that several exhibits share: boards of formulas, flat diagrams and a see-through sphere."""

import math

import numpy as np

from viewer.arrays import Floats
from viewer.notation import number_text
from viewer.render import camera
from viewer.render.picture import ORIGIN, Picture, arc
from viewer.render.views import scenery
from viewer.rotation import quaternion as quat
from viewer.scene.mesh import Colour
from viewer.state.exhibit_state import ExhibitState
from viewer.state.lab import Lab

X, Y, Z = quat.BASIS

_LATITUDE_HEIGHTS = (-0.5, 0.0, 0.5, 0.866)
_MERIDIAN_CIRCLES = 4
_POINTS_PER_CIRCLE = 49


def two_phase_progress(state: ExhibitState) -> tuple[float, float]:
    """Split the exhibit's animation into two equal phases, and return how far each has run, from 0 to 1."""
    return min(2 * state.progress, 1.0), max(2 * state.progress - 1, 0.0)


def format_angle(lab: Lab, radians: float) -> str:
    """Format an angle in the user's preferred unit. Degrees are rounded to a whole number."""
    return number_text.angle(radians, lab.preferences.radians, 0)


def xy_point(x: float, y: float) -> Floats:
    """Return the 3D point (x, y, 0), in the plane of a flat diagram."""
    return np.array([x, y, 0.0])


def polar_point(radius: float, angle: float) -> Floats:
    """Return the 3D point in the XY plane with these polar coordinates. The angle is in radians."""
    return xy_point(radius * math.cos(angle), radius * math.sin(angle))


def formula_board(lab: Lab, title: str, *formulas: str) -> Picture:
    """Return a picture that shows nothing but these formulas, one on each line."""
    picture = scenery.blank_picture(lab, title)
    picture.formulas = list(formulas)
    picture.is_formula_board = True
    picture.is_flat_diagram = True
    return picture


def flat_diagram(lab: Lab, title: str, extent: float) -> Picture:
    """Return an empty 2D picture in which x and y are visible from −`extent` to `extent`."""
    picture = scenery.blank_picture(lab, title, radius=1.08 * extent, target_drop=0.0)
    picture.upright = np.eye(3)
    picture.is_flat_diagram = True
    return picture


def axes_diagram(lab: Lab, title: str, extent: float, axis_names: tuple[str, str] = ("", "")) -> Picture:
    """Return a 2D picture with horizontal and vertical axes from −`extent` to `extent`."""
    picture = flat_diagram(lab, title, extent)
    for along, across, name in zip((X, Y), (Y, X), axis_names, strict=True):
        picture.add_arrow(-extent * along, extent * along, picture.palette.dim, width=1.4, size=0.06 * extent)
        if name:
            picture.add_label(extent * (0.97 * along + 0.09 * across), name, picture.palette.dim)
    return picture


def unit_circle_diagram(lab: Lab, title: str, extent: float, axis_names: tuple[str, str] = ("", "")) -> Picture:
    """Return a 2D picture with the unit circle, and with axes from −`extent` to `extent`."""
    picture = axes_diagram(lab, title, extent, axis_names)
    picture.add_line(arc(X, Y, 0, 2 * math.pi), picture.palette.dim, width=1.6)
    return picture


def draw_box(
    picture: Picture, x: float, y: float, half_width: float, half_height: float, colour: Colour, opacity: float
) -> None:
    """Draw a filled rectangle centred on (x, y) in a flat diagram."""
    unit_square = np.array([(-1, -1, 0), (1, -1, 0), (1, 1, 0), (-1, 1, 0)])
    corners = xy_point(x, y) + unit_square * (half_width, half_height, 0)
    picture.add_fan(corners[0], corners[1:], colour, opacity)


def draw_unit_sphere(picture: Picture, lab: Lab) -> None:
    """Draw a see-through unit sphere, with lines of latitude and longitude that are fainter at the back."""
    colour = picture.palette.metal
    right, up, to_camera = camera.basis(lab.view) @ picture.upright
    # In perspective, the outline is a little nearer and smaller than a great circle.
    outline_depth = 1 / (camera.EYE_DISTANCE_RADII * picture.radius)
    outline_radius = math.sqrt(1 - outline_depth * outline_depth)
    outline = outline_depth * to_camera + outline_radius * arc(right, up, 0, 2 * math.pi)
    picture.add_fan(outline_depth * to_camera, outline, colour, opacity=0.1)
    picture.add_line(outline, colour, width=1.4)

    equator = arc(X, Y, 0, 2 * math.pi, _POINTS_PER_CIRCLE)
    latitudes = [height * Z + math.sqrt(1 - height * height) * equator for height in _LATITUDE_HEIGHTS]
    meridians = [
        arc(polar_point(1, n * math.pi / _MERIDIAN_CIRCLES), Z, 0, 2 * math.pi, _POINTS_PER_CIRCLE)
        for n in range(_MERIDIAN_CIRCLES)
    ]
    for circle in latitudes + meridians:
        is_in_front = circle @ to_camera > outline_depth
        picture.add_line(circle, colour, width=1.0, opacity=np.where(is_in_front, 0.4, 0.1))


def draw_pointer(picture: Picture, tip: Floats, colour: Colour, label: str = "") -> None:
    """Draw a line from the origin to a dot at `tip`, like a clock's hand, with an optional label beyond the dot."""
    picture.add_line([ORIGIN, tip], colour, width=3.0)
    picture.add_dots(tip, colour, size=13)
    if label:
        picture.add_label(tip + 0.11 * picture.radius * quat.unit(tip), label, colour)


def draw_sector(picture: Picture, start: Floats, angle: float, colour: Colour) -> None:
    """Shade the sector that the point `start` sweeps as it turns anticlockwise about the origin of a flat diagram.

    `angle` is in radians. At most one full turn is drawn.
    """
    drawn_angle = math.copysign(min(abs(angle), 2 * math.pi), angle)
    rim = arc(start, quat.cross(Z, start), 0, drawn_angle)
    picture.add_fan(ORIGIN, rim, colour, opacity=0.22)
    picture.add_line(rim, colour, width=2.0)
