"""Describing what is on screen in words, for a lesson's picture that has no description of its own."""

import numpy as np

from viewer.exhibits import runtime
from viewer.notation import number_text
from viewer.state.lab import Lab

_VIEWS_OF_THE_POSE = {
    "rig": "the {model} inside its gimbal rings",
    "rings": "the {model} inside its gimbal rings",
    "model": "the {model}",
    "one turn": "the {model} with the axis that it turns about",
}
"""What each view shows, for the views in which the model is known to have the lab's pose."""


def _pose_words(lab: Lab) -> str:
    """Return the pose as an axis and angle if it was set as those, and otherwise as its named Euler angles."""
    pose, order, convention = lab.pose, lab.scene.order, lab.scene.convention
    if pose.by_angles is False:
        axis = ", ".join(number_text.short(part, 2) for part in pose.axis)
        return f"is turned {number_text.angle(pose.angle, decimals=0)} about the axis ({axis})"
    angles = np.asarray(pose.angles * convention.angle_signs(order)).tolist()
    named_angles = [
        f"{name.lower()} {number_text.angle(angle, decimals=0)}"
        for name, angle in zip(convention.angle_names(order), angles, strict=True)
    ]
    return f"has {', '.join(named_angles)}"


def describe(lab: Lab, model: str) -> str:
    """Return sentences that name each view on screen and, if a view shows the model in it, the pose."""
    views = runtime.visible_views(lab)
    subjects = []
    for name, make_picture in views.items():
        if name in _VIEWS_OF_THE_POSE:
            subjects.append(_VIEWS_OF_THE_POSE[name].format(model=model))
        else:
            subjects.append(f"a diagram of “{make_picture(lab).title or name}”")
    sentence = f"The picture shows {', and beside it '.join(subjects)}."
    if views.keys().isdisjoint(_VIEWS_OF_THE_POSE):
        return sentence
    return f"{sentence} The {model} {_pose_words(lab)}."
