"""Selecting a character's joints and clips."""

from dataclasses import replace

from viewer.formats.readers import total_turn_angle
from viewer.scene.character import Clip
from viewer.state.lab import Lab
from viewer.state.playing import transport


def select_joint(lab: Lab, name: str, time: float | None = None) -> None:
    """Select the track with this name. If a time is given, also pause the playhead there."""
    lab.select_track([track.name for track in lab.scene.tracks].index(name))
    if time is not None:
        transport.pause_at(lab, time)


def select_clip(lab: Lab, clip: Clip) -> None:
    """Go to the start of another clip. The same joint is selected if the clip turns it, or else the busiest one."""
    character = lab.scene.character
    assert character
    node = character.track_targets[lab.scene.track.name][1]
    track_name = clip.track_names.get(node)
    if not track_name:
        track_name = max(clip.track_names.values(), key=lambda name: total_turn_angle(character.original_tracks[name]))
    select_joint(lab, track_name)
    transport.seek(lab, clip.start)
    lab.update_view(frame_rate=clip.frame_rate)


def show_character(lab: Lab) -> None:
    """Show the whole character again, in place of a model turned by one of its joints."""
    lab.commit_keeping_pose("model", replace(lab.scene, shows_character=True))
