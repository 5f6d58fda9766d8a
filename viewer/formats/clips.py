"""A step that the glTF and FBX readers share: giving the tracks of all a character's clips distinct names."""

from dataclasses import replace
from typing import NamedTuple

from viewer.formats.contract import with_distinct_names
from viewer.scene.character import Clip
from viewer.scene.track import Track


class ClipWithTracks(NamedTuple):
    """A clip that does not yet name its tracks, and each of those tracks with the index of the node that it turns."""

    clip: Clip
    node_tracks: list[tuple[int, Track]]


def link_clips_to_tracks(entries: list[ClipWithTracks]) -> tuple[tuple[Clip, ...], tuple[Track, ...]]:
    """Return the clips, each naming its nodes' tracks, and all their tracks, renamed where two shared a name."""
    tracks = with_distinct_names([track for entry in entries for _, track in entry.node_tracks])
    names = (track.name for track in tracks)
    clips = []
    for clip, node_tracks in entries:
        clips.append(replace(clip, track_names={node: next(names) for node, _ in node_tracks}))
    return tuple(clips), tuple(tracks)
