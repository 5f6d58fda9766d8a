"""The built-in models other than the aircraft, each painted orange towards +X, green towards +Y and blue towards +Z."""

import numpy as np

from viewer.rotation import matrix
from viewer.scene.mesh import AXIS_COLOURS, Colour, Mesh, merge_meshes
from viewer.scene.models import solids

ORANGE, GREEN, BLUE = AXIS_COLOURS
_SILVER: Colour = (0.88, 0.90, 0.94)
_GREY: Colour = (0.46, 0.50, 0.58)
_DARK: Colour = (0.15, 0.17, 0.23)
_GLASS: Colour = (0.12, 0.28, 0.52)
_Z_TO_Y = matrix.about_axis(0, -np.pi / 2)


def build_capsule() -> Mesh:
    """Build a space capsule: a conical crew module on its service module, with a green left solar panel."""
    engine_bell = [(0, -0.62), (0.22, -0.9), (0.23, -0.9), (0.17, -0.74), (0.08, -0.58)]
    hull = merge_meshes(
        solids.lathe(engine_bell, _DARK),
        solids.lathe([(0, -0.58), (0.34, -0.58), (0.39, -0.52), (0.39, 0.08)], _SILVER, 32),
        solids.lathe([(0.39, 0.08), (0.42, 0.1), (0.42, 0.17)], _GREY, 32),
        solids.lathe([(0.42, 0.17), (0.19, 0.66)], _SILVER, 32),
        solids.lathe([(0.19, 0.66), (0.11, 0.82), (0.07, 0.84), (0.025, 0.98), (0, 1.0)], ORANGE, 32),
    ).transformed(solids.Z_TO_X)
    window = solids.box((0.07, 0.06, 0.012), _GLASS, 0.02).transformed(matrix.about_axis(1, 0.44), (0.42, 0, 0.3))
    parts = [hull, *(window.transformed(matrix.about_axis(0, angle)) for angle in (-0.5, 0.5))]
    for side, colour, letter in ((1, GREEN, "L"), (-1, _GREY, "R")):
        parts += [
            solids.cylinder(0.018, -0.1, 0.1, _DARK, 8).transformed(_Z_TO_Y, (-0.22, 0.42 * side, 0)),
            solids.box((0.17, 0.21, 0.012), colour).transformed(offset=(-0.22, 0.7 * side, 0)),
            solids.letter(letter, 0.2, _DARK).transformed(matrix.about_axis(2, -np.pi / 2), (-0.22, 0.7 * side, 0.016)),
        ]
    mast = solids.cylinder(0.016, 0.38, 0.58, _DARK, 8)
    dish = solids.lathe([(0, 0.55), (0.1, 0.58), (0.17, 0.65), (0.09, 0.6), (0, 0.585)], BLUE)
    return merge_meshes(*parts, merge_meshes(mast, dish).transformed(offset=(-0.3, 0, 0)))


def build_camera() -> Mesh:
    """Build a film camera, with blue reels on top and a green viewfinder on the left."""
    lens = merge_meshes(
        solids.lathe([(0.17, 0.25), (0.17, 0.42), (0.2, 0.42), (0.2, 0.54), (0.16, 0.54), (0.16, 0.66)], _GREY),
        solids.lathe([(0.16, 0.66), (0.29, 0.92), (0.27, 0.92), (0.15, 0.72)], ORANGE),
        solids.lathe([(0.15, 0.72), (0.09, 0.76), (0, 0.775)], _GLASS, smooth=True),
    )
    reel = merge_meshes(solids.cylinder(0.27, -0.07, 0.07, BLUE, 28), solids.cylinder(0.07, -0.09, 0.09, _SILVER))
    viewfinder = solids.lathe([(0, -0.62), (0.1, -0.62), (0.06, -0.5), (0.06, 0.1), (0, 0.1)], GREEN, 16)
    return merge_meshes(
        solids.box((0.46, 0.22, 0.26), _SILVER, 0.06).transformed(offset=(-0.2, 0, 0)),
        solids.box((0.22, 0.14, 0.04), _DARK).transformed(offset=(-0.2, 0, -0.3)),
        lens.transformed(solids.Z_TO_X),
        *(reel.transformed(_Z_TO_Y, (x, 0, 0.5)) for x in (-0.48, 0.08)),
        viewfinder.transformed(solids.Z_TO_X, (-0.15, 0.28, 0.1)),
    )


def build_cube() -> Mesh:
    """Build a cube lettered for Front, Back, Left, Right, Up and Down. Each positive face has its axis's colour."""
    half_size = 0.56
    x, y, z = np.eye(3)
    # The letter, the colour, the outward normal, and the direction of the letter's top.
    faces = [
        ("F", ORANGE, x, z),
        ("B", _SILVER, -x, z),
        ("L", GREEN, y, z),
        ("R", _SILVER, -y, z),
        ("U", BLUE, z, x),
        ("D", _SILVER, -z, x),
    ]
    parts = [solids.box((half_size, half_size, half_size), _GREY)]
    for letter, colour, normal, up in faces:
        plate = merge_meshes(
            solids.box((0.5, 0.5, 0.01), colour, 0.06),
            solids.letter(letter, 0.56, _DARK).transformed(offset=(0, 0, 0.014)),
        )
        parts.append(plate.transformed(np.column_stack([np.cross(up, normal), up, normal]), normal * half_size))
    return merge_meshes(*parts)
