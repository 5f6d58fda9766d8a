"""The table of views. Each is a function from the state to a picture."""

from collections.abc import Callable

from viewer.render.picture import Picture
from viewer.render.views import (
    apollo,
    axles,
    boards,
    build_up,
    model,
    planes,
    products,
    reflections,
    rig,
    sandwich,
    sphere,
)
from viewer.state.lab import Lab

VIEWS: dict[str, Callable[[Lab], Picture]] = {
    "rig": rig.view,
    "model": model.view,
    "axles": axles.view,
    "moving axes": build_up.moving,
    "fixed axes": build_up.fixed,
    "motors": apollo.mechanism,
    "platform": apollo.platform,
    "sphere": sphere.view,
    "working": boards.working,
    "matrices": boards.matrices,
    "pq": products.pq,
    "qp": products.qp,
    "sandwich": sandwich.products,
    "rodrigues": sandwich.rodrigues,
    "sandwich working": boards.sandwich,
    "rodrigues working": boards.rodrigues,
    "argand": planes.argand,
    "rotor working": boards.rotor,
    "half angle": planes.half_angle,
    "mirrors": reflections.mirrors,
    "mirror working": boards.mirrors,
    "cube": reflections.cube,
    "cube working": boards.cube,
}
