"""Random sequences of a user's actions, during which no work may be lost or changed in silence.

For a long run, set GIMBAL_LAB_TEST_SEEDS to other seeds and GIMBAL_LAB_TEST_RUNS to the number of sequences for each.
"""

import os
import tempfile
from dataclasses import replace
from pathlib import Path

import hypothesis
import numpy as np
import pytest
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    initialize,
    invariant,
    precondition,
    rule,
    run_state_machine_as_test,
)
from scipy.spatial.transform import Rotation

from tests.documents.undrawn import (
    UndrawnWindow,
    contents,
    contents_on_disk,
    log_rotations,
    log_text,
    put,
    put_gltf,
    touch,
)
from tests.formats import samples
from tests.oracles import angle_between, assert_same_rotation
from viewer.formats import readers, scene_file
from viewer.lessons import course, running
from viewer.rotation.conventions import CONVENTIONS
from viewer.rotation.euler import ORDERS
from viewer.scene import adjusting, comparison
from viewer.scene.comparison import AlignmentMode
from viewer.state.edits import adjustments, drives, keyframes, posing, recordings, repairs
from viewer.state.files import opening
from viewer.state.lab import Lab
from viewer.state.playing import transport

pytestmark = pytest.mark.slow

SEEDS = [int(seed) for seed in os.environ.get("GIMBAL_LAB_TEST_SEEDS", "1").split()]
RUNS = int(os.environ.get("GIMBAL_LAB_TEST_RUNS", "25"))
TIMES = np.arange(0, 3, 0.25)
FRACTIONS = st.sampled_from([0, 0.2, 0.45, 0.7, 1])
VERSIONS = st.integers(0, 3)
SOURCE_KINDS = ["example", "angles", "log", "bvh", "gltf", "comparison"]


def put_source(folder, kind, version):
    """Write one of several versions of a kind of source file, and return its path."""
    if kind == "angles":
        rows = [(0, 10, 0, 0), (1, 370, 20 * (version == 1), 0), (2, 730, 0, 5 * (version == 2)), (3, 800, 0, 0)]
        text = "".join(",".join(map(str, row)) + "\n" for row in rows[: 3 if version == 3 else 4])
        return put(folder / "angles.csv", "t,yaw,pitch,roll\n" + text)
    if kind == "bvh":
        changes = [("", ""), ("4 5 6", "6 5 4"), ("Yrotation Zrotation X", "Zrotation Yrotation X"), ("Hinge", "Wrist")]
        return put(folder / "arm.bvh", samples.BVH.replace(*changes[version]))
    if kind == "gltf":
        poses = samples.xyzw(samples.POSES[::-1] if version >= 2 else samples.POSES)
        return put_gltf(folder / "rotor.gltf", "STEP" if version % 2 else "LINEAR", poses)
    times = TIMES[: len(TIMES) - 3 * version]
    return put(folder / "px4_vehicle_attitude_0.csv", log_text(times, log_rotations(times, phase=version // 2)))


def in_own_scene(machine):
    return machine.window.lab.suspension is None


def has_keys(machine):
    return len(machine.window.scene.keys) >= 2


def is_log(machine):
    """Whether the Log tab's controls can be on screen."""
    return in_own_scene(machine) and has_keys(machine) and machine.window.scene.character is None


class UserActions(RuleBasedStateMachine):
    """Keeps its own record of what would be lost, which shares no code with the program's."""

    def __init__(self):
        super().__init__()
        self.scratch = tempfile.TemporaryDirectory()
        self.folder = Path(self.scratch.name)
        self.window = UndrawnWindow(self.folder / "home")
        self.saved_path = None
        """The scene file that the open work was last saved to or opened from."""
        self.unedited = None
        """With no scene file, the contents that opening the source again would give."""

    def teardown(self):
        self.window.autosave.discard()
        self.scratch.cleanup()

    @property
    def work(self):
        return contents(self.window.lab.users_work.editor.scene)

    def time_at(self, fraction):
        keys = self.window.scene.keys
        return keys.start + fraction * (keys.end - keys.start)

    def is_work_safe(self):
        """Whether everything on screen could be had again from the disk, or holds no edit."""
        return self.work == (contents_on_disk(self.saved_path) if self.saved_path else self.unedited)

    def checked_edit(self, action, *arguments):
        """Make an edit, and check that undo and redo restore the states before and after it exactly."""
        window = self.window
        before, users_work = contents(window.scene), self.work
        step_count = len(window.lab.editor.history.undo_steps)
        window.do(action, *arguments)
        after = contents(window.scene)
        if not in_own_scene(self):
            assert self.work == users_work
        if len(window.lab.editor.history.undo_steps) == step_count:
            assert after == before
            return
        window.edit(Lab.undo)
        assert contents(window.scene) == before
        window.edit(Lab.redo)
        assert contents(window.scene) == after

    def checked_frame_change(self, edit):
        """Change the zero or the mounting, and check that the track still makes the same turns at the same times."""
        before = self.window.scene.track
        self.checked_edit(edit, self.window.lab)
        after = self.window.scene.track
        times = np.linspace(before.keys.start, before.keys.end, 23) + 1e-4
        old, new = (track.motion().curve(times) for track in (before, after))
        assert (after.keys.start, after.keys.end) == pytest.approx((before.keys.start, before.keys.end))
        assert angle_between(new[:-1], new[1:]) == pytest.approx(angle_between(old[:-1], old[1:]), abs=2e-3)

    @initialize(kind=st.sampled_from(SOURCE_KINDS))
    def start(self, kind):
        self.kind, self.source = kind, None
        if kind == "example":
            self.window.command("tumble example")
        else:
            self.source = put_source(self.folder, kind, 0)
            self.window.open(self.source)
        self.unedited = self.work
        if kind == "comparison":
            self.compare_with_file()
            self.fit(AlignmentMode.FRAMES)

    @rule(index=st.integers(0, 3))
    def select_track(self, index):
        self.window.edit(opening.open_track, index % len(self.window.scene.tracks))

    @rule(fraction=st.sampled_from([0, 0.2, 0.45, 1, 1.3]), yaw=st.sampled_from([-40, 15, 400]))
    def set_key(self, fraction, yaw):
        self.window.edit(transport.pause_at, self.time_at(fraction))
        self.checked_edit(posing.set_angles, self.window.lab, np.radians([yaw, 20, -10]))
        self.checked_edit(keyframes.set_key, self.window.lab)

    @precondition(has_keys)
    @rule(fraction=FRACTIONS, command=st.sampled_from(["delete", "ease", "loop", "euler filter", "drive", "retime"]))
    def edit_at_key(self, fraction, command):
        self.window.edit(keyframes.click_key, int(fraction * (len(self.window.scene.keys) - 1)))
        self.checked_edit(self.window.command, command)

    @precondition(has_keys)
    @rule()
    def reduce(self):
        self.checked_edit(repairs.reduce_keys, self.window.lab, 0.2)

    @rule(method=st.sampled_from(["slerp", "euler", "fcurve", "squad", "step"]))
    def set_method(self, method):
        self.checked_edit(drives.set_method, self.window.lab, method)

    @rule(order=st.sampled_from(ORDERS[::5]))
    def set_order(self, order):
        self.checked_edit(drives.set_order, self.window.lab, order)

    @rule(name=st.sampled_from(["ros", "aerospace", "unity"]))
    def set_convention(self, name):
        self.checked_edit(drives.set_convention, self.window.lab, CONVENTIONS[name])

    @precondition(is_log)
    @rule(start=FRACTIONS, end=FRACTIONS)
    def trim(self, start, end):
        before = self.window.scene.track
        shift = before.trim_shift
        self.checked_edit(adjustments.set_trim, self.window.lab, self.time_at(start) + shift, self.time_at(end) + shift)
        after = self.window.scene.track
        ends = after.keys.times[[0, -1]]
        assert_same_rotation(after.motion().curve(ends), before.motion().curve(ends + after.trim_shift - shift), 2e-3)

    @precondition(is_log)
    @rule(fraction=FRACTIONS, edit=st.sampled_from([adjustments.zero_here, adjustments.level_here]))
    def zero_or_level(self, fraction, edit):
        self.window.edit(transport.pause_at, self.time_at(fraction))
        self.checked_frame_change(edit)
        lab = self.window.lab
        assert_same_rotation(lab.motion.curve(lab.playback.time), [1, 0, 0, 0], 2e-3)

    @precondition(is_log)
    @rule(setting=st.sampled_from(["trim", "zero", "mounting"]))
    def reset(self, setting):
        edits = {
            "trim": adjustments.reset_trim,
            "zero": lambda lab: adjustments.set_zero_time(lab, None),
            "mounting": lambda lab: adjustments.set_mounting(lab, np.zeros(3)),
        }
        if setting == "trim":
            self.checked_edit(edits[setting], self.window.lab)
        else:
            self.checked_frame_change(edits[setting])

    @precondition(lambda self: in_own_scene(self) and has_keys(self) and len(self.window.scene.tracks) < 5)
    @rule()
    def compare_with_file(self):
        rotations = Rotation.from_rotvec([0, 0, 1]) * log_rotations(TIMES) * Rotation.from_rotvec([0.4, 0, 0])
        other = put(self.folder / "other.csv", log_text(TIMES, rotations))
        self.checked_edit(recordings.compare_with_file, self.window.lab, other)

    @precondition(lambda self: self.window.scene.comparison_track)
    @rule(mode=st.sampled_from(AlignmentMode))
    def fit(self, mode):
        self.checked_edit(recordings.compare_with_track, self.window.lab, self.window.scene.alignment.other, mode)

    @rule(command=st.sampled_from(["undo", "undo", "redo"]))
    def undo_or_redo(self, command):
        self.window.command(command)

    @rule()
    def enter_or_leave_lesson(self):
        work = self.work
        if in_own_scene(self):
            self.window.edit(running.start, course.built_in_lesson("slerp"))
        else:
            self.window.command("leave lesson")
        assert self.work == work

    @precondition(in_own_scene)
    @rule(name=st.sampled_from(["a.json", "elsewhere/b.json"]))
    def save(self, name):
        path = self.folder / name
        path.parent.mkdir(exist_ok=True)
        work = self.work
        if path == self.saved_path:
            self.window.command("save")
        else:
            self.window.save_as(path)
        self.saved_path = path
        assert (self.window.ui.dialog, self.window.lab.editor.has_unsaved_work) == (None, False)
        assert contents_on_disk(path) == self.work == work

    @precondition(lambda self: self.saved_path)
    @rule()
    def reopen(self):
        was_safe = self.is_work_safe()
        self.window.open(self.saved_path)
        if self.window.question:
            self.window.answer("Save")
        else:
            assert was_safe
        assert self.is_work_safe()

    @precondition(lambda self: self.source and self.source.exists())
    @rule()
    def touch_source(self):
        self.window.wait()
        if self.window.question:
            self.window.answer(None)
        is_current = self.saved_path or self.unedited == contents_on_disk(self.source)
        work = self.work
        touch(self.source)
        if is_current:
            self.window.wait()
            assert (self.window.question, self.work) == (None, work)

    @precondition(lambda self: self.source)
    @rule()
    def delete_source(self):
        work = self.work
        for path in self.folder.glob(f"{self.source.stem}.*"):
            path.unlink()
        self.window.wait()
        assert (self.window.question, self.work) == (None, work)

    @precondition(lambda self: self.source and in_own_scene(self))
    @rule(version=VERSIONS, consents=st.booleans())
    def replace_source(self, version, consents):
        window, work, edited = self.window, self.work, self.window.scene
        opened = window.lab.editor.document.opened
        is_watched = opened is not None and opened.path == self.source
        original = window.lab.editor.document.original_of(edited)
        put_source(self.folder, self.kind, version)
        window.wait()
        if not is_watched:
            assert (window.question, self.work) == (None, work)
            return
        if window.question:
            assert self.work == work != self.unedited
            window.answer("Reload" if consents else "Keep mine")
            if not consents:
                assert self.work == work
                return
            window.command("undo")
            assert self.work == work
            window.command("redo")
        else:
            self.check_reload(original, edited, readers.open_file(self.source).scene)
        self.unedited = contents_on_disk(self.source)

    def check_reload(self, old, edited, new):
        """Check that each thing on screen is the user's if they changed it, and otherwise the new file's."""
        for track in self.window.scene.tracks:
            old_track, edited_track, new_track = (scene.track_named(track.name) for scene in (old, edited, new))
            if new_track is None:
                assert track == edited_track
            elif old_track is None:
                assert track in (new_track, edited_track)
            else:
                assert track.adjustments == edited_track.adjustments
                for field in ("method", "order", "keys"):
                    values = (getattr(adjusting.unadjusted(one), field) for one in (old_track, edited_track, new_track))
                    old_value, edited_value, new_value = values
                    expected = new_value if edited_value == old_value else edited_value
                    assert getattr(adjusting.unadjusted(track), field) == expected
        assert contents(self.window.scene)["character"] == contents(new)["character"]

    @rule()
    def crash_and_recover(self):
        self.window.wait()
        if self.window.question:
            self.window.answer("Keep mine")
        work, was_safe = self.work, self.is_work_safe()
        self.window = self.window.crash()
        if self.window.question:
            self.window.answer("Recover")
            assert self.work == work
            return
        assert was_safe
        if self.saved_path:
            self.window.open(self.saved_path)
            assert self.work == work
        else:
            self.unedited = self.work

    @rule(command=st.sampled_from(["quit", "new"]))
    def try_to_discard(self, command):
        work, was_safe = self.work, self.is_work_safe()
        self.window.command(command)
        if self.window.question:
            self.window.answer(None)
            assert (self.work, self.window.ui.should_quit) == (work, False)
            return
        assert was_safe
        self.window.ui.should_quit = False
        if command == "new":
            self.saved_path, self.unedited = None, self.work
            if self.source and self.source.exists():
                self.window.open(self.source)
                self.unedited = self.work

    @invariant()
    def saving_and_reopening_gives_the_same_work(self):
        work = self.window.lab.users_work
        path = self.folder / "probe.json"
        scene_file.write(path, work.editor.scene, work.display.view)
        assert contents_on_disk(path) == self.work

    @invariant()
    def a_fit_is_never_stale(self):
        scene = self.window.scene
        alignment = scene.alignment
        if alignment is None:
            return
        reference, other = scene.track_named(alignment.reference), scene.track_named(alignment.other)
        cleared = replace(alignment, world=(1, 0, 0, 0), mount=(1, 0, 0, 0))
        fresh = comparison.refitted(cleared, reference, other)
        is_unique = all(notice.kind != "frames-undetermined" for notice in fresh.notices)
        if fresh is not cleared and is_unique:
            assert_same_rotation([fresh.world, fresh.mount], [alignment.world, alignment.mount], 1e-6)


@pytest.mark.parametrize("seed", SEEDS)
def test_no_sequence_of_actions_loses_or_changes_work(seed):
    settings = hypothesis.settings(
        max_examples=RUNS,
        stateful_step_count=30,
        deadline=None,
        database=None,
        # Shrinking a failed sequence takes minutes, and thirty steps can be read as they are.
        phases=[hypothesis.Phase.generate],
        report_multiple_bugs=False,
        suppress_health_check=list(hypothesis.HealthCheck),
    )
    run_state_machine_as_test(hypothesis.seed(seed)(UserActions), settings=settings)
