"""A whole character as glTF: the file that was read with its edited tracks replaced, or any other skeleton."""

import json
from collections import Counter
from collections.abc import Mapping
from pathlib import Path

import numpy as np

from viewer.errors import InputError
from viewer.formats.gltf.builder import Builder, standing
from viewer.formats.gltf.document import Document
from viewer.formats.gltf.tracks import aim
from viewer.notices import counted, quoted
from viewer.progress import Progress, unwatched
from viewer.scene.body import Body
from viewer.scene.skeleton import NO_PARENT
from viewer.scene.track import Track

_IMAGE_TYPES = {b"\x89PNG": "image/png", b"\xff\xd8\xff": "image/jpeg", b"RIFF": "image/webp", b"\xabKTX": "image/ktx2"}


def _gathered(document: Document, keeps_links: bool) -> tuple[Builder, list[str]]:
    """The file with all its buffers in one, and with its pictures too unless their links will still hold."""
    builder, notices = Builder(json.loads(document.json)), []
    if any("meshopt" in name for view in document.root.buffer_views for name in view.extensions):
        raise InputError("It is compressed with meshopt, which cannot be written back. Export it uncompressed first.")
    starts = dict(enumerate(builder.store(document.buffer(index)) for index in range(len(document.root.buffers))))
    for view in builder.root.get("bufferViews", []):
        if start := starts.get(view["buffer"]):
            view["buffer"], view["byteOffset"] = 0, view.get("byteOffset", 0) + start
    for image in builder.root.get("images", []):
        if image.get("uri") and not keeps_links:
            try:
                data = document.linked(image["uri"])
            except InputError:
                notices.append(f"The picture {quoted(image['uri'], 60)} was not found, so only its link is kept.")
                continue
            if kind := next((kind for mark, kind in _IMAGE_TYPES.items() if data.startswith(mark)), None):
                del image["uri"]
                image.update(bufferView=builder.view(data), mimeType=kind)
    return builder, notices


def _about(tracks: list[Track]) -> list[str]:
    early = sum(track.keys.start < 0 for track in tracks)
    curved = sum(not track.is_plain or track.method not in ("step", "slerp", "gltf-cubic") for track in tracks)
    return [
        f"glTF has no time before zero, so what comes before that is left out of {counted(early, 'track')}."
    ] * bool(early) + [
        f"glTF cannot hold the curves of {counted(curved, 'track')} as they are, so they became many keys."
    ] * bool(curved)


def _encoded(builder: Builder, path: Path) -> bytes:
    return builder.glb() if path.suffix.lower() == ".glb" else builder.gltf()


def rewritten(body: Body, edited: Mapping[str, Track], path: Path, progress: Progress) -> tuple[bytes, list[str]]:
    """Old accessors stay where they are, since an extension that is not known here may count on their places."""
    document = Document.parse(body.data, body.path)
    stays = path.suffix.lower() == ".gltf" and path.absolute().parent == body.path.absolute().parent
    (builder, notices), done = _gathered(document, stays), 0
    for clip, animation, written in zip(body.clips, document.root.animations, builder.root["animations"], strict=True):
        uses = Counter(channel.sampler for channel in animation.channels)
        for channel, entry in zip(animation.channels, written["channels"], strict=True):
            node, moved = aim(channel.target)
            if node is None or moved != "rotation" or not (track := edited.get(clip.turned[node])):
                continue
            progress((done := done + 1) / len(edited))
            sampler, said = builder.rotations(track, unwatched)
            notices += said
            if uses[channel.sampler] > 1:
                uses[channel.sampler] -= 1
                entry["sampler"] = len(written["samplers"])
                written["samplers"].append({})
            written["samplers"][entry["sampler"]].update(sampler)
    if any(len(track.keys) < len(body.originals[name].keys) for name, track in edited.items()):
        notices.append("The old keys stay in the file, unused, so it is no smaller until your tool exports it again.")
    return _encoded(builder, path), [*dict.fromkeys(notices), *_about(list(edited.values()))]


def from_skeleton(body: Body, tracks: Mapping[str, Track], path: Path, progress: Progress) -> tuple[bytes, list[str]]:
    """Under one node that stands it upright, in metres. Its bones are a skin's, so that tools see an armature."""
    builder, skeleton, notices = Builder(), body.skeleton, list[str]()
    for node, name in enumerate(skeleton.names):
        own = {
            "translation": skeleton.offsets[node].tolist(),
            "rotation": np.roll(skeleton.rotations[node], -1).tolist(),
            "scale": skeleton.scales[node].tolist(),
        }
        builder.add(
            "nodes", {"name": name, **own, **({"children": below} if (below := skeleton.children[node]) else {})}
        )
    top = {"name": body.path.stem, "children": skeleton.children[NO_PARENT], **standing(body.upright, body.metres)}
    builder.add("scenes", {"nodes": [builder.add("nodes", top)]})
    builder.add("skins", {"joints": np.flatnonzero(skeleton.is_bone).tolist()})
    for number, clip in enumerate(body.clips):
        samplers, targets = [], []
        for node, name in clip.turned.items():
            progress(number / len(body.clips))
            sampler, said = builder.rotations(tracks[name], unwatched)
            samplers.append(sampler)
            targets.append({"node": node, "path": "rotation"})
            notices += said
        for moved, series in (("translation", clip.moved), ("scale", clip.scaled)):
            samplers += [builder.sampler(*one) for one in series.values()]
            targets += [{"node": node, "path": moved} for node in series]
        channels = [{"sampler": row, "target": target} for row, target in enumerate(targets)]
        builder.add("animations", {"name": clip.name, "samplers": samplers, "channels": channels})
    left_out = f"It holds the skeleton and its animations, and none of the {body.kind}'s meshes, end sites or orders."
    return _encoded(builder, path), [left_out, *dict.fromkeys(notices), *_about(list(tracks.values()))]
