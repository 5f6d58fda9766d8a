"""Starting, opening and saving scenes."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from viewer.errors import InputError
from viewer.formats import readers, scene_file
from viewer.formats.contract import ReadOptions
from viewer.formats.files import stamp_of
from viewer.formats.meshes.loader import LoadedMesh
from viewer.formats.readers import Opened
from viewer.motion import examples
from viewer.motion.motion import Motion
from viewer.notices import Notice
from viewer.progress import Progress, unwatched
from viewer.scene.models.builtin import BUILT_IN
from viewer.scene.models.choice import ModelChoice
from viewer.scene.scene import Scene
from viewer.scene.view import RATE_RANGE
from viewer.state.edits import models
from viewer.state.files.document import Document
from viewer.state.history import History, Snapshot
from viewer.state.lab import DEMO_SCENE, NOTHING, Lab
from viewer.state.messages import for_window
from viewer.state.stage import Passing
from viewer.state.work.jobs import Job
from viewer.state.work.motions import analysed

SWERVE, TUMBLE, WHIP = "The swerve", "The tumble", "Whipping rings"
EXAMPLES = {
    "Demo keys": DEMO_SCENE,
    SWERVE: Scene.of(examples.SWERVE, "euler", beside="slerp"),
    TUMBLE: Scene.of(examples.TUMBLE, "euler", beside="slerp"),
    WHIP: Scene.of(examples.APOLLO),
    "Pitch over the top": Scene.of(examples.APOLLO),
}
_MOST_RECENT = 10
_SLOW_TO_SAVE = 50_000


def begin(lab: Lab, scene: Scene, document: Document) -> None:
    lab.end_detour()
    lab.restore(Snapshot(scene, None, scene.span[0], NOTHING))
    lab.document, lab.history, lab.message = document, History(), None
    lab.stage = replace(
        lab.stage, kept={kind: one for kind, one in lab.stage.kept.items() if not isinstance(one, Passing)}
    )
    lab.meshes = {source: mesh for source, mesh in lab.meshes.items() if source == scene.model.source}


def _lasting_model(lab: Lab) -> ModelChoice:
    """A model that the user chose stays for the next motion. A mesh that came with the last file does not."""
    model, source = lab.own.scene.model, lab.own.document.source
    came_with = (source.scene.model.source, models.source_of(str(source.path))) if source else ()
    return ModelChoice() if model.source in came_with and model.source not in BUILT_IN else model


def new(lab: Lab) -> None:
    begin(lab, Scene(), Document("Untitled", Scene()))


def open_example(lab: Lab, title: str, play: bool = False) -> None:
    scene = replace(EXAMPLES[title], model=_lasting_model(lab))
    begin(lab, scene, Document(title, scene, is_example=True))
    lab.playback.playing = play


def _remember(lab: Lab, path: Path) -> None:
    name = str(path.absolute())
    if name.isprintable():
        lab.prefer(recent=(name, *(other for other in lab.preferences.recent if other != name))[:_MOST_RECENT])


@dataclass(frozen=True)
class Loaded:
    """A file with the slow part of showing it already done."""

    opened: Opened
    motion: Motion
    stamp: tuple[int, int] | None
    meshes: dict[str, LoadedMesh]
    notices: tuple[str, ...]


def prepare(opened: Opened, stamp: tuple[int, int] | None, progress: Progress = unwatched) -> Loaded:
    motion = analysed(opened.track.motion(), progress)
    meshes, about_model = models.fetch(opened.scene.model, progress)
    about_skin = opened.scene.body.skin.notices if opened.scene.body else ()
    return Loaded(opened, motion, stamp, meshes, (*opened.notices, *about_model, *about_skin))


def tell(lab: Lab, notices: Iterable[str]) -> None:
    source, original = lab.document.source, list(notices)
    plain = [for_window(notice) for notice in original]
    changeable = (
        source is not None
        and source.is_table
        and (plain != original or any(isinstance(one, Notice) and one.hint for one in original))
    )
    lab.say(*plain, *["File > Read the table differently changes what was assumed."] * changeable)


def show(lab: Lab, loaded: Loaded) -> None:
    opened, motion = loaded.opened, loaded.motion
    is_scene = opened.view is not None
    scene = opened.scene if is_scene else replace(opened.scene, model=_lasting_model(lab))
    saves_back = is_scene and not (opened.options.invert or opened.options.trim or opened.options.zero)
    begin(lab, scene, Document(opened.path.name, scene, opened.path if saves_back else None, opened, loaded.stamp))
    lab.adopt(motion)
    lab.view = opened.view or lab.view
    if scene.clip and not is_scene:
        lab.look(frame_rate=min(max(scene.clip.rate, RATE_RANGE[0]), RATE_RANGE[1]))
    lab.meshes |= loaded.meshes
    tell(lab, loaded.notices)
    _remember(lab, opened.path)


def load(path: Path, options: ReadOptions | None, progress: Progress) -> Loaded:
    stamp = stamp_of(path)
    return prepare(readers.open_file(path, options, lambda fraction: progress(0.7 * fraction)), stamp, progress)


def _start(lab: Lab, title: str, work: Callable[[Progress], Loaded]) -> None:
    """Off the frame loop. The scene changes only if the whole file is good."""
    tracks = lab.own.scene.tracks

    def finish(loaded: Loaded) -> None:
        if lab.own.unsaved and lab.own.scene.tracks != tracks:
            raise InputError(f"The scene was edited while {title} was loading, so it is kept. Open it again.")
        show(lab, loaded)

    lab.start(Job(f"Opening {title}", work, finish))


def open_file(lab: Lab, path: Path, options: ReadOptions | None = None) -> None:
    _start(lab, path.name, lambda progress: load(path, options, progress))


def open_track(lab: Lab, index: int) -> None:
    track = lab.scene.tracks[index]

    def finish(motion: Motion) -> None:
        if lab.scene.tracks[index : index + 1] == (track,):
            lab.select_track(index)
            lab.adopt(motion)
            tell(lab, track.notices)

    lab.start(Job(f"Opening {track.name}", lambda progress: analysed(track.motion(), progress), finish))


def save(lab: Lab, path: Path, then: Callable[[], object] = lambda: None) -> None:
    """Many keys are written off the frame loop. `then` follows, unless the work has changed meanwhile."""
    scene, view, document = lab.scene, lab.view, lab.document

    def finish(_: None) -> None:
        lab.say(f"Saved {path.name}.")
        _remember(lab, path)
        if holder := next((one for one in (lab, lab.own) if one.document is document), None):
            holder.document = Document(path.name, scene, path, None, stamp_of(path))
            if not holder.unsaved:
                then()

    if sum(len(track.keys) for track in scene.tracks) > _SLOW_TO_SAVE:
        lab.start(Job(f"Saving {path.name}", partial(scene_file.write, path, scene, view), finish))
    else:
        scene_file.write(path, scene, view)
        finish(None)
