"""Controls that show and set one field of an exhibit's settings."""

import math

import numpy as np

from viewer.exhibits.kit.controls import Numbers, Scale, Slider, Switch
from viewer.scene.record import Record
from viewer.state.lab import Lab
from viewer.state.playing import demonstrations


def adjust(lab: Lab, kind: type[Record], /, **changes: object) -> None:
    """Change settings, and show their whole effect."""
    demonstrations.scrub_exhibit(lab, 1.0)
    lab.arrange(kind, **changes)


def angle(settings: Record, name: str, label: str, scale: Scale, tip: str) -> Slider:
    def edit(lab: Lab, value: float) -> None:
        adjust(lab, type(settings), **{name: math.degrees(value)})

    return Slider(name, label, tip, math.radians(getattr(settings, name)), scale, edit, "angle")


def number(settings: Record, name: str, label: str, scale: Scale, tip: str, decimals: int = 2) -> Slider:
    def edit(lab: Lab, value: float) -> None:
        adjust(lab, type(settings), **{name: round(value, decimals) if decimals else round(value)})

    return Slider(name, label, tip, getattr(settings, name), scale, edit, decimals=decimals)


def vector(settings: Record, name: str, label: str, tip: str) -> Numbers:
    values = np.array(getattr(settings, name), dtype=float)
    return Numbers(name, label, tip, values, lambda lab, typed: adjust(lab, type(settings), **{name: typed}))


def switch(settings: Record, name: str, label: str, tip: str) -> Switch:
    return Switch(label, tip, getattr(settings, name), lambda lab, on: lab.arrange(type(settings), **{name: on}))
