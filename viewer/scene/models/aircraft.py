"""A twin-engined jet. Its paint follows the axes: an orange nose, a green left wing and a blue fin."""

import numpy as np

from viewer.arrays import Floats
from viewer.rotation import matrix
from viewer.rotation import quaternion as quat
from viewer.scene.mesh import AXIS_COLOURS, Colour, Mesh, joined
from viewer.scene.models import solids

ORANGE, GREEN, BLUE = AXIS_COLOURS
_PAINT: Colour = (0.95, 0.96, 0.98)
_BELLY: Colour = (0.60, 0.67, 0.80)
_DARK: Colour = (0.13, 0.16, 0.23)
_GLASS: Colour = (0.09, 0.20, 0.38)
_RIGHT_TIP: Colour = (0.55, 0.58, 0.66)
_MIRROR = np.diag([1.0, -1.0, 1.0])

# x, half width, half height and centre height, from the tail to the nose.
_BODY = np.array(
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
    # Points are doubled along the waterline, where the paint changes.
    angle = np.radians([-14, 10, 36, 63, 90, 117, 144, 170, 194, 194.5, 224, 255, 285, 316, 345.5])
    x, width, height, rise = _BODY.T[:, :, None]
    sections = quat.pack(x, width * np.cos(angle), rise + height * np.sin(angle))
    paint = np.where((np.arange(len(angle)) > 8)[:, None], _BELLY, _PAINT)
    return solids.loft(sections, np.where(x[..., None] > 0.7005, ORANGE, paint))


def _surface(stations: list[tuple[float, float, float]], tip: Colour, tip_from: int, under: Colour) -> Mesh:
    """A wing along +Y from (span, leading edge x, chord) stations, painted `tip` from one station on."""
    along = np.array([1.0, 0.62, 0.3, 0.08, 0.0, 0.08, 0.3, 0.62, 1.0])
    depth = np.array([0.002, 0.032, 0.045, 0.03, 0.0, -0.02, -0.03, -0.022, -0.002])
    span, leading, chord = np.array(stations).T[:, :, None]
    thickness = np.append(np.ones(len(stations) - 1), 0.0)[:, None]
    sections = quat.pack(leading - chord * along, span, chord * depth * thickness)
    paint = np.where((np.arange(9) > 4)[:, None], under, _PAINT)
    tipped = (np.arange(len(stations)) >= tip_from)[:, None, None]
    return solids.loft(sections, np.where(tipped, tip, paint), closed=False)


def _side(tip: Colour) -> Mesh:
    """The left wing, tailplane and engine."""
    wing = [(0.05, 0.34, 0.66), (0.26, 0.16, 0.45), (0.66, -0.11, 0.27), (0.661, -0.11, 0.27)]
    wing += [(0.88, -0.26, 0.17), (0.90, -0.33, 0.10)]
    tail = [(0.02, -0.58, 0.26), (0.26, -0.75, 0.16), (0.261, -0.75, 0.16), (0.35, -0.81, 0.12), (0.365, -0.86, 0.07)]
    pod = [(0.042, -0.2), (0.062, -0.08), (0.07, 0.06), (0.064, 0.15), (0.052, 0.17)]
    engine = joined(
        solids.lathe(pod, _PAINT, 12, smooth=True),
        solids.lathe([(0.052, 0.17), (0.045, 0.12), (0.02, 0.12), (0, 0.16)], _DARK, 12),
        solids.lathe([(0, -0.25), (0.028, -0.19), (0.042, -0.2)], _DARK, 12),
    )
    return joined(
        _surface(wing, tip, 3, _BELLY).moved(_dihedral(), (0, 0, -0.05)),
        _surface(tail, tip, 2, _BELLY).moved(matrix.about(0, 0.08), (0, 0, 0.035)),
        engine.moved(solids.Z_TO_X, (-0.42, 0.16, 0.085)),
    )


def _dihedral() -> Floats:
    return matrix.about(0, 0.07)


def _wing_letter(character: str, side: int) -> Mesh:
    """On top of a wing, upright for someone sitting behind it."""
    tilt = _dihedral() if side > 0 else _dihedral().T
    flat = solids.letter(character, 0.15, _DARK).moved(matrix.about(2, -np.pi / 2), (-0.13, 0.48 * side, 0.0185))
    return flat.moved(tilt, (0, 0, -0.05))


def build() -> Mesh:
    fin = [(0.05, -0.34, 0.46), (0.16, -0.53, 0.30), (0.45, -0.72, 0.15), (0.47, -0.78, 0.09)]
    canopy = solids.ball(_GLASS, 14).moved(solids.Z_TO_X).moved(np.diag([0.25, 0.076, 0.088]))
    return joined(
        _fuselage(),
        canopy.moved(matrix.about(1, 0.1), (0.42, 0, 0.078)),
        _side(GREEN),
        _side(_RIGHT_TIP).moved(_MIRROR),
        _surface(fin, BLUE, 0, BLUE).moved(matrix.about(0, np.pi / 2)),
        _wing_letter("L", 1),
        _wing_letter("R", -1),
    )
