"""Putting an exhibit on the stage, and asking after whichever is there."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

from viewer.exhibits.kit.controls import Common, Control
from viewer.exhibits.kit.exhibit import Exhibit, MakePicture
from viewer.exhibits.table import PLAIN_VIEWS, catalogue
from viewer.scene.scene import Drive
from viewer.state.lab import Lab
from viewer.state.playing import transport
from viewer.state.stage import NO_EXHIBIT, Stage


def current(lab: Lab) -> Exhibit | None:
    if lab.stage.exhibit != NO_EXHIBIT:
        return catalogue().exhibits[lab.stage.exhibit]
    if lab.drive is not Drive.BOTH and lab.has_demo_keys:
        # The first screen, which should not wait for the exhibits to load.
        return None
    return next((one for one in catalogue().exhibits.values() if one.applies and one.applies(lab)), None)


def views(lab: Lab) -> Mapping[str, MakePicture]:
    if (exhibit := current(lab)) and not lab.stage.views:
        return exhibit.views
    return {name: PLAIN_VIEWS.get(name) or catalogue().views[name] for name in lab.stage.views or lab.view.panes}


def controls(lab: Lab, names: Iterable[str]) -> list[Control]:
    own = catalogue().controls
    return [one for name in dict.fromkeys(names) for one in (own[name](lab) if name in own else [Common(name)])]


def show(lab: Lab, name: str) -> None:
    lab.tween, lab.stage = None, replace(lab.stage, exhibit=name, progress=1.0)
    exhibit = current(lab)
    is_at_rest = lab.held is None and not lab.playback.playing and abs(lab.pose.quaternion[0]) > 1 - 1e-9
    if exhibit and exhibit.everyday_pose and is_at_rest:
        lab.held = exhibit.everyday_pose(lab.pose, lab.scene.order)


def setting(stage: Stage, name: str) -> Any:
    return getattr(stage.of(catalogue().settings[name]), name)


def arrange(lab: Lab, /, **settings: object) -> None:
    """Change settings by name, whichever exhibits they belong to."""
    for name, value in settings.items():
        lab.arrange(catalogue().settings[name], **{name: value})


def is_moving(lab: Lab) -> bool:
    exhibit = current(lab)
    return transport.is_moving(lab) or bool(exhibit and exhibit.clockwork and exhibit.clockwork.is_moving(lab))


def advance(lab: Lab, seconds: float) -> None:
    transport.advance(lab, seconds)
    if (exhibit := current(lab)) and exhibit.clockwork:
        exhibit.clockwork.advance(lab, seconds)
