"""Trying methods by their plain names, which do not give away how smooth they are."""

import math

from viewer.exhibits.kit.controls import Choice, Control, Figures
from viewer.exhibits.kit.exhibit import Exhibit
from viewer.motion import ratings
from viewer.motion.methods import METHODS
from viewer.motion.motion import Motion
from viewer.notation.number_text import short
from viewer.render.views import model
from viewer.state.edits import drives
from viewer.state.lab import Lab

_NAMES = {"Slerp": "slerp", "Bézier": "bezier", "Arcs": "arc", "Smooth": "smooth"}


def _choice(lab: Lab) -> list[Control]:
    chosen = next((label for label, name in _NAMES.items() if name == lab.scene.method), None)
    return [
        Choice(
            "curve",
            dict.fromkeys(_NAMES, "Play the keys this way"),
            chosen,
            lambda lab, label: drives.set_method(lab, _NAMES[label]),
        )
    ]


def _efforts(lab: Lab) -> list[Control]:
    keys, order = lab.scene.keys, lab.scene.order

    def work() -> list[tuple[str, ...]]:
        energies = {label: ratings.rate(Motion(keys, METHODS[name], order)).energy for label, name in _NAMES.items()}
        return [
            (label, short(energy, 1) if math.isfinite(energy) else "infinite") for label, energy in energies.items()
        ]

    return [Figures([("", "effort"), *lab.derived(_efforts, (keys, order), work)])]


EXHIBITS = [Exhibit("choosing", None, views={"model": model.view}, controls={"curve": _choice, "effort": _efforts})]
