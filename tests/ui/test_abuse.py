"""Thousands of random clicks, drags, keys, resizes and loads, through the real interface."""

import gc
import os
import random

import numpy as np
import pytest
from imgui_bundle import imgui

from tests.formats import samples
from viewer.render.camera import Rect
from viewer.state.lab import Lab

TYPED_TEXTS = [
    "0",
    "1",
    "-1",
    "90",
    "360",
    "1e9",
    "1e-9",
    "-0",
    "nan",
    "pi/2",
    "0.5",
    "7",
    "abc",
    "",
    "ij/0",
    "%s##",
    "rot(k,9)",
]
PASTED_TEXTS = [
    "1 0 0 0",
    "0 0 0 0",
    "10,20,30",
    "P=1 Y=90 R=3",
    "0 1 0 -1 0 0 0 0 1",
    "x" * 3000,
    '{"format": "gimbal-lab-scene"',
]
WINDOW_SIZE_WEIGHTS = {
    (1024, 640): 4,
    (820, 520): 6,
    (1280, 720): 1,
    (1100, 400): 1,
    (300, 900): 1,
    (60, 40): 1,
    (1, 1): 1,
}
ACTION_COUNT = 1050
SEEDS = [int(seed) for seed in os.environ.get("GIMBAL_LAB_TEST_SEEDS", "2 9").split()]

pytestmark = pytest.mark.slow


def count_gl_objects():
    """Count the buffers, textures, framebuffers, vertex arrays and programs that exist."""
    from viewer.render.gl_bindings import GL

    checks = (
        GL.glIsBuffer,
        GL.glIsTexture,
        GL.glIsFramebuffer,
        GL.glIsRenderbuffer,
        GL.glIsVertexArray,
        GL.glIsProgram,
    )
    return sum(1 for exists in checks for name in range(1, 12_000) if exists(name))


class RandomUser:
    """A source of random input for the window. `files` are the ones that it may open or drop."""

    def __init__(self, user, seed, files):
        from viewer.ui.commands import dispatch

        self.user = user
        self.rng = random.Random(seed)
        self.files = files
        self.shortcuts = [shortcut for action in dispatch.ACTIONS.values() for shortcut in action.all_shortcuts]
        self.shortcuts += ["Enter", "Esc", "Esc", "Tab"]

    def random_point(self):
        """Return a random point inside a random control."""
        rects = list(self.user.ui.rects.values()) or [Rect(0, 0, 99, 99)]
        rect = self.rng.choice(rects)
        return rect.x + self.rng.random() * rect.width, rect.y + self.rng.random() * rect.height

    def resize_window(self):
        from viewer.render import gl_objects

        capture = self.user.capture
        capture._target.delete()
        (capture.size,) = self.rng.choices(list(WINDOW_SIZE_WEIGHTS), list(WINDOW_SIZE_WEIGHTS.values()))
        capture._target = gl_objects.Framebuffer(capture.size)

    def answer_file_browser(self):
        """Type a known name, or cancel if the window is too small. Random clicks would wander through the disk."""
        if min(self.user.capture.size) > 500:
            self.user.type("file name", self.rng.choice([*self.files, "saved"]))
        else:
            self.user.press("Esc")

    def click(self):
        """Click a random control and, if it is a text field, type into it."""
        user = self.user
        user.move(self.random_point())
        user.button(True)
        user.button(False)
        if user.io.want_text_input:
            user.io.add_input_characters_utf8(self.rng.choice(TYPED_TEXTS))
            user.frames()
            user.press("Enter")

    def drag(self):
        """Drag between two random points, sometimes with a modifier or with the right button."""
        self.user.hold(int(self.rng.choice([0, 0, 0, imgui.Key.mod_ctrl, imgui.Key.mod_shift])))
        self.user.drag(self.random_point(), self.random_point(), which=self.rng.choice([0, 0, 0, 1]), steps=2)
        self.user.hold(0)

    def press_shortcut(self):
        """Press a random shortcut, with random text on the clipboard."""
        self.user.clipboard = self.rng.choice([self.user.clipboard, *PASTED_TEXTS])
        self.user.press(self.rng.choice(self.shortcuts))

    def drop_file(self):
        from viewer.ui.commands import file_flow

        ui = self.user.ui
        ui.queue_action(lambda: file_flow.open_dropped_files(ui, [self.rng.choice(self.files)]))

    def act(self):
        """Do one random thing, and run a frame."""
        user = self.user
        chance = self.rng.random()
        if type(user.ui.dialog).__name__ == "_FileBrowser":
            self.answer_file_browser()
        elif chance < 0.45:
            self.click()
        elif chance < 0.62:
            self.drag()
        elif chance < 0.92:
            self.press_shortcut()
        elif chance < 0.96:
            user.io.add_mouse_wheel_event(0, self.rng.choice([-30, -1, 1, 30]))
        elif chance < 0.985:
            self.resize_window()
        else:
            self.drop_file()
        user.frames(1, self.rng.choice([0, 0.02, 3]))
        user.ui.render_request = None


def oldest_scene(editor):
    """Return the scene that undoing every edit would bring back."""
    if not editor.history.undo_steps:
        return editor.scene
    _, snapshot = editor.history.undo_steps[0]
    return snapshot.scene


@pytest.mark.parametrize("seed", SEEDS)
def test_random_input_keeps_the_pose_valid_leaks_nothing_and_can_be_undone(user, write, tmp_path, monkeypatch, seed):
    monkeypatch.chdir(tmp_path)
    files = [
        write(samples.TABLE),
        write(samples.BVH, "a.bvh"),
        write(samples.glb(*samples.gltf(np.tile(samples.POSES, (3, 1)), "CUBICSPLINE")), "a.glb"),
        write(samples.PLY, "a.ply"),
        write("0,0,0,1\n0,1,0,0\n", "bare.csv"),
        write(b"\0\1\2" * 9, "junk.bin"),
    ]
    lab = user.lab
    random_user = RandomUser(user, seed, files)
    history = lab.editor.history
    first_scene = lab.scene
    gl_object_counts = []
    python_object_counts = []
    for action_number in range(1, ACTION_COUNT + 1):
        random_user.act()
        pose = lab.pose
        assert np.isfinite([*pose.angles, *pose.axis, pose.angle, lab.playback.time]).all()
        assert np.linalg.norm(pose.quaternion) == pytest.approx(1)
        if lab.users_work.editor.history is not history:
            # Opening something starts a new history.
            history = lab.users_work.editor.history
            first_scene = oldest_scene(lab.users_work.editor)
        if action_number % (ACTION_COUNT // 3) == 0:
            gc.collect()
            gl_object_counts.append(count_gl_objects())
            python_object_counts.append(len(gc.get_objects()))
    assert gl_object_counts[-1] < gl_object_counts[0] + 120
    assert python_object_counts[-1] < python_object_counts[0] + 40_000

    lab.resume()
    while lab.editor.history.undo_steps:
        lab.undo()
    assert lab.scene == first_scene


def leaves_the_scene(shortcut):
    """Return whether a shortcut may replace the scene, open a dialog, start presenting or quit."""
    starts_new_scene = shortcut in ("Ctrl+N", "Ctrl+1", "Ctrl+2", "Ctrl+3", "Ctrl+4", "Ctrl+5", "Ctrl+6")
    return starts_new_scene or shortcut == "F5" or shortcut.endswith(("O", "S", "E", "P", "Q", "M"))


def test_undoing_every_random_edit_returns_to_the_start(user):
    random_user = RandomUser(user, seed=5, files=[])
    rng = random_user.rng
    shortcuts = [shortcut for shortcut in random_user.shortcuts if not leaves_the_scene(shortcut)]
    user.click("tab Keys")
    for _ in range(80):
        user.drag(user.place("key strip", rng.random()), user.place("key strip", rng.random()), steps=1)
        user.press(rng.choice(shortcuts), "Esc")
    assert len(user.lab.editor.history.undo_steps) > 8
    while user.lab.editor.history.undo_steps:
        user.press("Ctrl+Z")
    assert user.lab.scene == Lab().scene
    assert not user.lab.editor.has_unsaved_work


def test_nothing_is_left_on_the_gpu_by_resizing_or_changing_models(user, write):
    from tests.ui.test_files import drop

    random_user = RandomUser(user, seed=1, files=[])
    mesh_path = write(samples.PLY, "a.ply")

    def resize_and_change_models():
        for _ in range(6):
            random_user.resize_window()
            user.capture.draw()
            drop(user, mesh_path)
            user.press("Ctrl+1")
        gc.collect()
        user.frames(2)

    resize_and_change_models()
    count_after_first_round = count_gl_objects()
    resize_and_change_models()
    assert count_gl_objects() <= count_after_first_round
