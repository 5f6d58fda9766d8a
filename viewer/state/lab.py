"""The state of the window. `edits` holds the functions that change it."""

import math
import time
from collections import defaultdict
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

import msgspec
import numpy as np

from viewer.arrays import Ints
from viewer.formats.meshes import loader
from viewer.formats.settings import Preferences
from viewer.motion import examples, ratings, routes
from viewer.motion.lock import Approach
from viewer.motion.methods import Method, method_named
from viewer.motion.motion import Motion
from viewer.motion.strays import Stray
from viewer.notices import Notice, quoted
from viewer.rotation import gimbal
from viewer.rotation.pose import Pose
from viewer.scene import comparison
from viewer.scene.comparison import Errors
from viewer.scene.mesh import Model
from viewer.scene.models.builtin import BUILT_IN, built_in
from viewer.scene.models.choice import ModelChoice, upright
from viewer.scene.scene import Drive, Scene
from viewer.scene.view import View
from viewer.state.files.document import Document
from viewer.state.history import History, Snapshot
from viewer.state.messages import Message, Tone, for_window
from viewer.state.playing.playhead import Playback
from viewer.state.stage import Stage
from viewer.state.work.jobs import Job
from viewer.state.work.memo import Memo
from viewer.state.work.motions import Motions

T = TypeVar("T")

_OWN = ("scene", "view", "stage", "document", "history", "playback", "held", "selection", "other_method")
"""What a detour sets aside."""
NOTHING: Ints = np.empty(0, dtype=np.intp)
DEMO_SCENE = Scene.of(examples.DEMO, "arc")


@dataclass
class Tween:
    """A short animation that the user did not key, such as Go to lock."""

    seconds: float
    show: Callable[[float], None]
    """Given the eased fraction done."""
    gone: float = 0.0
    must_finish: bool = False
    """Whether it jumps to its end, in place of stopping half way, when the user takes over."""


@dataclass
class Detour:
    """Something that has borrowed the window, while the user's own work waits."""

    own: "Lab"
    """The state as it was before."""
    reminder: str
    """Said when keys are changed meanwhile."""


@dataclass
class Lab:
    scene: Scene = DEMO_SCENE
    view: View = field(default_factory=View)
    stage: Stage = field(default_factory=Stage)
    document: Document = field(default_factory=lambda: Document("Demo keys", DEMO_SCENE))
    history: History = field(default_factory=History)
    playback: Playback = field(default_factory=Playback)
    held: Pose | None = None
    """A pose set by hand. It stands in for the timeline's until the playhead moves."""
    selection: Ints = field(default_factory=lambda: NOTHING)
    lit_ring: int | None = None
    """The ring under the mouse, or whose slider is."""
    typed_components: tuple[int, ...] = ()
    other_method: str | None = None
    """The method to return to on switching drive."""
    preferences: Preferences = field(default_factory=Preferences)
    message: Message | None = None
    jobs: list[Job[Any]] = field(default_factory=list)
    tween: Tween | None = None
    detour: Detour | None = None
    meshes: dict[str, loader.LoadedMesh] = field(default_factory=dict)
    """The mesh files that the scene or its history uses."""
    motions: Motions = field(default_factory=Motions)
    _memos: defaultdict[Hashable, Memo[Any]] = field(default_factory=lambda: defaultdict(Memo))

    def derived(self, name: Hashable, inputs: tuple[object, ...], work: Callable[[], T]) -> T:
        """A value that is kept under this name until its inputs change."""
        value: T = self._memos[name].get(inputs, work)
        return value

    def adopt(self, motion: Motion) -> None:
        """Use a motion that was worked out off the frame loop."""
        self.motions.adopt(motion)

    def finish_arriving(self) -> None:
        if (tween := self.tween) and tween.must_finish:
            self.tween = None
            tween.show(1.0)

    def end_detour(self) -> None:
        if self.detour:
            for name in _OWN:
                setattr(self, name, getattr(self.detour.own, name))
            self.detour = self.tween = self.message = None

    @property
    def own(self) -> "Lab":
        """Where the user's own work is: here, or set aside during a detour."""
        return self.detour.own if self.detour else self

    @property
    def has_demo_keys(self) -> bool:
        return self.scene.keys is DEMO_SCENE.keys

    @property
    def job(self) -> Job[Any] | None:
        return self.jobs[0] if self.jobs else None

    @property
    def method(self) -> Method:
        return method_named(self.scene.method)

    @property
    def euler_drive(self) -> bool:
        return self.method.is_euler

    @property
    def motion(self) -> Motion:
        """To draw. For a moment after an edit of a long log, it is only a sketch."""
        return self._motion_of(self.scene)

    @property
    def is_sketched(self) -> bool:
        return len(self.motion.keys) != len(self.scene.keys)

    @property
    def is_settling(self) -> bool:
        return self.is_sketched and self.motions.is_settling

    @property
    def exact_motion(self) -> Motion:
        return self.scene.motion() if self.is_sketched else self.motion

    def _motion_of(self, scene: Scene) -> Motion:
        is_draft = self.history.is_changing(scene.keys)
        inputs = scene.keys, method_named(scene.method), scene.order, scene.track.loop, is_draft
        return self.motions.of(inputs, self.playback.time)

    @property
    def drive(self) -> Drive:
        return self.scene.drive

    @property
    def compared(self) -> Motion | None:
        """The other side of both drives, or else the ghost."""
        scene = self.scene
        if (rival := scene.rival) and (against := scene.against):
            inputs = rival, against, scene.track.clock, scene.order
            return self.derived("compared", inputs, lambda: comparison.laid_over(scene.track, rival, against).motion())
        name = scene.counterpart(scene.beside) if scene.beside else scene.compare
        if name is None or not scene.track.can_play(name):
            return None
        played = scene.keys, method_named(name), scene.order, scene.track.loop
        return self.derived("compared", played, lambda: Motion(*played))

    @property
    def errors(self) -> Errors | None:
        """Against another recording, where the two overlap."""
        motion, other = self.motion, self.scene.rival and self.compared
        found = self.derived(
            "errors", (motion, other), lambda: comparison.errors(motion.curve, other.curve) if other else None
        )
        return found if found and len(found.times) else None

    @property
    def sides(self) -> tuple[Motion, Motion]:
        """The motions on the left and on the right. Unless both drives play, they are the same."""
        own, other = self.motion, self.scene.beside and self.compared
        return (own, own) if not other else (own, other) if own.method.is_euler else (other, own)

    @property
    def largest_gap(self) -> Approach | None:
        """Between the method and the one that it is compared with."""
        motion, other = self.motion, self.compared
        return self.derived("gap", (motion, other), lambda: ratings.largest_gap(motion, other) if other else None)

    @property
    def played(self) -> Pose:
        """The timeline's pose. At rest on a key it has the key's own angles, so that posing starts from those."""
        motion, playback = self.sides[0], self.playback
        row = None if playback.playing or playback.is_filmed else self.key_here

        def work() -> Pose:
            q, angles = motion.at(playback.time)
            if row is not None:
                own, is_authored = self.scene.keys[row : row + 1].authored_angles(motion.order)
                angles = own[0] if is_authored[0] else angles
            return Pose.of(q, angles)

        return self.derived("played", (motion, playback.time, row), work)

    @property
    def pose(self) -> Pose:
        return self.played if self.held is None else self.held

    @property
    def lock_distance(self) -> float:
        pose, order = self.pose, self.scene.order
        return self.derived("lock_distance", (pose, order), lambda: float(gimbal.lock_distance(pose.quaternion, order)))

    @property
    def model(self) -> Model:
        choice = self.scene.model
        if mesh := self.meshes.get(choice.source):
            return self.derived("model", (mesh, choice), lambda: upright(mesh.parts, choice))
        choice = choice if choice.source in BUILT_IN else ModelChoice()
        return self.derived("model", (choice,), lambda: upright(built_in(choice.source), choice))

    @property
    def dropped_turns(self) -> Ints:
        return self.derived("dropped", (self.scene.keys,), lambda: routes.dropped_turns(self.scene.keys))

    @property
    def strays(self) -> list[Stray]:
        """None are looked for in the middle of a drag, or while that would hold up the frame."""
        motion = self.motion
        return [] if motion.is_draft or (len(motion.keys) > 20_000 and "strays" not in vars(motion)) else motion.strays

    @property
    def key_here(self) -> int | None:
        return self.scene.keys.index_at(self.playback.time)

    @property
    def edited_key(self) -> int | None:
        """The key that changes with the pose: the only one selected, with the playhead on it."""
        here = self.key_here
        return here if self.selection[:2].tolist() == [here] and not self.playback.playing else None

    @property
    def unsaved(self) -> bool:
        document = self.document
        return self.derived(
            "unsaved", (self.scene, document.saved, document.path), lambda: document.differs(self.scene)
        )

    def snapshot(self) -> Snapshot:
        return Snapshot(self.scene, self.held, self.playback.time, self.selection)

    def restore(self, snapshot: Snapshot) -> None:
        self.scene, self.held, self.selection = snapshot.scene, snapshot.held, snapshot.selection
        self.playback, self.tween = Playback(snapshot.time), None

    def commit(self, label: str, scene: Scene, held: Pose | None = None) -> None:
        """Make an edit that can be undone. A scene that cannot be played is refused before anything changes."""
        self._motion_of(scene)
        self.finish_arriving()
        self.history.record(label, self.snapshot())
        if self.detour and scene.keys is not self.scene.keys:
            self.say(self.detour.reminder)
        self.scene, self.held, self.tween, self.typed_components = scene, held, None, ()
        if self.message and self.message.tone is not Tone.NOTICE:
            self.message = None

    def select_track(self, index: int) -> None:
        """The playhead stays where it is, since all tracks share it."""
        if index != self.scene.selected:
            self.scene = replace(self.scene, selected=index)
            self.held, self.selection, self.tween = None, NOTHING, None

    def undo(self, back: bool = True) -> None:
        """It goes to the track that the edit was made on, so that the change is seen."""
        if steps := self.history.past if back else self.history.future:
            label, then = steps[-1]
            if is_elsewhere := then.scene.selected != self.scene.selected:
                self.select_track(then.scene.selected)
                self.playback.time = then.time
            self.restore(self.history.step(self.snapshot(), back))
            if is_elsewhere:
                self.say(f"{'Undid' if back else 'Redid'} the {label} on {quoted(self.scene.track.name)}.")

    def start(self, job: Job[Any]) -> None:
        """Results are applied in the order asked for."""
        self.jobs.append(job)

    def look(self, /, **changes: object) -> None:
        self.view = msgspec.structs.replace(self.view, **changes)

    def arrange(self, kind: type[msgspec.Struct], /, **changes: object) -> None:
        """Change fields of what an exhibit keeps on the stage."""
        self.stage = self.stage.keeping(msgspec.structs.replace(self.stage.of(kind), **changes))

    def prefer(self, /, **changes: object) -> None:
        self.preferences = msgspec.structs.replace(self.preferences, **changes)

    def say(self, *lines: Notice | str, tone: Tone = Tone.NOTICE) -> None:
        text = "\n".join(for_window(line) if isinstance(line, Notice) else line for line in lines)
        reading_time = math.inf if tone is Tone.ERROR else 4 + len(text) / 20
        self.message = Message(text, tone, time.monotonic() + reading_time) if text else None
