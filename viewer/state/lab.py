"""The state of the window. The modules beside this one hold the edits; this holds what they edit."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import msgspec
import numpy as np

from viewer.arrays import Floats, Ints
from viewer.errors import InputError
from viewer.formats.expression import Result
from viewer.formats.lesson import Lesson, Step
from viewer.formats.models import loader
from viewer.formats.models.builtin import BUILT_IN, built_in
from viewer.formats.models.mesh import Model
from viewer.formats.scene import ModelChoice, Scene, View
from viewer.formats.settings import Preferences
from viewer.formats.stage import PANES, Stage
from viewer.motion import examples, ratings, routes
from viewer.motion.lock import Approach
from viewer.motion.methods import Method, method_named
from viewer.motion.motion import Motion
from viewer.motion.motors import Flight, Rig
from viewer.rotation import gimbal
from viewer.state.document import Document
from viewer.state.history import History, Snapshot
from viewer.state.jobs import Job
from viewer.state.memo import Memo
from viewer.state.messages import Message, Tone
from viewer.state.playback import Playback
from viewer.state.pose import Pose

NOTHING: Ints = np.empty(0, dtype=np.intp)
DEMO_SCENE = Scene(examples.DEMO, "arc")


@dataclass
class Tween:
    """A short animation that the user did not key, such as Go to lock."""

    seconds: float
    show: Callable[[float], None]
    """Given the eased fraction done."""
    gone: float = 0.0


@dataclass
class LessonRun:
    lesson: Lesson
    own: "Lab"
    """The state as it was before the lesson."""
    index: int = 0
    is_solved: bool = False

    @property
    def step(self) -> Step:
        return self.lesson.steps[self.index]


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
    other_method: str = "euler"
    """The method to return to on switching drive."""
    preferences: Preferences = field(default_factory=Preferences)
    message: Message | None = None
    jobs: list[Job[Any]] = field(default_factory=list)
    tween: Tween | None = None
    lesson: LessonRun | None = None
    variables: dict[str, Floats] = field(default_factory=dict)
    """The calculator's. It is replaced, never changed in place."""
    calculations: Memo[Result | InputError] = field(default_factory=Memo)
    meshes: dict[str, loader.LoadedMesh] = field(default_factory=dict)
    """The mesh files that the scene or its history uses."""
    chase: tuple[Rig, Floats] | None = None
    """The speed-limited rings' angles while they follow a held pose."""
    flights: tuple[Memo[Flight], Memo[Flight]] = field(default_factory=lambda: (Memo(), Memo()))
    motions: Memo[Motion] = field(default_factory=Memo)
    _compared: Memo[Motion] = field(default_factory=Memo)
    _gap: Memo[Approach | None] = field(default_factory=Memo)
    _dropped: Memo[Ints] = field(default_factory=Memo)
    _model: Memo[Model] = field(default_factory=Memo)
    _played: Memo[Pose] = field(default_factory=Memo)
    _lock_distance: Memo[float] = field(default_factory=Memo)
    _unsaved: Memo[bool] = field(default_factory=Memo)

    @property
    def own(self) -> "Lab":
        """Where the user's own work is: here, or set aside during a lesson."""
        return self.lesson.own if self.lesson else self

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
        return self._motion_of(self.scene)

    def _motion_of(self, scene: Scene) -> Motion:
        is_draft = self.history.is_changing(scene.keys)
        inputs = scene.keys, method_named(scene.method), scene.order, is_draft
        return self.motions.get(inputs, lambda: Motion(*inputs))

    @property
    def compared(self) -> Motion | None:
        if self.scene.compare is None:
            return None
        inputs = self.scene.keys, method_named(self.scene.compare), self.scene.order
        return self._compared.get(inputs, lambda: Motion(*inputs))

    @property
    def largest_gap(self) -> Approach | None:
        """Between the method and the one that it is compared with."""
        motion, other = self.motion, self.compared
        return self._gap.get((motion, other), lambda: ratings.largest_gap(motion, other) if other else None)

    @property
    def pose(self) -> Pose:
        if self.held is not None:
            return self.held
        motion, now = self.motion, self.playback.time
        return self._played.get((motion, now), lambda: Pose.of(*motion.at(now)))

    @property
    def lock_distance(self) -> float:
        pose, order = self.pose, self.scene.order
        return self._lock_distance.get((pose, order), lambda: float(gimbal.lock_distance(pose.quaternion, order)))

    @property
    def model(self) -> Model:
        choice = self.scene.model
        if mesh := self.meshes.get(choice.source):
            return self._model.get((mesh, choice), lambda: loader.upright(mesh.parts, choice))
        choice = choice if choice.source in BUILT_IN else ModelChoice()
        return self._model.get((choice,), lambda: loader.upright(built_in(choice.source), choice))

    @property
    def panes(self) -> tuple[str, ...]:
        return PANES.get(self.stage.exhibit, self.view.panes)

    @property
    def dropped_turns(self) -> Ints:
        return self._dropped.get((self.scene.keys,), lambda: routes.dropped_turns(self.scene.keys))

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
        return self._unsaved.get((self.scene, document.saved, document.path), lambda: document.differs(self.scene))

    def snapshot(self) -> Snapshot:
        return Snapshot(self.scene, self.held, self.playback.time, self.selection)

    def restore(self, snapshot: Snapshot) -> None:
        self.scene, self.held, self.selection = snapshot.scene, snapshot.held, snapshot.selection
        self.playback, self.tween = Playback(snapshot.time), None

    def commit(self, label: str, scene: Scene, held: Pose | None = None) -> None:
        """Make an edit that can be undone. A scene that cannot be played is refused before anything changes."""
        self._motion_of(scene)
        self.history.record(label, self.snapshot())
        if self.lesson and scene.keys is not self.scene.keys:
            self.say("Keys changed in a lesson last until the step changes. Ctrl+S keeps them as a scene.")
        self.scene, self.held, self.tween, self.typed_components = scene, held, None, ()
        if self.message and self.message.tone is not Tone.NOTICE:
            self.message = None

    def undo(self, back: bool = True) -> None:
        if snapshot := self.history.step(self.snapshot(), back):
            self.restore(snapshot)

    def start(self, job: Job[Any]) -> None:
        """Results are applied in the order asked for."""
        self.jobs.append(job)

    def look(self, /, **changes: object) -> None:
        self.view = msgspec.structs.replace(self.view, **changes)

    def arrange(self, /, **changes: object) -> None:
        self.stage = msgspec.structs.replace(self.stage, **changes)

    def prefer(self, /, **changes: object) -> None:
        self.preferences = msgspec.structs.replace(self.preferences, **changes)

    def say(self, *lines: str, tone: Tone = Tone.NOTICE) -> None:
        text = "\n".join(lines)
        reading_time = math.inf if tone is Tone.ERROR else 4 + len(text) / 20
        self.message = Message(text, tone, time.monotonic() + reading_time) if text else None
