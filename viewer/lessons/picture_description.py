"""Describing what is on screen in words, for a lesson's picture that has no description of its own."""

from viewer.exhibits import runtime
from viewer.lessons import running
from viewer.notation import number_text
from viewer.render.picture import Picture
from viewer.state.lab import Lab

_VIEWS_OF_THE_POSE = {
    "rig": "the {model} inside its gimbal rings",
    "rings": "the {model} inside its gimbal rings",
    "model": "the {model}",
    "one turn": "the {model} with the axis that it turns about",
}
"""What each view shows, for the views in which the model is known to have the lab's pose."""
_MAX_LABELS = 12


def _pose_words(lab: Lab) -> str:
    """Return the pose as an axis and angle if it was set as those, and otherwise as its named Euler angles."""
    pose, order, convention = lab.pose, lab.scene.order, lab.scene.convention
    if pose.by_angles is False:
        axis = ", ".join(number_text.short(part, 2) for part in pose.axis)
        return f"is turned {number_text.angle(pose.angle, decimals=0)} about the axis ({axis})"
    angles = (pose.angles * convention.angle_signs(order)).tolist()
    named_angles = [
        f"{name.lower()} {number_text.angle(angle, decimals=0)}"
        for name, angle in zip(convention.angle_names(order), angles, strict=True)
    ]
    return f"has {', '.join(named_angles)}"


def _diagram_words(name: str, picture: Picture) -> str:
    """Return a diagram's title, or else its view's name, with the first few of its labels."""
    labels = [text for text in dict.fromkeys(label.text for label in picture.labels) if text.strip()]
    words = f"the diagram “{picture.title or name}”"
    return f"{words} (its labels include {'; '.join(labels[:_MAX_LABELS])})" if labels else words


def describe(lab: Lab, model: str) -> str:
    """Return sentences that name each view on screen, give the pose if a view shows the model, and quote the captions.

    Text that the lesson's page hides is left out, since it may be the answer to a question.
    """
    views = runtime.visible_views(lab)
    subjects = []
    captions = []
    for name, make_picture in views.items():
        picture = running.hide_unwanted_overlays(lab, make_picture(lab))
        if name in _VIEWS_OF_THE_POSE:
            subjects.append(_VIEWS_OF_THE_POSE[name].format(model=model))
        else:
            subjects.append(_diagram_words(name, picture))
        lines = [picture.verdict, *picture.caption] if picture.verdict else picture.caption
        captions += [text for text, _ in lines if text.strip()]
    sentences = [f"The picture shows {', and beside it '.join(subjects)}."]
    if not views.keys().isdisjoint(_VIEWS_OF_THE_POSE):
        sentences.append(f"The {model} {_pose_words(lab)}.")
    if captions:
        sentences.append(f"Its caption says: {' '.join(captions)}")
    return " ".join(sentences)
