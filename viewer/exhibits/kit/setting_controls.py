"""Controls that show and edit one field of an exhibit's settings record."""

import math

import numpy as np

from viewer.exhibits.kit.controls import Checkbox, NumberFields, Slider, SliderRange
from viewer.scene.record import Record
from viewer.state.lab import Lab
from viewer.state.playing import demonstrations


def update_and_skip_to_end(lab: Lab, settings_type: type[Record], /, **changes: object) -> None:
    """Change an exhibit's settings, and jump to the end of its animation so that their full effect is visible."""
    demonstrations.scrub_exhibit(lab, 1.0)
    lab.update_exhibit(settings_type, **changes)


def angle_slider(settings: Record, field: str, label: str, slider_range: SliderRange, tooltip: str) -> Slider:
    """Return a slider for an angle field. The field is stored in degrees, but `slider_range` is in radians.

    Moving the slider also jumps to the end of the exhibit's animation.
    """

    def set_angle(lab: Lab, radians: float) -> None:
        update_and_skip_to_end(lab, type(settings), **{field: math.degrees(radians)})

    return Slider(field, label, tooltip, math.radians(getattr(settings, field)), slider_range, set_angle, unit="angle")


def vector_fields(settings: Record, field: str, label: str, tooltip: str) -> NumberFields:
    """Return a row of number boxes, one for each element of a tuple field.

    Editing a box also jumps to the end of the exhibit's animation.
    """

    def set_vector(lab: Lab, values: tuple[float, ...]) -> None:
        update_and_skip_to_end(lab, type(settings), **{field: values})

    return NumberFields(field, label, tooltip, np.array(getattr(settings, field), dtype=float), set_vector)


def checkbox(settings: Record, field: str, label: str, tooltip: str) -> Checkbox:
    """Return a checkbox for a boolean field. Clicking it leaves the exhibit's animation where it is."""

    def set_checked(lab: Lab, is_checked: bool) -> None:
        lab.update_exhibit(type(settings), **{field: is_checked})

    return Checkbox(label, tooltip, getattr(settings, field), set_checked)
