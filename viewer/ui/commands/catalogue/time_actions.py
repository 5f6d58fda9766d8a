"""The actions that control playback and the timeline."""

from viewer.scene.view import Repeat
from viewer.state.playing import demonstrations, transport
from viewer.ui.commands.catalogue.action import Action, has_keys
from viewer.ui.context import Ui

_NEXT_REPEAT_MODE: dict[Repeat, Repeat] = {"loop": "ping-pong", "ping-pong": "once", "once": "loop"}


def _fit_timeline(ui: Ui) -> None:
    """Make the timeline show all the keys."""
    ui.time_range = None


ACTIONS = {
    "play": Action("Play or pause", "Space", lambda ui: transport.toggle_play(ui.lab)),
    "previous key": Action(
        "Previous key", "Down", lambda ui: transport.jump_to_key(ui.lab, -1), enabled=has_keys, repeats=True
    ),
    "next key": Action("Next key", "Up", lambda ui: transport.jump_to_key(ui.lab, 1), enabled=has_keys, repeats=True),
    "previous frame": Action("Previous frame", "Left", lambda ui: transport.step_frames(ui.lab, -1), repeats=True),
    "next frame": Action("Next frame", "Right", lambda ui: transport.step_frames(ui.lab, 1), repeats=True),
    "start": Action("First key", "Home", lambda ui: transport.seek(ui.lab, ui.lab.scene.time_range[0])),
    "end": Action("Last key", "End", lambda ui: transport.pause_at(ui.lab, ui.lab.scene.time_range[1])),
    "repeat": Action(
        "Repeat, ping-pong or play once",
        "L",
        lambda ui: ui.lab.update_view(repeat=_NEXT_REPEAT_MODE[ui.lab.view.repeat]),
    ),
    "play exhibit": Action("Play or pause the exhibit", "P", lambda ui: demonstrations.toggle_exhibit(ui.lab)),
    "fit": Action(
        "Fit the timeline",
        "F",
        _fit_timeline,
        tip="Show all the keys. Scroll to zoom, and drag with the right button to pan",
    ),
}
