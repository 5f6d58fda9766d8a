"""Writes a whole character as glTF: either its own glTF file with the edited tracks replaced, or any skeleton."""

import json
from collections import Counter
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from viewer.errors import InputError
from viewer.formats import source_files
from viewer.formats.gltf.builder import GltfBuilder, y_up_node_transform
from viewer.formats.gltf.document import GltfDocument, image_mime_type, is_data_uri, is_meshopt_compressed
from viewer.formats.gltf.tracks import METHOD_BY_INTERPOLATION, animated_property
from viewer.notices import Notice, quoted
from viewer.progress import Progress, ignore_progress
from viewer.scene.character import Character, Clip
from viewer.scene.skeleton import NO_PARENT
from viewer.scene.track import Track


def _builder_from_document(document: GltfDocument) -> GltfBuilder:
    """Start a builder from a copy of a document's JSON, with the document's buffers merged into one.

    A linked file that nothing uses is left out, since a glTF file can list any file beside it as a buffer.
    """
    builder = GltfBuilder(json.loads(document.json))
    if any(map(is_meshopt_compressed, document.root.buffer_views)):
        raise InputError(
            "cannot-write-meshopt",
            "The source file is compressed with meshopt, which cannot be written back. Export the source file "
            "uncompressed first.",
        )
    used_buffers = document.used_buffers()
    offsets = {
        index: builder.append_bytes(document.read_buffer(index))
        for index, buffer in enumerate(document.root.buffers)
        if index in used_buffers or buffer.uri is None or is_data_uri(buffer.uri)
    }
    for view in builder.root.get("bufferViews", []):
        if view["buffer"] not in offsets:
            # Nothing uses this view, but removing it would renumber the others.
            view.clear()
            view.update(buffer=0, byteLength=1)
        elif offset := offsets.get(view["buffer"]):
            view["buffer"] = 0
            view["byteOffset"] = view.get("byteOffset", 0) + offset
    return builder


def _embed_images(builder: GltfBuilder, document: GltfDocument) -> list[Notice]:
    """Copy the images that the document links to into the builder's buffer. Return a notice for each missing one."""
    notices = []
    for image in builder.root.get("images", []):
        if not image.get("uri"):
            continue
        try:
            data = document.read_uri(image["uri"])
        except InputError:
            notices.append(
                Notice(
                    "image-not-embedded",
                    "The picture {uri:quoted 60} could not be read, so the export has only a link to it.",
                    uri=image["uri"],
                )
            )
            continue
        if mime_type := image_mime_type(data):
            del image["uri"]
            image.update(bufferView=builder.add_buffer_view(data), mimeType=mime_type)
    return notices


def _copied_files_notices(builder: GltfBuilder, character: Character) -> list[Notice]:
    """Return a notice that names the linked files whose contents are now in the builder, if there are any."""
    still_linked = {image.get("uri") for image in builder.root.get("images", [])}
    copied = tuple(quoted(uri, 80) for uri in sorted(character.side_files) if uri not in still_linked)
    if not copied:
        return []
    return [Notice("export-holds-side-files", "The export holds the contents of {files:listed}.", files=copied)]


def _track_conversion_notices(tracks: list[Track]) -> list[Notice]:
    """Return notices of the tracks that glTF cannot hold as they are, because of negative times or their curves."""
    gltf_methods = METHOD_BY_INTERPOLATION.values()
    cropped_count = sum(bool(track.keys.start < 0) for track in tracks)
    baked_count = sum(not track.has_plain_keys or track.method not in gltf_methods for track in tracks)
    notices = []
    if cropped_count:
        notices.append(
            Notice(
                "gltf-negative-times",
                "glTF has no times before zero, so the motion before zero was left out of {count:counted track}.",
                count=cropped_count,
            )
        )
    if baked_count:
        notices.append(
            Notice(
                "gltf-curves-baked",
                "glTF cannot hold the curves of {count:counted track}, so the curves were baked into many keys.",
                count=baked_count,
            )
        )
    return notices


def _encode_for_suffix(builder: GltfBuilder, path: Path) -> bytes:
    """Return the finished file as a binary GLB if the path ends in .glb, and otherwise as glTF text."""
    return builder.encode_glb() if path.suffix.lower() == ".glb" else builder.encode_gltf()


def _replace_edited_samplers(
    builder: GltfBuilder, document: GltfDocument, character: Character, edited: Mapping[str, Track], progress: Progress
) -> list[Notice]:
    """Make the rotation channel of each edited track play that track's new keys, and return the notices."""
    notices = []
    replaced_count = 0
    animations = zip(character.clips, document.root.animations, builder.root["animations"], strict=True)
    for clip, animation, animation_json in animations:
        samplers_json = animation_json["samplers"]
        sampler_use_counts = Counter(channel.sampler for channel in animation.channels)
        for channel, channel_json in zip(animation.channels, animation_json["channels"], strict=True):
            node, property_name = animated_property(channel.target)
            if node is None or property_name != "rotation" or clip.track_names[node] not in edited:
                continue
            replaced_count += 1
            progress(replaced_count / len(edited))
            sampler, sampler_notices = builder.make_rotation_sampler(edited[clip.track_names[node]], ignore_progress)
            notices += sampler_notices
            # A sampler that another channel shares must stay as it is, so this channel gets a new one.
            if sampler_use_counts[channel.sampler] > 1:
                sampler_use_counts[channel.sampler] -= 1
                channel_json["sampler"] = len(samplers_json)
                samplers_json.append({})
            samplers_json[channel_json["sampler"]].update(sampler)
    return notices


def patch_source(
    character: Character, edited: Mapping[str, Track], path: Path, progress: Progress
) -> tuple[bytes, list[Notice]]:
    """Return the character's own glTF file with only the `edited` tracks replaced, to be saved at `path`, and notices.

    The old accessors stay in the file, because an unknown extension may refer to them by index.
    """
    document = GltfDocument.parse(character.file_bytes, character.path, character.side_files)
    builder = _builder_from_document(document)
    notices = []
    stays_in_folder = path.suffix.lower() == ".gltf" and path.absolute().parent == character.path.absolute().parent
    if not (stays_in_folder and source_files.are_side_files_on_disk(character)):
        notices += _embed_images(builder, document)
    notices += _copied_files_notices(builder, character)
    notices += _replace_edited_samplers(builder, document, character, edited, progress)
    if any(len(track.keys) < len(character.original_tracks[name].keys) for name, track in edited.items()):
        notices.append(
            Notice(
                "gltf-keeps-old-keys",
                "The old keys stay in the file, unused, so the file is no smaller until your tool exports it again.",
            )
        )
    notices = [*dict.fromkeys(notices), *_track_conversion_notices(list(edited.values()))]
    return _encode_for_suffix(builder, path), notices


def _add_skeleton(builder: GltfBuilder, character: Character) -> None:
    """Add the character's nodes under one root that makes them Y-up and in metres.

    The bones are also listed as a skin's joints, so that other tools see an armature.
    """
    skeleton = character.skeleton
    for node, name in enumerate(skeleton.names):
        node_json: dict[str, Any] = {
            "name": name,
            "translation": skeleton.offsets[node].tolist(),
            "rotation": np.roll(skeleton.rotations[node], -1).tolist(),
            "scale": skeleton.scales[node].tolist(),
        }
        if skeleton.children[node]:
            node_json["children"] = skeleton.children[node]
        builder.add("nodes", node_json)
    root_json = {
        "name": character.path.stem,
        "children": skeleton.children[NO_PARENT],
        **y_up_node_transform(character.upright, character.metres_per_unit),
    }
    builder.add("scenes", {"nodes": [builder.add("nodes", root_json)]})
    builder.add("skins", {"joints": np.flatnonzero(skeleton.is_bone).tolist()})


def _add_animation(builder: GltfBuilder, clip: Clip, tracks: Mapping[str, Track], progress: Progress) -> list[Notice]:
    """Add a clip's rotations, translations and scales as one animation, and return the notices."""
    notices = []
    samplers = []
    targets = []
    for index, (node, track_name) in enumerate(clip.track_names.items()):
        progress(index / len(clip.track_names))
        sampler, sampler_notices = builder.make_rotation_sampler(tracks[track_name], ignore_progress)
        samplers.append(sampler)
        targets.append({"node": node, "path": "rotation"})
        notices += sampler_notices
    for property_name, series_by_node in (("translation", clip.translations), ("scale", clip.scales)):
        for node, series in series_by_node.items():
            samplers.append(builder.make_sampler(series.times, series.values))
            targets.append({"node": node, "path": property_name})
    channels = [{"sampler": index, "target": target} for index, target in enumerate(targets)]
    builder.add("animations", {"name": clip.name, "samplers": samplers, "channels": channels})
    return notices


def encode_skeleton(
    character: Character, tracks: Mapping[str, Track], path: Path, progress: Progress
) -> tuple[bytes, list[Notice]]:
    """Return a new glTF or GLB file, as `path` ends, of any character's skeleton and all its clips, and notices."""
    builder = GltfBuilder()
    _add_skeleton(builder, character)
    notices = [
        Notice(
            "gltf-holds-only-skeleton",
            "The export holds the skeleton and its animations, but not the {source_format} file's meshes, end sites "
            "or Euler orders.",
            source_format=character.file_format,
        )
    ]
    clips_done = 0

    def report_clip_progress(fraction: float) -> None:
        progress((clips_done + fraction) / len(character.clips))

    for clip in character.clips:
        notices += _add_animation(builder, clip, tracks, report_clip_progress)
        clips_done += 1
    notices = [*dict.fromkeys(notices), *_track_conversion_notices(list(tracks.values()))]
    return _encode_for_suffix(builder, path), notices
