"""A character back to the tool that it came from, with its edited tracks replaced."""

from pathlib import Path

import numpy as np

from viewer.errors import InputError
from viewer.formats import files
from viewer.notices import counted, quoted
from viewer.progress import Progress, unwatched
from viewer.scene.body import Body, Kind
from viewer.scene.scene import Scene
from viewer.scene.track import Track

SUFFIXES = (".bvh", ".glb", ".gltf")


def usual_suffix(body: Body) -> str:
    return ".bvh" if body.kind is Kind.BVH else ".gltf" if body.path.suffix.lower() == ".gltf" else ".glb"


def _is_edited(track: Track, body: Body, suffix: str) -> bool:
    """An order is no part of a track that goes from glTF to glTF, unless its method plays angles."""
    was = body.originals.get(track.name)
    if was is None or was is track:
        return False
    has_new_order = track.order != was.order and (
        body.kind is not Kind.GLTF or suffix == ".bvh" or track.method != was.method
    )
    return has_new_order or (track.keys, track.method, track.loop) != (was.keys, was.method, was.loop)


def edited_tracks(scene: Scene, suffix: str) -> dict[str, Track]:
    return {track.name: track for track in scene.tracks if scene.body and _is_edited(track, scene.body, suffix)}


def about_orders(scene: Scene) -> list[str]:
    """A notice, if an order was changed that the file's kind does not store."""
    body = scene.body
    if not body or body.kind is not Kind.GLTF:
        return []
    changed = any(track.order != body.originals.get(track.name, track).order for track in scene.tracks)
    return [
        "glTF stores quaternions, which never lock, so that file does not keep a new order. Set it on the joint in "
        "your own tool, or export as BVH, which keeps it."
    ] * changed


def write(path: Path, scene: Scene, progress: Progress = unwatched) -> list[str]:
    """As the kind of file that the name's ending says. Returns what was done, and what was left out."""
    from viewer.formats.bvh import writing as bvh
    from viewer.formats.gltf import writing as gltf

    body, suffix = scene.body, path.suffix.lower()
    assert body is not None
    if suffix not in SUFFIXES:
        raise InputError(
            f"A character is written as {', '.join(SUFFIXES)}, so give {quoted(path.name)} one of those endings."
        )
    edited = edited_tracks(scene, suffix)
    if empty := next((name for name, track in edited.items() if not len(track.keys)), None):
        raise InputError(f"{quoted(empty)} has no keys. Give it one, or undo deleting them.")
    tracks = body.originals | edited
    with np.errstate(all="ignore"):
        if suffix == ".bvh" and body.kind is Kind.BVH:
            data, notices = bvh.rewritten(body, edited, progress)
        elif suffix == ".bvh":
            data, notices = bvh.from_skeleton(body, body.places.get(scene.track.name, body.clips)[0], tracks, progress)
        elif body.kind is Kind.GLTF:
            data, notices = gltf.rewritten(body, edited, path, progress)
            notices = [*notices, *about_orders(scene)]
        else:
            data, notices = gltf.from_skeleton(body, tracks, path, progress)
    progress(1)
    files.write_bytes(path, data)
    return [f"Wrote {path.name}, with {len(edited):,} of its {counted(len(tracks), 'track')} changed.", *notices]


def about_one_track(scene: Scene) -> list[str]:
    """A notice for any export that holds only the selected track."""
    others = len(scene.tracks) - 1
    if not others and not scene.body:
        return []
    rest = [f"the other {counted(others, 'track')}"] * bool(others) + ["the file's own nodes and meshes"] * bool(
        scene.body
    )
    advice = " Exporting the character, as gimbal-lab fix does, keeps them." * bool(scene.body)
    return [f"It holds only the track {quoted(scene.track.name, 80)}, and leaves out {' and '.join(rest)}.{advice}"]
