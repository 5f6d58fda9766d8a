"""Selecting a character's joints and clips."""

from dataclasses import replace

from viewer.formats.readers import travel
from viewer.scene.body import Clip
from viewer.state.lab import Lab
from viewer.state.playing import transport


def select(lab: Lab, name: str, time: float | None = None) -> None:
    """Select the track with this name. If a time is given, also pause the playhead there."""
    lab.select_track([track.name for track in lab.scene.tracks].index(name))
    if time is not None:
        transport.pause_at(lab, time)


def select_clip(lab: Lab, clip: Clip) -> None:
    """Go to the start of another clip. The same joint is selected if the clip turns it, or else the busiest one."""
    character = lab.scene.body
    assert character
    node = character.places[lab.scene.track.name][1]
    track_name = clip.turned.get(node)
    if not track_name:
        track_name = max(clip.turned.values(), key=lambda name: travel(character.originals[name]))
    select(lab, track_name)
    transport.seek(lab, clip.start)
    lab.update_view(frame_rate=clip.rate)


def show_body(lab: Lab) -> None:
    """Show the whole character again, in place of a model turned by one of its joints."""
    lab.commit_keeping_pose("model", replace(lab.scene, shows_body=True))
