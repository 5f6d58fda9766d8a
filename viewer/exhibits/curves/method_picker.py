"""Controls with which a learner tries four interpolation methods, under labels that do not reveal their continuity."""

import math

from viewer.exhibits.kit.controls import Choice, Control, TextTable
from viewer.exhibits.kit.exhibit import Exhibit
from viewer.motion.analysis import ratings
from viewer.motion.methods import METHODS
from viewer.motion.motion import Motion
from viewer.notation.number_text import short
from viewer.render.views import model
from viewer.state.edits import drives
from viewer.state.lab import Lab

_METHODS_BY_LABEL = {"Slerp": "slerp", "Bézier": "bezier", "Arcs": "arc", "Smooth": "smooth"}
_LABELS_BY_METHOD = {method: label for label, method in _METHODS_BY_LABEL.items()}


def _method_controls(lab: Lab) -> list[Control]:
    """Return a row of buttons that sets the track's interpolation method."""

    def set_method(lab: Lab, label: str) -> None:
        drives.set_method(lab, _METHODS_BY_LABEL[label])

    options = dict.fromkeys(_METHODS_BY_LABEL, "Play the keys with this method")
    return [Choice("curve", options, _LABELS_BY_METHOD.get(lab.scene.method), set_method)]


def _effort_table(lab: Lab) -> list[Control]:
    """Return a table of four methods' "effort" on the scene's keys: the integral of squared angular acceleration."""
    keys = lab.scene.keys
    order = lab.scene.order

    def compute_rows() -> list[tuple[str, ...]]:
        """Rate each offered method on the keys, and return the table's rows."""
        rows: list[tuple[str, ...]] = []
        for label, method in _METHODS_BY_LABEL.items():
            energy = ratings.rate_motion(Motion(keys, METHODS[method], order)).energy
            rows.append((label, short(energy, 1) if math.isfinite(energy) else "infinite"))
        return rows

    return [TextTable([("", "effort"), *lab.cached(_effort_table, (keys, order), compute_rows)])]


EXHIBITS = [
    Exhibit(
        "choosing",
        topic=None,
        views={"model": model.view},
        controls={"curve": _method_controls, "effort": _effort_table},
    )
]
