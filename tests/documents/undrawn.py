"""The window's real commands, questions, watcher and autosave, without drawing anything. Also files to use in it."""

import itertools
import json
import os
from functools import partial

import numpy as np
from scipy.spatial.transform import Rotation

from tests.formats import samples
from viewer.formats import readers
from viewer.state.files.autosave import Autosave
from viewer.state.files.watching import Watcher
from viewer.state.lab import Lab
from viewer.state.messages import Tone
from viewer.ui.commands import dispatch, file_flow
from viewer.ui.context import Ui
from viewer.ui.dialogs.question import QuestionDialog

_modification_times = itertools.count(1_000_000_000)


class UndrawnWindow:
    """One run of the program. Like the real one, it starts by offering any work that a crash left."""

    def __init__(self, home):
        self.home = home
        self.lab = Lab()
        self.ui = Ui(self.lab, fonts=None, compositor=None)
        self.autosave = Autosave(home)
        self.watcher = Watcher(partial(file_flow.ask_about_reload, self.ui))
        self.offered_autosave = self.autosave.find_abandoned()
        if self.offered_autosave:
            file_flow.offer_recovery(self.ui, self.autosave, self.offered_autosave)

    @property
    def scene(self):
        return self.lab.scene

    @property
    def question(self):
        """The title of the question that is being asked, or None."""
        return self.ui.dialog.title if isinstance(self.ui.dialog, QuestionDialog) else None

    @property
    def message(self):
        return self.lab.message.text if self.lab.message else ""

    @property
    def has_error(self):
        return self.lab.message is not None and self.lab.message.tone is Tone.ERROR

    def do(self, action, *arguments):
        """Run an action as a frame would, and wait for the jobs that it starts."""
        self.ui.queue_action(lambda: action(*arguments))
        self.ui.apply_edits()
        while self.lab.job:
            self.lab.job.wait()
            self.ui.queue_action(lambda: file_flow.deliver_finished_job(self.ui))
            self.ui.apply_edits()

    def edit(self, edit, *arguments):
        self.do(edit, self.lab, *arguments)

    def command(self, name):
        """Choose a command of the menus."""
        self.do(dispatch.run, self.ui, name)

    def open(self, path):
        self.do(file_flow.open_path, self.ui, path)

    def answer(self, label):
        """Click a button of the open question. None cancels it."""
        answers = {answer.label: answer.run for answer in self.ui.dialog.answers}
        self.ui.show_dialog(None)
        if label is not None:
            self.do(answers[label])

    def choose_file(self, path):
        """Choose a path in the open file dialog, agreeing to replace it if it exists."""
        on_chosen = self.ui.dialog.on_chosen
        self.ui.show_dialog(None)
        self.do(on_chosen, path)
        if self.question == "Replace the file?":
            self.answer("Replace")

    def save_as(self, path):
        self.command("save as")
        self.choose_file(path)

    def wait(self):
        """Let enough time pass for a changed file to be noticed, and for the autosave to be written."""
        for _ in range(2):
            if self.ui.dialog is None:
                self.do(self.watcher.check, self.lab)
        self.autosave.update(self.lab)
        if self.autosave._writer:
            self.autosave._writer.join()

    def crash(self):
        """End this run with no clean-up but what the system does, and return the next run."""
        for autosave_file in (self.autosave._file, self.offered_autosave):
            if autosave_file:
                autosave_file.lock.release()
        return UndrawnWindow(self.home)


def touch(path):
    """Give a file a modification time that no file has had, however quickly the test runs."""
    time = next(_modification_times)
    os.utime(path, (time, time))
    return path


def put(path, content):
    """Write a file, with a new modification time."""
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return touch(path)


def log_rotations(times, phase=0.0):
    """A motion about all three axes, from which a comparison can fit both frames."""
    angles = np.column_stack([70 * np.sin(0.9 * times + phase), 35 * np.sin(1.7 * times), 50 * np.cos(1.3 * times)])
    return Rotation.from_euler("ZYX", angles, degrees=True)


def log_text(times, rotations):
    rows = np.column_stack([times, rotations.as_quat(scalar_first=True)]).tolist()
    return "time_s,qw,qx,qy,qz\n" + "".join(",".join(map(repr, row)) + "\n" for row in rows)


def put_gltf(path, interpolation="LINEAR", values=None):
    """Write a .gltf file whose buffer and picture are files beside it."""
    root, binary = samples.gltf(values, interpolation)
    root["buffers"][0]["uri"] = f"{path.stem}.bin"
    root["images"] = [{"uri": f"{path.stem}.png"}]
    put(path.with_suffix(".bin"), binary)
    put(path.with_suffix(".png"), samples.png((255, 0, 0), (0, 0, 255)))
    return put(path, json.dumps(root))


class _ComputedKeys:
    """Keys that are computed again on opening, and so compare equal if they differ only by rounding."""

    def __init__(self, keys):
        self.keys = keys

    def __eq__(self, other):
        return isinstance(other, _ComputedKeys) and all(
            ours.shape == theirs.shape and np.allclose(ours, theirs, rtol=0, atol=1e-9, equal_nan=True)
            for ours, theirs in zip(self.keys.columns, other.keys.columns, strict=True)
        )


def contents(scene):
    """Return all that a user would call their work, in a form that compares by value.

    The name of a scene's only track is left out: a scene file of one track takes that from its own name.
    """
    is_single = len(scene.tracks) == 1 and scene.character is None
    tracks = [
        {
            "name": None if is_single else track.name,
            "keys": _ComputedKeys(track.keys) if track.adjusted else track.keys,
            "playback": (track.method, track.order, track.loop, track.pre_post_rotation, track.clock_offset),
            "convention": (track.convention.name, track.is_convention_inferred),
            "adjustments": track.adjustments,
            "original keys": track.adjusted and track.adjusted.original.keys,
        }
        for track in scene.tracks
    ]
    character = scene.character and {
        "names": scene.character.skeleton.names,
        "offsets": scene.character.skeleton.offsets.tolist(),
        "bytes": (scene.character.file_bytes, dict(scene.character.side_files)),
    }
    settings = (scene.alignment, scene.ghost_method, scene.split_view_method)
    return {"tracks": tracks, "character": character, "settings": settings}


def contents_on_disk(path):
    return contents(readers.open_file(path).scene)
