"""Opening a command's FILE as its options say, and keeping the output from overwriting that file."""

import argparse
import contextlib
import os
from dataclasses import replace
from pathlib import Path

from viewer.cli import console, shared_options
from viewer.errors import InputError
from viewer.formats import files, readers
from viewer.formats.meshes import loader
from viewer.formats.readers import OpenedFile
from viewer.notices import Notice
from viewer.scene import adjusting, revision, track_edits
from viewer.scene.character import CharacterFormat
from viewer.scene.models.builtin import BUILT_IN_MODELS
from viewer.scene.scene import Scene
from viewer.scene.track import Track


def with_method_and_order(scene: Scene, args: argparse.Namespace) -> Scene:
    """Return the scene with --order applied to every track, and --method to every track that can play that method."""
    tracks = []
    for track in scene.tracks:
        takes_method = args.method is not None and track.can_play(args.method.name)
        method = args.method.name if takes_method else track.method
        tracks.append(replace(track, method=method, order=args.order or track.order))
    return revision.with_dependents_updated(scene, replace(scene, tracks=tuple(tracks)))


def read_file(args: argparse.Namespace) -> OpenedFile:
    """Read FILE with the reading options, showing progress. --method and --order are not applied."""
    with console.progress_bar("Reading") as progress:
        return readers.open_file(Path(args.file), shared_options.read_options(args), progress)


def read_file_for_playback(args: argparse.Namespace, *, force_method: bool = True) -> OpenedFile:
    """Read FILE, and apply --method and --order to its tracks as `with_playback_options` does."""
    return with_playback_options(read_file(args), args, force_method=force_method)


def with_playback_options(opened: OpenedFile, args: argparse.Namespace, *, force_method: bool = True) -> OpenedFile:
    """Apply --method and --order to the tracks of an opened file.

    With `force_method`, the selected track takes --method even if it cannot play that method. Playing the track then
    gives an error, where otherwise the option would be ignored.
    """
    scene = with_method_and_order(opened.scene, args)
    if args.method and force_method:
        scene = scene.with_track_changes(method=args.method.name)
    return replace(opened, scene=scene)


def notices_for_all_tracks(opened: OpenedFile) -> list[Notice]:
    """Return the notices about the file as a whole and about each of its tracks, for a command that uses them all."""
    return [*opened.file_notices, *(notice for track in opened.tracks for notice in track.notices)]


def with_adjustments_baked(scene: Scene) -> Scene:
    """Return the scene with every trim, zero and mounting made part of the keys, as a command's output holds them."""
    return replace(scene, tracks=tuple(map(adjusting.with_adjustments_baked, scene.tracks)))


def _starting_at_zero_with_notice(track: Track) -> Track:
    """Return the track shifted so that its first key is at time 0, with a notice if that moved it."""
    if not track.keys.start:
        return track
    notice = Notice(
        "times-from-first-key",
        "Times were shifted to start at 0 s. In the file, the first key is at {start:.6g} s.",
        start=track.keys.start,
    )
    return replace(track_edits.starting_at_zero(track), notices=(*track.notices, notice))


def with_times_from_first_key(opened: OpenedFile) -> OpenedFile:
    """Shift each track of a glTF file to start at time 0, for the commands that print times.

    Any other kind of file, including a saved scene, is returned as it is.
    """
    character = opened.scene.character
    is_scene_file = opened.view is not None
    if is_scene_file or not character or character.file_format is not CharacterFormat.GLTF:
        return opened
    scene = replace(opened.scene, tracks=tuple(map(_starting_at_zero_with_notice, opened.tracks)))
    return replace(opened, scene=scene, notices=tuple(dict.fromkeys((*opened.notices, *scene.track.notices))))


def refuse_to_overwrite_input(output: Path, opened: OpenedFile, model_option: str | None = None) -> None:
    """Raise `InputError` if `output` is a file that was read, or belongs to the model of the scene or of --model."""
    if not os.path.lexists(output):
        return
    inputs = list(opened.stamps)
    for model in (opened.scene.model.source, model_option):
        if model and model not in BUILT_IN_MODELS:
            # Only reading a model tells which materials and textures are its own.
            with files.logging_reads() as model_files, contextlib.suppress(InputError):
                loader.load(Path(model))
            inputs += [Path(model), *model_files]
    files.refuse_to_overwrite(output, inputs)
