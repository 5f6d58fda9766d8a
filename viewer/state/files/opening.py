"""Starting a new scene, and opening an example or a file."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from pathlib import Path

from viewer.errors import InputError
from viewer.formats import readers, source_files
from viewer.formats.contract import ReadOptions
from viewer.formats.meshes.loader import LoadedMesh
from viewer.formats.readers import OpenedFile
from viewer.motion.keys import examples
from viewer.motion.motion import Motion
from viewer.notices import Notice
from viewer.progress import Progress, ignore_progress
from viewer.scene import repair
from viewer.scene.models.builtin import BUILT_IN_MODELS
from viewer.scene.models.choice import ModelChoice
from viewer.scene.scene import Scene
from viewer.scene.view import RATE_RANGE
from viewer.state.edits import models
from viewer.state.files.document import Document
from viewer.state.files.saving import add_recent_file
from viewer.state.history import NO_SELECTION, Snapshot
from viewer.state.lab import DEMO_SCENE, DEMO_TITLE, Lab
from viewer.state.messages import TABLE_OPTIONS_ADVICE, hints_at_table_options
from viewer.state.work.jobs import Job
from viewer.state.work.motion_cache import precompute_analysis

SWERVE = "The swerve"
TUMBLE = "The tumble"
WHIP = "Whipping rings"
EXAMPLES = {
    DEMO_TITLE: DEMO_SCENE,
    SWERVE: Scene.from_keys(examples.SWERVE, "euler", split_view_method="slerp"),
    TUMBLE: Scene.from_keys(examples.TUMBLE, "euler", split_view_method="slerp"),
    WHIP: Scene.from_keys(examples.APOLLO),
    "Pitch over the top": Scene.from_keys(examples.APOLLO),
}
"""The built-in scenes, by the titles that the menu shows."""

_READING_SHARE = 0.7
"""The part of the progress bar that reading a file fills. Analysing its motion fills the rest."""


def replace_work(lab: Lab, scene: Scene, document: Document) -> None:
    """Replace the user's work with this scene, paused at its start. It ends any lesson, and asks no question."""
    lab.resume()
    lab.open_scene(Snapshot(scene, pose_override=None, time=scene.time_range[0], selection=NO_SELECTION), document)
    lab.set_exhibit_state(lab.exhibit_state.without_scene_values())
    lab.drop_unused_meshes()


def _model_for_next_scene(lab: Lab) -> ModelChoice:
    """Return the current model if the user chose it, or the default if it is a mesh that came with the open file."""
    editor = lab.users_work.editor
    model, source = editor.scene.model, editor.document.opened
    if Path(model.source) in editor.scene.outside_links.models:
        return ModelChoice()
    if source is None or model.source in BUILT_IN_MODELS:
        return model
    came_with_file = model.source in (source.scene.model.source, models.model_source(str(source.path)))
    return ModelChoice() if came_with_file else model


def is_only_exploring(lab: Lab) -> bool:
    """Whether the user's scene is a built-in example on which only drives, orders and the Euler filter were tried."""
    editor = lab.users_work.editor
    scene, example = editor.scene, editor.document.saved_scene
    if not editor.document.is_example or example is None or len(scene.tracks) > 1 or scene.track.adjusted:
        return False
    if (scene.convention, scene.track.loop) != (example.convention, example.track.loop):
        return False
    filtered_example = repair.euler_filtered(example.track, scene.order, always_as_angles=True)
    return scene.keys in (example.keys, filtered_example.keys)


def new_scene(lab: Lab) -> None:
    """Replace the user's work with an empty scene."""
    replace_work(lab, Scene(), Document("Untitled", Scene()))


def open_example(lab: Lab, title: str, play: bool = False) -> None:
    """Replace the user's work with the built-in example of this title."""
    scene = replace(EXAMPLES[title], model=_model_for_next_scene(lab))
    replace_work(lab, scene, Document(title, scene, is_example=True))
    if play:
        lab.playback.play()


@dataclass(frozen=True)
class LoadedFile:
    """A file that is ready to show: read, with its motion analysed and its model's mesh loaded."""

    opened: OpenedFile
    motion: Motion
    meshes: dict[str, LoadedMesh]
    file_notices: tuple[Notice, ...]
    """The notices about the file as a whole, its model and its skin, and not about one track."""
    notices: tuple[Notice, ...]
    """All the notices, including those about the selected track."""


def prepare(opened: OpenedFile, progress: Progress = ignore_progress) -> LoadedFile:
    """Do the slow work that showing an opened file needs: analyse its motion and load its model. Safe on any thread."""
    motion = precompute_analysis(opened.track.motion(), progress)
    meshes, model_notices = models.load_meshes(opened.scene.model, progress)
    skin_notices = opened.scene.character.skin.notices if opened.scene.character else ()
    mesh_notices = (*model_notices, *skin_notices)
    return LoadedFile(opened, motion, meshes, (*opened.file_notices, *mesh_notices), (*opened.notices, *mesh_notices))


def load(path: Path, options: ReadOptions | None, progress: Progress) -> LoadedFile:
    """Read a file and make it ready to show. Safe on any thread."""
    opened = readers.open_file(path, options, lambda fraction: progress(_READING_SHARE * fraction))
    return prepare(opened, progress)


def show_reading_notices(lab: Lab, notices: Iterable[Notice | str]) -> None:
    """Show the notices from reading a file. If a table could be read in another way, add a line that says how."""
    lines = list(notices)
    source = lab.editor.document.opened
    if source and source.is_table and any(map(hints_at_table_options, lines)):
        lines.append(TABLE_OPTIONS_ADVICE)
    lab.show_message(*lines)


def document_of(opened: OpenedFile, scene: Scene) -> Document:
    """Return the document for a file that was just opened and is shown as `scene`."""
    options = opened.options
    # Saving over a scene that was changed as it was read would lose what the file held.
    was_changed_on_reading = options.invert or options.trim or options.zero
    if opened.view is None or was_changed_on_reading:
        return Document(opened.path.name, scene, opened=opened, stamps=opened.stamps, files_read=opened.stamps)
    path = opened.path.absolute()
    return Document(
        title=path.name,
        saved_scene=scene,
        path=path,
        opened=opened,
        stamps={path: opened.stamps[path]},
        files_read={read_path: stamp for read_path, stamp in opened.stamps.items() if read_path != path},
        links_to_source=source_files.is_linked(scene),
    )


def show_loaded(lab: Lab, loaded: LoadedFile) -> None:
    """Replace the user's work with a loaded file, show its notices, and add it to the recent files."""
    opened = loaded.opened
    is_scene_file = opened.view is not None
    scene = opened.scene if is_scene_file else replace(opened.scene, model=_model_for_next_scene(lab))
    replace_work(lab, scene, document_of(opened, scene))
    lab.cache.motions.put(loaded.motion)
    if opened.view:
        lab.set_view(opened.view)
    elif scene.clip:
        min_rate, max_rate = RATE_RANGE
        lab.update_view(frame_rate=min(max(scene.clip.frame_rate, min_rate), max_rate))
    lab.add_meshes(loaded.meshes)
    show_reading_notices(lab, loaded.notices)
    add_recent_file(lab, opened.path)


def open_file(lab: Lab, path: Path, options: ReadOptions | None = None) -> None:
    """Start a job that opens a file. The scene changes only if the whole file is good, and was not edited meanwhile."""
    scene_at_start = lab.users_work.editor.scene

    def finish(loaded: LoadedFile) -> None:
        """Show the loaded file, or raise if that would lose edits made while it was loading."""
        editor = lab.users_work.editor
        # A model that was dropped together with the file is no reason to keep the old scene.
        was_edited = replace(editor.scene, model=scene_at_start.model) != scene_at_start
        if editor.has_unsaved_work and was_edited:
            raise InputError(
                "edited-while-loading",
                "The scene was edited while {file} was loading, so the scene was kept. Open {file} again.",
                file=path.name,
            )
        show_loaded(lab, loaded)

    lab.add_job(Job(f"Opening {path.name}", lambda progress: load(path, options, progress), finish))


def open_track(lab: Lab, index: int) -> None:
    """Start a job that analyses one of the scene's tracks, and then selects it unless it has changed meanwhile."""
    track = lab.scene.tracks[index]

    def finish(motion: Motion) -> None:
        """Select the track and show its notices, unless it has changed meanwhile."""
        tracks = lab.scene.tracks
        if index < len(tracks) and tracks[index] == track:
            lab.select_track(index)
            lab.cache.motions.put(motion)
            show_reading_notices(lab, track.notices)

    lab.add_job(Job(f"Opening {track.name}", lambda progress: precompute_analysis(track.motion(), progress), finish))
