"""A twin-engined jet. Its paint follows the axes: an orange nose, a green left wing and a blue fin."""

import numpy as np

from viewer.rotation import matrix
from viewer.rotation import quaternion as quat
from viewer.scene.mesh import AXIS_COLOURS, Colour, Mesh, merge_meshes
from viewer.scene.models import solids

ORANGE, GREEN, BLUE = AXIS_COLOURS
_PAINT: Colour = (0.95, 0.96, 0.98)
_BELLY: Colour = (0.60, 0.67, 0.80)
_DARK: Colour = (0.13, 0.16, 0.23)
_GLASS: Colour = (0.09, 0.20, 0.38)
_RIGHT_TIP: Colour = (0.55, 0.58, 0.66)
_MIRROR_LEFT_RIGHT = np.diag([1.0, -1.0, 1.0])
_DIHEDRAL_RADIANS = 0.07

# Each row is x, half width, half height and centre height. The rows run from the tail to the nose.
_FUSELAGE_SECTIONS = np.array(
    [
        (-0.88, 0.000, 0.000, 0.040),
        (-0.87, 0.026, 0.028, 0.040),
        (-0.72, 0.058, 0.064, 0.030),
        (-0.50, 0.092, 0.098, 0.012),
        (-0.25, 0.116, 0.118, 0.000),
        (0.05, 0.126, 0.126, 0.000),
        (0.32, 0.122, 0.122, 0.000),
        (0.54, 0.106, 0.106, -0.002),
        (0.70, 0.084, 0.083, -0.004),
        (0.701, 0.084, 0.083, -0.004),
        (0.82, 0.059, 0.058, -0.004),
        (0.92, 0.032, 0.031, -0.002),
        (0.98, 0.011, 0.011, 0.000),
        (1.00, 0.000, 0.000, 0.000),
    ]
)


def _fuselage() -> Mesh:
    """Build the fuselage along X, with a grey belly and an orange nose."""
    # Points are doubled along the waterline, where the paint changes.
    angles = np.radians([-14, 10, 36, 63, 90, 117, 144, 170, 194, 194.5, 224, 255, 285, 316, 345.5])
    x, half_width, half_height, centre_height = _FUSELAGE_SECTIONS.T[:, :, None]
    sections = quat.pack(x, half_width * np.cos(angles), centre_height + half_height * np.sin(angles))
    is_belly = (np.arange(len(angles)) > 8)[:, None]
    is_nose = x[..., None] > 0.7005
    return solids.loft(sections, np.where(is_nose, ORANGE, np.where(is_belly, _BELLY, _PAINT)))


def _wing(
    stations: list[tuple[float, float, float]], tip_colour: Colour, first_tip_station: int, underside_colour: Colour
) -> Mesh:
    """Build a wing, tailplane or fin along +Y from stations, each of which is (y, leading edge x, chord).

    It is painted `tip_colour` from the station with index `first_tip_station` outwards.
    """
    # The aerofoil, in chords: from the trailing edge over the top to the leading edge, and back underneath.
    aerofoil_x = np.array([1.0, 0.62, 0.3, 0.08, 0.0, 0.08, 0.3, 0.62, 1.0])
    aerofoil_z = np.array([0.002, 0.032, 0.045, 0.03, 0.0, -0.02, -0.03, -0.022, -0.002])
    y, leading_edge, chord = np.array(stations).T[:, :, None]
    # The last station is flat, which closes the tip.
    thickness = np.append(np.ones(len(stations) - 1), 0.0)[:, None]
    sections = quat.pack(leading_edge - chord * aerofoil_x, y, chord * aerofoil_z * thickness)
    is_underside = (np.arange(len(aerofoil_x)) > 4)[:, None]
    is_tip = (np.arange(len(stations)) >= first_tip_station)[:, None, None]
    colours = np.where(is_tip, tip_colour, np.where(is_underside, underside_colour, _PAINT))
    return solids.loft(sections, colours, closed=False)


def _left_side(tip_colour: Colour) -> Mesh:
    """Build the left wing, tailplane and engine."""
    wing_stations = [(0.05, 0.34, 0.66), (0.26, 0.16, 0.45), (0.66, -0.11, 0.27), (0.661, -0.11, 0.27)]
    wing_stations += [(0.88, -0.26, 0.17), (0.90, -0.33, 0.10)]
    tail_stations = [(0.02, -0.58, 0.26), (0.26, -0.75, 0.16), (0.261, -0.75, 0.16)]
    tail_stations += [(0.35, -0.81, 0.12), (0.365, -0.86, 0.07)]
    wing = _wing(wing_stations, tip_colour, first_tip_station=3, underside_colour=_BELLY)
    tailplane = _wing(tail_stations, tip_colour, first_tip_station=2, underside_colour=_BELLY)
    nacelle = [(0.042, -0.2), (0.062, -0.08), (0.07, 0.06), (0.064, 0.15), (0.052, 0.17)]
    engine = merge_meshes(
        solids.lathe(nacelle, _PAINT, 12, smooth=True),
        solids.lathe([(0.052, 0.17), (0.045, 0.12), (0.02, 0.12), (0, 0.16)], _DARK, 12),
        solids.lathe([(0, -0.25), (0.028, -0.19), (0.042, -0.2)], _DARK, 12),
    )
    return merge_meshes(
        wing.transformed(matrix.about_axis(0, _DIHEDRAL_RADIANS), (0, 0, -0.05)),
        tailplane.transformed(matrix.about_axis(0, 0.08), (0, 0, 0.035)),
        engine.transformed(solids.Z_TO_X, (-0.42, 0.16, 0.085)),
    )


def _wing_letter(letter: str, side: int) -> Mesh:
    """Build a letter on top of a wing, to be read from behind. `side` is 1 for the left wing and -1 for the right."""
    flat = solids.letter(letter, 0.15, _DARK).transformed(
        matrix.about_axis(2, -np.pi / 2), (-0.13, 0.48 * side, 0.0185)
    )
    return flat.transformed(matrix.about_axis(0, side * _DIHEDRAL_RADIANS), (0, 0, -0.05))


def build_aircraft() -> Mesh:
    """Build the aircraft's mesh, with its nose along +X and its fin along +Z."""
    fin_stations = [(0.05, -0.34, 0.46), (0.16, -0.53, 0.30), (0.45, -0.72, 0.15), (0.47, -0.78, 0.09)]
    fin = _wing(fin_stations, BLUE, first_tip_station=0, underside_colour=BLUE)
    canopy = solids.ball(_GLASS, 14).transformed(solids.Z_TO_X).transformed(np.diag([0.25, 0.076, 0.088]))
    return merge_meshes(
        _fuselage(),
        canopy.transformed(matrix.about_axis(1, 0.1), (0.42, 0, 0.078)),
        _left_side(GREEN),
        _left_side(_RIGHT_TIP).transformed(_MIRROR_LEFT_RIGHT),
        fin.transformed(matrix.about_axis(0, np.pi / 2)),
        _wing_letter("L", 1),
        _wing_letter("R", -1),
    )
