"""Exports a whole character as BVH or glTF, with its edited tracks in place of the original ones."""

from pathlib import Path

import numpy as np

from viewer.errors import InputError
from viewer.formats import files, source_files
from viewer.notices import Notice
from viewer.progress import Progress, ignore_progress
from viewer.scene.character import Character, CharacterFormat
from viewer.scene.scene import Scene
from viewer.scene.track import Track

SUFFIXES = (".bvh", ".glb", ".gltf")


def default_suffix(character: Character) -> str:
    """Return the file suffix to offer for exporting a character: its source file's, or ".glb" for an FBX."""
    if character.file_format is CharacterFormat.BVH:
        return ".bvh"
    return ".gltf" if character.path.suffix.lower() == ".gltf" else ".glb"


def _is_edited(track: Track, character: Character, suffix: str) -> bool:
    """Return whether a track differs from the character's original in a way that affects a file with this suffix.

    A new Euler order alone does not count from glTF to glTF, which stores only quaternions.
    """
    original = character.original_tracks.get(track.name)
    if original is None or original is track:
        return False
    order_matters = character.file_format is not CharacterFormat.GLTF or suffix == ".bvh"
    if order_matters and track.order != original.order:
        return True
    return (track.keys, track.method, track.loop) != (original.keys, original.method, original.loop)


def edited_tracks(scene: Scene, suffix: str) -> dict[str, Track]:
    """Return, by name, the character's tracks whose edits would change an exported file with this suffix."""
    if not scene.character:
        return {}
    return {track.name: track for track in scene.tracks if _is_edited(track, scene.character, suffix)}


def lost_order_notices(scene: Scene) -> list[Notice]:
    """Return a notice if the Euler order of a glTF character's joint was changed, since glTF cannot store that."""
    character = scene.character
    if not character or character.file_format is not CharacterFormat.GLTF:
        return []
    if all(track.order == character.original_tracks.get(track.name, track).order for track in scene.tracks):
        return []
    notice = Notice(
        "gltf-loses-order",
        "glTF stores quaternions, which never lock, so a glTF file does not keep a new order. Set the order on the "
        "joint in your own tool, or export as BVH, which keeps the order.",
    )
    return [notice]


def _encode_character(
    scene: Scene, character: Character, edited: dict[str, Track], path: Path, progress: Progress
) -> tuple[bytes, list[Notice]]:
    """Return the contents of the exported file, and notices of what it leaves out.

    If the format stays the same, the source file is patched. Otherwise a new file is built from the skeleton.
    """
    from viewer.formats.bvh import writing as bvh
    from viewer.formats.gltf import writing as gltf

    tracks = character.original_tracks | edited
    if path.suffix.lower() == ".bvh":
        if character.file_format is CharacterFormat.BVH:
            return bvh.patch_source(character, edited, progress)
        # BVH holds one clip, so it gets the selected track's.
        clip = character.clips[0]
        if scene.track.name in character.track_targets:
            clip, _ = character.track_targets[scene.track.name]
        return bvh.encode_skeleton(character, clip, tracks, progress)
    if character.file_format is CharacterFormat.GLTF:
        data, notices = gltf.patch_source(character, edited, path, progress)
        return data, [*notices, *lost_order_notices(scene)]
    return gltf.encode_skeleton(character, tracks, path, progress)


def write(path: Path, scene: Scene, progress: Progress = ignore_progress) -> list[Notice]:
    """Write the scene's character in the format that the path's suffix names.

    Returns a notice of what was written, followed by notices of what the format leaves out.
    """
    character = scene.character
    assert character is not None
    suffix = path.suffix.lower()
    if suffix not in SUFFIXES:
        raise InputError(
            "bad-character-suffix",
            "Cannot write a character to {name:quoted}. End the name with one of {suffixes:listed}.",
            name=path.name,
            suffixes=SUFFIXES,
        )
    edited = edited_tracks(scene, suffix)
    for name, track in edited.items():
        if not len(track.keys):
            raise InputError(
                "character-track-empty",
                "The track {name:quoted} has no keys. Add a key, or undo the deletion.",
                name=name,
            )
    with np.errstate(all="ignore"):
        data, notices = _encode_character(scene, character, edited, path, progress)
    progress(1)
    files.write_bytes(path, data)
    summary = Notice(
        "wrote-character",
        "Wrote {name}, with {edited_count:,} of its {track_count:counted track} changed.",
        name=path.name,
        edited_count=len(edited),
        track_count=len(character.original_tracks),
    )
    return [summary, *notices, *source_files.outside_content_notices(scene)]


def single_track_notices(scene: Scene) -> list[Notice]:
    """Return a notice of what an export of only the selected track leaves out, if it leaves out anything."""
    name = scene.track.name
    other_count = len(scene.tracks) - 1
    if scene.character and other_count:
        notice = Notice(
            "export-omits-tracks-and-character",
            "The export holds only the track {name:quoted 80}, and leaves out the other {count:counted track} and the "
            "source file's nodes and meshes. To keep them, export the character, as gimbal-lab fix does.",
            name=name,
            count=other_count,
        )
    elif scene.character:
        notice = Notice(
            "export-omits-character",
            "The export holds only the track {name:quoted 80}, and leaves out the source file's nodes and meshes. To "
            "keep them, export the character, as gimbal-lab fix does.",
            name=name,
        )
    elif other_count:
        notice = Notice(
            "export-omits-tracks",
            "The export holds only the track {name:quoted 80}, and leaves out the other {count:counted track}.",
            name=name,
            count=other_count,
        )
    else:
        return []
    return [notice]
