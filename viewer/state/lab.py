"""`Lab`, the whole state of one window. The functions in `edits`, `files` and `playing` act on it."""

from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, TypeVar

import msgspec

from viewer.arrays import Ints
from viewer.formats.meshes.loader import LoadedMesh
from viewer.formats.settings import Preferences
from viewer.motion.keys import examples
from viewer.motion.methods import Method, method_named
from viewer.motion.motion import Motion
from viewer.notices import Notice, quoted
from viewer.rotation.pose import Pose
from viewer.scene import revision
from viewer.scene.mesh import Model
from viewer.scene.models.builtin import BUILT_IN_MODELS, built_in_model
from viewer.scene.models.choice import ModelChoice, oriented_model
from viewer.scene.scene import Drive, Scene
from viewer.scene.view import View
from viewer.state.derived import Cache, DerivedValues
from viewer.state.display import Display
from viewer.state.editor import Editor
from viewer.state.exhibit_state import ExhibitState
from viewer.state.files.document import Document
from viewer.state.history import History, Snapshot, UndoStep
from viewer.state.messages import Message, Tone, make_message
from viewer.state.playing.playhead import Playback
from viewer.state.tween import Tween
from viewer.state.work.jobs import Job

T = TypeVar("T")

DEMO_TITLE = "Demo keys"
DEMO_SCENE = Scene.from_keys(examples.DEMO, "arc")


@dataclass(frozen=True)
class Work:
    """The part of the state that belongs to the user's open scene, and that a lesson sets aside."""

    editor: Editor
    display: Display


@dataclass
class Suspension:
    """The user's work, set aside untouched while something else, such as a lesson, uses the window."""

    work: Work
    reminder: str
    """The message to show if keys are edited in the meantime, since those edits will not last."""


class Lab:
    """The state of one window.

    `editor` holds the open scene and `display` how it is shown; `derived` gives what follows from those. Panels and
    views read all of it, and change it only through methods: those here, and those of the editor.
    """

    def __init__(self, scene: Scene = DEMO_SCENE, *, preferences: Preferences | None = None) -> None:
        self.editor = Editor(scene, Document(DEMO_TITLE, DEMO_SCENE, is_example=True))
        self.display = Display()
        self.suspension: Suspension | None = None
        self.preferences = preferences or Preferences()
        self.message: Message | None = None
        self.tween: Tween | None = None
        self.jobs: list[Job[Any]] = []
        """The slow work that is under way. Results are applied in this order."""
        self.meshes: dict[str, LoadedMesh] = {}
        """The mesh files that the scene or its undo history uses, by their absolute paths."""
        self.cache = Cache()

    def copy_for_rendering(self, is_clip: bool) -> "Lab":
        """Return a paused copy with no history, message or jobs, which can be drawn while the user carries on."""
        copy = Lab(preferences=self.preferences)
        playback = Playback(self.playback.time, is_recording=is_clip)
        copy.editor = replace(self.editor, playback=playback, history=History())
        copy.display = self.display
        copy.suspension = replace(self.suspension) if self.suspension else None
        copy.meshes = self.meshes
        copy.cache = self.cache
        return copy

    # Reading

    @property
    def derived(self) -> DerivedValues:
        """The motions, poses and measurements that follow from the open scene."""
        return DerivedValues(self.editor, self.cache)

    def cached(self, name: Hashable, inputs: tuple[object, ...], compute: Callable[[], T]) -> T:
        """Return the value cached under `name`, calling `compute` first if `inputs` differ from last time's."""
        return self.cache.get(name, inputs, compute)

    @property
    def scene(self) -> Scene:
        """The open scene."""
        return self.editor.scene

    @property
    def playback(self) -> Playback:
        """The playhead."""
        return self.editor.playback

    @property
    def selection(self) -> Ints:
        """The indices of the selected keys, in increasing order."""
        return self.editor.selection

    @property
    def view(self) -> View:
        """The camera and the view settings."""
        return self.display.view

    @property
    def exhibit_state(self) -> ExhibitState:
        """The active exhibit, and every exhibit's settings."""
        return self.display.exhibit_state

    @property
    def pose(self) -> Pose:
        """The pose on screen: the one set by hand if there is one, and otherwise the timeline's."""
        return self.derived.pose

    @property
    def motion(self) -> Motion:
        """The selected track's motion, for drawing. Just after an edit to a long log it is only a preview."""
        return self.derived.motion

    @property
    def method(self) -> Method:
        """The selected track's interpolation method."""
        return method_named(self.scene.method)

    @property
    def drive(self) -> Drive:
        """Whether the timeline plays by Euler angles, by a quaternion, or by both side by side."""
        return self.scene.drive

    @property
    def has_demo_keys(self) -> bool:
        """Whether the selected track still has the keys that the program starts with."""
        return self.scene.keys is DEMO_SCENE.keys

    @property
    def model(self) -> Model:
        """The scene's model, turned upright. The aircraft stands in for a mesh file that could not be loaded."""
        choice = self.scene.model
        if mesh := self.meshes.get(choice.source):
            return self.cached("model", (mesh, choice), lambda: oriented_model(mesh.parts, choice))
        if choice.source not in BUILT_IN_MODELS:
            choice = ModelChoice()
        return self.cached("model", (choice,), lambda: oriented_model(built_in_model(choice.source), choice))

    @property
    def files_read(self) -> set[Path]:
        """Every file that the user's scene and its models were read from, apart from the scene's own file."""
        mesh_files = {path for mesh in self.meshes.values() for path in mesh.files_read}
        return mesh_files.union(self.users_work.editor.document.files_read)

    # Editing the scene

    def open_scene(self, start: Snapshot, document: Document) -> None:
        """Show another scene in the editor, with an empty undo history and no animation or message."""
        self.editor.open(start, document)
        self.tween = None
        self.message = None

    def commit(self, label: str, scene: Scene, pose_override: Pose | None = None) -> None:
        """Replace the scene and the hand-set pose as one edit that can be undone. `label` names it in the menu.

        What depends on the edit, such as a comparison's fit, is brought up to date. A scene that cannot be played is
        refused with an `InputError` before anything changes.
        """
        scene = revision.with_dependents_updated(self.scene, scene)
        self.derived.motion_of(scene)
        self.finish_transition()
        if self.suspension and scene.keys is not self.scene.keys:
            self.show_message(self.suspension.reminder)
        self.editor.commit(label, scene, pose_override)
        self.tween = None
        if self.message and self.message.tone is not Tone.NOTICE:
            self.message = None

    def commit_keeping_pose(self, label: str, scene: Scene) -> None:
        """Like `commit`, but a pose that was set by hand stays on screen."""
        self.commit(label, scene, self.editor.pose_override)

    def select_track(self, index: int) -> None:
        """Make another track the selected one. The playhead stays where it is, since all tracks share it."""
        if index != self.scene.selected_index:
            self.editor.select_track(index)
            self.tween = None

    def undo(self) -> None:
        """Undo the last edit, if there is one."""
        history = self.editor.history
        if history.undo_steps:
            self._apply_history_step(history.undo_steps[-1], history.undo, "Undid")

    def redo(self) -> None:
        """Redo the last edit that was undone, if there is one."""
        history = self.editor.history
        if history.redo_steps:
            self._apply_history_step(history.redo_steps[-1], history.redo, "Redid")

    def _apply_history_step(self, step: UndoStep, take_step: Callable[[Snapshot], Snapshot], verb: str) -> None:
        """Undo or redo `step`. If it was made on another track, go to that track and say so, so that it is seen."""
        is_on_other_track = step.snapshot.scene.selected_index != self.scene.selected_index
        if is_on_other_track:
            self.select_track(step.snapshot.scene.selected_index)
            self.playback.move_to(step.snapshot.time)
        self.editor.restore(take_step(self.editor.snapshot()))
        self.tween = None
        if is_on_other_track:
            self.show_message(f"{verb} the {step.label} on {quoted(self.scene.track.name)}.")

    def add_meshes(self, meshes: Mapping[str, LoadedMesh]) -> None:
        """Make loaded mesh files, keyed by absolute path, available as the scene's model."""
        self.meshes.update(meshes)

    def drop_unused_meshes(self) -> None:
        """Free every mesh file but the open scene's own model. Call it only when the undo history is empty."""
        self.meshes = {source: mesh for source, mesh in self.meshes.items() if source == self.scene.model.source}

    # Changing how the scene is shown

    def set_view(self, view: View) -> None:
        """Replace the camera and all the view settings."""
        self.display = replace(self.display, view=view)

    def update_view(self, /, **changes: object) -> None:
        """Change the named fields of the view settings."""
        self.set_view(msgspec.structs.replace(self.view, **changes))

    def set_exhibit_state(self, exhibit_state: ExhibitState) -> None:
        """Replace the active exhibit and all the exhibits' settings."""
        self.display = replace(self.display, exhibit_state=exhibit_state)

    def update_exhibit(self, value_type: type[msgspec.Struct], /, **changes: object) -> None:
        """Change the named fields of the value of this type that an exhibit keeps."""
        state = self.exhibit_state
        self.set_exhibit_state(state.with_value(msgspec.structs.replace(state.get(value_type), **changes)))

    def highlight_ring(self, index: int | None) -> None:
        """Highlight the ring with this index in the rig and in the panel, or none."""
        if index != self.display.highlighted_ring:
            self.display = replace(self.display, highlighted_ring=index)

    def update_preferences(self, /, **changes: object) -> None:
        """Change the named fields of the user's preferences."""
        self.preferences = msgspec.structs.replace(self.preferences, **changes)

    # Setting the user's work aside

    @property
    def users_work(self) -> Work:
        """The user's own scene and view: those on screen, or during a lesson those that were set aside."""
        return self.suspension.work if self.suspension else Work(self.editor, self.display)

    def suspend(self, suspension: Suspension) -> None:
        """Set aside `suspension.work`, which is `users_work`. Until `resume`, edits act on a copy with no history."""
        self.suspension = suspension
        self.editor = replace(self.editor, history=History(), playback=replace(self.playback))

    def resume(self) -> None:
        """Bring back the user's work if it was set aside, and discard what was shown in the meantime."""
        if self.suspension:
            self.show_work(self.suspension.work, suspension=None)

    def show_work(self, work: Work, suspension: Suspension | None) -> None:
        """Replace what is on screen by work that was set aside. `suspension` is what stays set aside."""
        self.editor = work.editor
        self.display = work.display
        self.suspension = suspension
        self.tween = None
        self.message = None

    # Animations, jobs and messages

    def start_tween(self, tween: Tween) -> None:
        """Start an animation in place of any that is running."""
        self.tween = tween

    def stop_tween(self) -> None:
        """Stop the running animation where it is."""
        self.tween = None

    def finish_transition(self) -> None:
        """Jump to the end of an animation that must not stop half way, such as the move to a lesson's next page."""
        tween = self.tween
        if tween and tween.must_finish:
            self.tween = None
            tween.show(1.0)

    @property
    def job(self) -> Job[Any] | None:
        """The oldest job under way, whose result is the next to be applied."""
        return self.jobs[0] if self.jobs else None

    def add_job(self, job: Job[Any]) -> None:
        """Queue a running job, so that its progress is shown and its result is applied after those before it."""
        self.jobs.append(job)

    def deliver_job(self) -> None:
        """Remove the oldest job, which must have ended, and apply its result or raise its error."""
        self.jobs.pop(0).deliver_result()

    def cancel_job(self) -> None:
        """Stop the oldest job and discard its result."""
        self.jobs.pop(0).cancel()

    def show_message(self, *lines: Notice | str, tone: Tone = Tone.NOTICE) -> None:
        """Show these lines in the message bar, in place of what is there. With no lines, the bar is cleared."""
        self.message = make_message(lines, tone)

    def dismiss_message(self) -> None:
        """Clear the message bar."""
        self.message = None
