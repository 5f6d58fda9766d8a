"""Runs the exhibit that is on screen: selects it, builds its views and controls, and advances it in time."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

import msgspec

from viewer.exhibits.kit.controls import CommonControl, Control
from viewer.exhibits.kit.exhibit import Exhibit, MakePicture
from viewer.exhibits.registry import PLAIN_VIEWS, catalogue
from viewer.scene.scene import Drive
from viewer.state.exhibit_state import NO_EXHIBIT, ExhibitState
from viewer.state.lab import Lab
from viewer.state.playing import transport

_IDENTITY_TOLERANCE = 1e-9
"""A quaternion whose |w| is this close to 1 counts as no rotation."""


def current_exhibit(lab: Lab) -> Exhibit | None:
    """Return the exhibit on screen, or None if the plain views are shown.

    An exhibit chosen by name comes first. Otherwise it is the first exhibit whose `auto_show_when` is true.
    """
    if lab.exhibit_state.exhibit != NO_EXHIBIT:
        return catalogue().exhibits[lab.exhibit_state.exhibit]
    if lab.drive is not Drive.BOTH and lab.has_demo_keys:
        # This is the first screen, which should not wait for the exhibits to be imported.
        return None
    for exhibit in catalogue().exhibits.values():
        if exhibit.auto_show_when and exhibit.auto_show_when(lab):
            return exhibit
    return None


def visible_views(lab: Lab) -> Mapping[str, MakePicture]:
    """Return the views to show from left to right, each as its name and the function that makes its picture.

    Views named by a lesson come first, then the current exhibit's, then the user's own choice of panes.
    """
    exhibit = current_exhibit(lab)
    if exhibit and not lab.exhibit_state.views:
        return exhibit.views
    names = lab.exhibit_state.views or lab.view.panes
    return {name: PLAIN_VIEWS.get(name) or catalogue().views[name] for name in names}


def build_controls(lab: Lab, names: Iterable[str]) -> list[Control]:
    """Build the controls with these names, skipping repeats. A name is an exhibit's group or a `CommonControl`."""
    groups = catalogue().controls
    built: list[Control] = []
    for name in dict.fromkeys(names):
        if name in groups:
            built += groups[name](lab)
        else:
            built.append(CommonControl(name))
    return built


def show_exhibit(lab: Lab, name: str) -> None:
    """Switch to the named exhibit, at the end of its animation. `NO_EXHIBIT` returns to the plain views.

    If the model is resting at the identity, it is put in the exhibit's `starting_pose`, where there is one. Any running
    tween is stopped.
    """
    lab.stop_tween()
    lab.set_exhibit_state(replace(lab.exhibit_state, exhibit=name, progress=1.0))
    exhibit = current_exhibit(lab)
    is_resting = lab.editor.pose_override is None and not lab.playback.playing
    is_resting_at_identity = is_resting and abs(lab.pose.quaternion[0]) > 1 - _IDENTITY_TOLERANCE
    if exhibit and exhibit.starting_pose and is_resting_at_identity:
        lab.editor.override_pose(exhibit.starting_pose(lab.pose, lab.scene.order))


def read_setting(state: ExhibitState, name: str) -> Any:
    """Return the value of the named setting, whichever exhibit it belongs to."""
    settings_type = catalogue().settings[name]
    return getattr(state.get(settings_type), name)


def converted_setting(name: str, value: object) -> Any:
    """Return a valid value from a lesson file in the type that the named setting has, such as a tuple for a list."""
    return getattr(msgspec.convert({name: value}, catalogue().settings[name]), name)


def update_settings(lab: Lab, /, **settings: object) -> None:
    """Change settings by name, whichever exhibits they belong to."""
    for name, value in settings.items():
        lab.update_exhibit(catalogue().settings[name], **{name: value})


def is_moving(lab: Lab) -> bool:
    """Return whether playback, a tween or the current exhibit's simulation is running, so more frames are needed."""
    if transport.is_moving(lab):
        return True
    exhibit = current_exhibit(lab)
    if exhibit is None or exhibit.simulation is None:
        return False
    return exhibit.simulation.is_moving(lab)


def advance(lab: Lab, seconds: float) -> None:
    """Advance playback, any tween and the current exhibit's simulation by one frame of `seconds`."""
    transport.advance(lab, seconds)
    exhibit = current_exhibit(lab)
    if exhibit and exhibit.simulation:
        exhibit.simulation.advance(lab, seconds)
