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

TYPED = [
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
PASTED = [
    "1 0 0 0",
    "0 0 0 0",
    "10,20,30",
    "P=1 Y=90 R=3",
    "0 1 0 -1 0 0 0 0 1",
    "x" * 3000,
    '{"format": "gimbal-lab-scene"',
]
SIZES = [(1024, 640), (820, 520), (1280, 720), (1100, 400), (300, 900), (60, 40), (1, 1)]
ACTS = 1050
SEEDS = [int(seed) for seed in os.environ.get("GIMBAL_LAB_TEST_SEEDS", "2 9").split()]

pytestmark = pytest.mark.usefixtures("unpainted")


def live_gl_objects():
    from viewer.render.opengl import GL

    kinds = (GL.glIsBuffer, GL.glIsTexture, GL.glIsFramebuffer, GL.glIsRenderbuffer, GL.glIsVertexArray, GL.glIsProgram)
    return sum(bool(kind(name)) for kind in kinds for name in range(1, 12_000))


class Monkey:
    def __init__(self, user, seed, files):
        from viewer.ui.commands import dispatch

        self.user, self.rng, self.files = user, random.Random(seed), files
        self.chords = [keys for action in dispatch.ACTIONS.values() for keys in action.keys.split(", ") if keys]
        self.chords += ["Enter", "Esc", "Esc", "Tab"]

    def point(self):
        rng, rects = self.rng, list(self.user.ui.rects.values()) or [Rect(0, 0, 99, 99)]
        rect = rng.choice(rects)
        return rect.x + rng.random() * rect.width, rect.y + rng.random() * rect.height

    def resize(self):
        from viewer.render import gl

        capture = self.user.capture
        capture._target.delete()
        capture.size = self.rng.choices(SIZES, [4, 6, 1, 1, 1, 1, 1])[0]
        capture._target = gl.Framebuffer(capture.size)

    def act(self):
        from viewer.ui.commands import file_flow

        user, rng, roll = self.user, self.rng, self.rng.random()
        if type(user.ui.dialog).__name__ == "_Browser":
            # Left to itself it would wander off through the disk.
            user.type("file name", rng.choice([*self.files, "saved"])) if user.capture.size[
                1
            ] > 500 < user.capture.size[0] else user.press("Esc")
        elif roll < 0.45:
            user.move(self.point())
            user.button(True)
            user.button(False)
            if user.io.want_text_input:
                user.io.add_input_characters_utf8(rng.choice(TYPED))
                user.frames()
                user.press("Enter")
        elif roll < 0.62:
            user.hold(int(rng.choice([0, 0, 0, imgui.Key.mod_ctrl, imgui.Key.mod_shift])))
            user.drag(self.point(), self.point(), which=rng.choice([0, 0, 0, 1]), steps=2)
            user.hold(0)
        elif roll < 0.92:
            user.clipboard = rng.choice([user.clipboard, *PASTED])
            user.press(rng.choice(self.chords))
        elif roll < 0.96:
            user.io.add_mouse_wheel_event(0, rng.choice([-30, -1, 1, 30]))
        elif roll < 0.985:
            self.resize()
        else:
            user.ui.later(lambda: file_flow.dropped(user.ui, [rng.choice(self.files)]))
        user.frames(1, rng.choice([0, 0.02, 3]))
        user.ui.shot = None


@pytest.mark.parametrize("seed", SEEDS)
def test_random_input(user, write, tmp_path, monkeypatch, seed):
    monkeypatch.chdir(tmp_path)
    files = [
        write(samples.TABLE),
        write(samples.BVH, "a.bvh"),
        write(samples.glb(*samples.gltf(np.tile(samples.POSES, (3, 1)), "CUBICSPLINE")), "a.glb"),
        write(samples.PLY, "a.ply"),
        write("0,0,0,1\n0,1,0,0\n", "bare.csv"),
        write(b"\0\1\2" * 9, "junk.bin"),
    ]
    lab, monkey, counts = user.lab, Monkey(user, seed, files), []
    history, start = lab.history, lab.scene
    for act in range(1, ACTS + 1):
        monkey.act()
        pose = lab.pose
        assert np.isfinite([*pose.angles, *pose.axis, pose.angle, lab.playback.time]).all()
        assert np.linalg.norm(pose.quaternion) == pytest.approx(1)
        if lab.own.history is not history:
            # Opening something starts a new history.
            history, start = (lab.own.history, (lab.own.history.past[0][1] if lab.own.history.past else lab.own).scene)
        if act % (ACTS // 3) == 0:
            gc.collect()
            counts.append((live_gl_objects(), len(gc.get_objects())))
    assert counts[-1][0] < counts[0][0] + 120
    assert counts[-1][1] < counts[0][1] + 40_000

    lab.end_detour()
    while lab.history.past:
        lab.undo()
    assert lab.scene == start


def test_undoing_every_random_edit_returns_to_the_start(user):
    monkey = Monkey(user, 5, [])
    monkey.chords = [
        keys
        for keys in monkey.chords
        if keys not in ("Ctrl+N", "Ctrl+1", "Ctrl+2", "Ctrl+3", "Ctrl+4", "Ctrl+5", "Ctrl+6", "F5")
        and keys[-1] not in "OSEPQM"
    ]
    user.click("tab Keys")
    for _ in range(80):
        user.drag(*(user.place("key strip", monkey.rng.random()) for _ in range(2)), steps=1)
        user.press(monkey.rng.choice(monkey.chords), "Esc")
    assert len(user.lab.history.past) > 8
    while user.lab.history.past:
        user.press("Ctrl+Z")
    assert user.lab.scene == Lab().scene
    assert not user.lab.unsaved


def test_nothing_is_left_on_the_gpu_by_resizing_or_changing_models(user, write):
    from tests.ui.test_files import drop

    monkey, path = Monkey(user, 1, []), write(samples.PLY, "a.ply")

    def churn():
        for _ in range(6):
            monkey.resize()
            user.capture.draw()
            drop(user, path)
            user.press("Ctrl+1")
        gc.collect()
        user.frames(2)
        return live_gl_objects()

    assert churn() >= churn()
