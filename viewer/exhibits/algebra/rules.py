"""The rules of multiplying as diagrams: the cycle of i, j and k, a product term by term, and the number systems."""

import math
from typing import Literal

import numpy as np

from viewer.exhibits.algebra import product
from viewer.exhibits.kit import drawing
from viewer.exhibits.kit.drawing import X, Y, at, polar
from viewer.exhibits.kit.exhibit import Exhibit
from viewer.notation.markup import quaternion
from viewer.render.picture import Picture, arc
from viewer.rotation import algebra
from viewer.rotation import quaternion as quat
from viewer.scene.record import Record
from viewer.state.lab import Lab

_SYSTEMS = (
    ("ℝ", "real", 1, "yes", "yes"),
    ("ℂ", "complex", 2, "yes", "yes"),
    ("ℍ", "quaternions", 4, "no", "yes"),
    ("O", "octonions", 8, "no", "no"),
)


class Settings(Record, frozen=True):
    pair: Literal["", "ij", "jk", "ki", "ji", "kj", "ik"] = ""
    """The product that the cycle picks out."""


def cycle(lab: Lab) -> Picture:
    picture, pair = drawing.sheet(lab, "", 1.35), lab.stage.of(Settings).pair
    palette = picture.palette
    for n, name in enumerate("ijk"):
        here, step = math.pi / 2 - n * 2 * math.pi / 3, name + "ijk"[(n + 1) % 3]
        picture.fan(polar(1, here), polar(1, here) + 0.24 * arc(X, Y, 0, 2 * math.pi), palette.axes[n], 0.22)
        picture.write(math.cos(here), math.sin(here), name, 0.36, palette.axes[n])
        ways = [(1.0, here - 0.34, here - 2 * math.pi / 3 + 0.34, palette.amber if pair == step else palette.dim)]
        if pair == step[::-1]:
            ways.append((0.78, here - 2 * math.pi / 3 + 0.36, here - 0.36, palette.ghost))
        for radius, start, end, colour in ways:
            path = radius * arc(X, Y, start, end)
            picture.line(path[:-1], colour, 3.5)
            picture.head(path[-1], quat.unit(path[-1] - path[-2]), colour, 0.17)
    if pair:
        product = quat.multiply(*(algebra.UNITS["1ijk".index(name)] for name in pair))
        picture.write(0, 0, f"{pair} = {quaternion(product)}", 0.3)
    return picture


def terms(lab: Lab) -> Picture:
    """Each term has the colour of the part that it adds to. They appear row by row as the exhibit plays."""
    picture, (p, q) = drawing.sheet(lab, "", 1.35), product.values(lab.stage).values()
    columns, rows, count = -0.55 + 0.52 * np.arange(4), 0.72 - 0.4 * np.arange(4), round(16 * lab.stage.progress)
    picture.line([at(-1.3, 0.95), at(1.3, 0.95)], picture.palette.line)
    picture.line([at(-0.85, 1.3), at(-0.85, -0.7)], picture.palette.line)
    picture.write(-1.1, 1.14, "×", 0.19, picture.palette.dim)
    total = np.zeros(4)
    for row, left in enumerate(p[:, None] * algebra.UNITS):
        picture.write(-1.1, rows[row], quaternion(left, 2, coloured=False), 0.19)
        picture.write(columns[row], 1.14, quaternion(q[row] * algebra.UNITS[row], 2, coloured=False), 0.19)
        for column, right in enumerate(q[:, None] * algebra.UNITS):
            if 4 * row + column < count:
                term, colour = quat.multiply(left, right), picture.palette.components[row ^ column]
                total += term
                drawing.box(picture, columns[column], rows[row], 0.245, 0.18, colour, 0.16)
                picture.write(columns[column], rows[row], quaternion(term, 2, coloured=False), 0.18, colour)
    if count:
        picture.write(0, -0.98, f"{'pq' if count == 16 else 'so far'} = {quaternion(total, 2)}", 0.2)
    return picture


def systems(lab: Lab) -> Picture:
    picture = drawing.sheet(lab, "", 1.4)
    palette, columns = picture.palette, (-0.95, -0.2, 0.35, 1.02)
    for x, head in zip(columns[1:], ("parts", "ab = ba", "(ab)c = a(bc)"), strict=True):
        picture.write(x, 0.9, head, 0.125, palette.dim)
    for n, (symbol, name, parts, *laws) in enumerate(_SYSTEMS):
        y = 0.52 - 0.46 * n
        drawing.box(picture, 0, y, 1.4, 0.2, palette.violet if parts == 4 else palette.metal, 0.14)
        picture.write(columns[0], y, f"{symbol}  {name}", 0.14)
        picture.write(columns[1], y, str(parts), 0.18)
        for x, law in zip(columns[2:], laws, strict=True):
            picture.write(x, y, law, 0.16, palette.axes[1] if law == "yes" else palette.ghost)
    return picture


EXHIBITS = [
    Exhibit("cycle", None, views={"cycle": cycle}, settings=Settings),
    Exhibit("terms", None, views={"terms": terms}, is_animated=True),
    Exhibit("systems", None, views={"systems": systems}),
]
