"""One open scene and the state of editing it: its file, undo history, playhead, selection and hand-set pose."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path

from viewer.arrays import Ints
from viewer.formats import files
from viewer.rotation.pose import Pose
from viewer.scene.scene import Scene
from viewer.state.files.document import Document
from viewer.state.history import NO_SELECTION, History, Snapshot, has_same_key_times
from viewer.state.playing.playhead import Playback
from viewer.state.work.memo import Memo


@dataclass
class Editor:
    """A scene that is open for editing. Other code reads these fields, and changes them only through the methods."""

    scene: Scene
    document: Document
    history: History = field(default_factory=History)
    playback: Playback = field(default_factory=Playback)
    selection: Ints = field(default_factory=lambda: NO_SELECTION)
    """The indices of the selected keys, in increasing order."""
    pose_override: Pose | None = None
    """A pose set by hand. It is shown in place of the timeline's pose until the playhead moves."""
    typed_components: tuple[int, ...] = ()
    """Which of w, x, y and z (0 to 3) were typed into this pose, oldest first. Normalising keeps those as typed."""
    other_drive_method: str | None = None
    """The method last used with the drive that is not playing, to return to on switching drive."""
    _unsaved_memo: Memo[bool] = field(default_factory=Memo)

    @property
    def key_at_playhead(self) -> int | None:
        """The index of the key at the playhead's time, if there is one."""
        return self.scene.keys.index_at(self.playback.time)

    @property
    def edited_key(self) -> int | None:
        """The index of the key that posing changes: the only one selected, with the playhead paused on it."""
        index = self.key_at_playhead
        is_only_selected = len(self.selection) == 1 and self.selection[0] == index
        return index if is_only_selected and not self.playback.playing else None

    @property
    def has_unsaved_work(self) -> bool:
        """Whether closing the scene now would lose something that the user should be asked about."""
        document = self.document
        inputs = self.scene, document.saved_scene, document.path, document.has_lost_source
        return self._unsaved_memo.get(inputs, lambda: document.has_unsaved_work(self.scene))

    def snapshot(self) -> Snapshot:
        """Return the current state, as undo would restore it."""
        return Snapshot(self.scene, self.pose_override, self.playback.time, self.selection)

    def restore(self, snapshot: Snapshot) -> None:
        """Return to a recorded state, with the playhead paused. The history is not changed."""
        self.scene = snapshot.scene
        self.pose_override = snapshot.pose_override
        self.selection = snapshot.selection
        self.playback = Playback(snapshot.time)

    def open(self, start: Snapshot, document: Document) -> None:
        """Replace the scene and its document, and start an empty undo history."""
        self.restore(start)
        self.document = document
        self.history = History()

    def commit(self, label: str, scene: Scene, pose_override: Pose | None) -> None:
        """Replace the scene and the hand-set pose as one undo step. Edits call this through `Lab.commit`."""
        self.history.record(label, self.snapshot())
        if len(scene.keys) != len(self.scene.keys):
            self.selection = NO_SELECTION
        self.scene = scene
        self.pose_override = pose_override
        self.typed_components = ()

    def replace_scene_without_undo(self, scene: Scene) -> None:
        """Replace the scene with no undo step, as part of opening or reloading it."""
        if not has_same_key_times(self.scene, scene):
            self.selection = NO_SELECTION
        self.scene = scene

    def set_initial_scene(self, scene: Scene) -> None:
        """Replace the scene as though it had been opened like this: no undo step, and nothing unsaved."""
        self.scene = scene
        self.document = replace(self.document, saved_scene=scene)

    def set_document(self, document: Document) -> None:
        """Record which file the scene belongs to and what that file holds, as after a save."""
        self.document = document

    def add_files_read(self, stamps: Mapping[Path, files.Stamp]) -> None:
        """Record more files that the scene has taken content from, so that nothing is written over them.

        The scene's own file is left out, since Save must be able to replace that.
        """
        own_file = self.document.path
        others = {
            path: stamp for path, stamp in stamps.items() if not (own_file and files.is_same_file(path, own_file))
        }
        self.document = replace(self.document, files_read={**self.document.files_read, **others})

    def set_playback(self, playback: Playback) -> None:
        """Replace the playhead's whole state: its time, its direction and whether it is playing."""
        self.playback = playback

    def select_track(self, index: int) -> None:
        """Select a track, clearing the selected keys and the hand-set pose. All tracks share the playhead."""
        self.scene = replace(self.scene, selected_index=index)
        self.pose_override = None
        self.selection = NO_SELECTION

    def select_keys(self, indices: Ints) -> None:
        """Select exactly these keys. The indices must be in increasing order."""
        self.selection = indices

    def override_pose(self, pose: Pose | None) -> None:
        """Show this pose in place of the timeline's, with no undo step. None returns to the timeline's pose."""
        self.pose_override = pose

    def set_typed_components(self, components: tuple[int, ...]) -> None:
        """Record which quaternion components were typed into the current pose, oldest first."""
        self.typed_components = components

    def remember_other_drive_method(self, method: str) -> None:
        """Record the method of the drive that is being left, to return to on switching back."""
        self.other_drive_method = method
