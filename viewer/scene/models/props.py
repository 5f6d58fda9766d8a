"""The built-in models other than the aircraft, painted by axis in the same way."""

import numpy as np

from viewer.rotation import matrix
from viewer.scene.mesh import AXIS_COLOURS, Colour, Mesh, joined
from viewer.scene.models import solids

ORANGE, GREEN, BLUE = AXIS_COLOURS
_SILVER: Colour = (0.88, 0.90, 0.94)
_GREY: Colour = (0.46, 0.50, 0.58)
_DARK: Colour = (0.15, 0.17, 0.23)
_GLASS: Colour = (0.12, 0.28, 0.52)
_Z_TO_Y = matrix.about(0, -np.pi / 2)


def capsule() -> Mesh:
    """A conical crew module on its service module, with a green solar panel on the left."""
    bell = [(0, -0.62), (0.22, -0.9), (0.23, -0.9), (0.17, -0.74), (0.08, -0.58)]
    hull = joined(
        solids.lathe(bell, _DARK),
        solids.lathe([(0, -0.58), (0.34, -0.58), (0.39, -0.52), (0.39, 0.08)], _SILVER, 32),
        solids.lathe([(0.39, 0.08), (0.42, 0.1), (0.42, 0.17)], _GREY, 32),
        solids.lathe([(0.42, 0.17), (0.19, 0.66)], _SILVER, 32),
        solids.lathe([(0.19, 0.66), (0.11, 0.82), (0.07, 0.84), (0.025, 0.98), (0, 1.0)], ORANGE, 32),
    ).moved(solids.Z_TO_X)
    window = solids.box((0.07, 0.06, 0.012), _GLASS, 0.02).moved(matrix.about(1, 0.44), (0.42, 0, 0.3))
    parts = [hull, *(window.moved(matrix.about(0, turn)) for turn in (-0.5, 0.5))]
    for side, colour, character in ((1, GREEN, "L"), (-1, _GREY, "R")):
        parts += [
            solids.cylinder(0.018, -0.1, 0.1, _DARK, 8).moved(_Z_TO_Y, (-0.22, 0.42 * side, 0)),
            solids.box((0.17, 0.21, 0.012), colour).moved(offset=(-0.22, 0.7 * side, 0)),
            solids.letter(character, 0.2, _DARK).moved(matrix.about(2, -np.pi / 2), (-0.22, 0.7 * side, 0.016)),
        ]
    mast = solids.cylinder(0.016, 0.38, 0.58, _DARK, 8)
    dish = solids.lathe([(0, 0.55), (0.1, 0.58), (0.17, 0.65), (0.09, 0.6), (0, 0.585)], BLUE)
    return joined(*parts, joined(mast, dish).moved(offset=(-0.3, 0, 0)))


def camera() -> Mesh:
    """A film camera, with blue reels on top and a green viewfinder on the left."""
    lens = joined(
        solids.lathe([(0.17, 0.25), (0.17, 0.42), (0.2, 0.42), (0.2, 0.54), (0.16, 0.54), (0.16, 0.66)], _GREY),
        solids.lathe([(0.16, 0.66), (0.29, 0.92), (0.27, 0.92), (0.15, 0.72)], ORANGE),
        solids.lathe([(0.15, 0.72), (0.09, 0.76), (0, 0.775)], _GLASS, smooth=True),
    )
    reel = joined(solids.cylinder(0.27, -0.07, 0.07, BLUE, 28), solids.cylinder(0.07, -0.09, 0.09, _SILVER))
    finder = solids.lathe([(0, -0.62), (0.1, -0.62), (0.06, -0.5), (0.06, 0.1), (0, 0.1)], GREEN, 16)
    return joined(
        solids.box((0.46, 0.22, 0.26), _SILVER, 0.06).moved(offset=(-0.2, 0, 0)),
        solids.box((0.22, 0.14, 0.04), _DARK).moved(offset=(-0.2, 0, -0.3)),
        lens.moved(solids.Z_TO_X),
        *(reel.moved(_Z_TO_Y, (x, 0, 0.5)) for x in (-0.48, 0.08)),
        finder.moved(solids.Z_TO_X, (-0.15, 0.28, 0.1)),
    )


def cube() -> Mesh:
    """Lettered Front, Back, Left, Right, Up and Down; the positive faces carry their axis's colour."""
    half, parts = 0.56, []
    for axis, (colour, letters) in enumerate(zip(AXIS_COLOURS, ("FB", "LR", "UD"), strict=True)):
        for sign, character in zip((1, -1), letters, strict=True):
            normal, up = sign * np.eye(3)[axis], np.eye(3)[0 if axis == 2 else 2]
            face = joined(
                solids.box((0.5, 0.5, 0.01), colour if sign > 0 else _SILVER, 0.06),
                solids.letter(character, 0.56, _DARK).moved(offset=(0, 0, 0.014)),
            )
            parts.append(face.moved(np.column_stack([np.cross(up, normal), up, normal]), normal * half))
    return joined(solids.box((half, half, half), _GREY), *parts)
