"""Runs the real program, acts out one script in its window, and prints what it measured."""

import json
import math
import os
import sys
import threading
import time
from itertools import pairwise

from viewer.app import platform
from viewer.cli import main

WARM_UP, FRAMES, IDLE_SECONDS = 40, 250, 5
state = {"step": 0}
script, open_window = sys.argv[1], platform.open_window


def finish(**results):
    print(json.dumps(results), flush=True)
    os._exit(0)


def peak_megabytes():
    from benchmarks.in_memory import peak

    return peak()


def drag(app, frame):
    """Hold the button down, and swing to and fro: along the plot, or with a key."""
    io, rects = app.screen.io, app.ui.rects
    rect = rects["plot" if script == "scrub" else "key strip"]
    if script == "drag" and frame == 2:
        app.ui.time_range = (90.0, 110.0)
    if frame == 6:
        times = app.lab.scene.keys.times
        app.grip = rect.x + rect.width * (0.5 if script == "scrub" else (times[times.searchsorted(100)] - 90) / 20)
    if frame >= 6:
        swing = (300 if script == "scrub" else 90) * math.sin(max(frame - 9, 0) / 15)
        io.add_mouse_pos_event(app.grip + swing, rect.bottom - 6)
        io.add_mouse_button_event(0, frame > 7)
    app.wake()


def edit(app, stamps):
    """Change the method, then a key, each time waiting until the whole curve has caught up."""
    from viewer.state.edits import drives, keyframes, posing

    app.wake()
    if len(stamps) < WARM_UP or app.lab.derived.is_motion_pending or len(stamps) < state.get("until", 0):
        return
    steps = (
        lambda lab: drives.set_method(lab, "bezier"),
        lambda lab: drives.set_method(lab, "smooth"),
        lambda lab: (posing.turn_ring(lab, 0, 0.2), keyframes.set_key(lab)),
    )
    if state["step"] == len(steps):
        gaps = sorted(b - a for a, b in pairwise(stamps[WARM_UP - 1 :]))
        finish(longest=gaps[-1], median=gaps[len(gaps) // 2])
    app.ui.queue_edit(steps[state["step"]])
    state.update(step=state["step"] + 1, until=len(stamps) + 30)


def rate(app):
    from viewer.motion.analysis import ratings
    from viewer.motion.methods import methods_for

    track = app.lab.scene.track
    for method in methods_for(track.keys):
        ratings.rate_keys(track.keys, method, track.order, track.loop, lambda _: None)
    finish(megabytes=peak_megabytes())


def watch(app):
    import pyglet

    from viewer.state.playing import demonstrations

    flip, stamps = app.window.flip, []

    def timed_flip():
        flip()
        stamps.append(time.perf_counter())
        if script == "start":
            finish(seconds=time.time() - float(os.environ["STARTED"]))
        if script == "edit":
            edit(app, stamps)
        if script == "rate" and len(stamps) > 2:
            rate(app)
        if script == "settled" and threading.active_count() > 1:
            stamps.clear()
        if script == "replay" and not app.lab.tween:
            demonstrations.play_exhibit(app.lab)
        if script in ("scrub", "drag"):
            drag(app, len(stamps))
        if len(stamps) > WARM_UP + FRAMES and script != "edit":
            assert script != "drag" or app.lab.editor.history.undo_steps, "the drag moved no key"
            gaps = sorted(b - a for a, b in pairwise(stamps[WARM_UP:]))
            finish(
                mean=sum(gaps) / len(gaps),
                median=gaps[len(gaps) // 2],
                p95=gaps[len(gaps) * 95 // 100],
                megabytes=peak_megabytes(),
            )

    def begin_idle(_):
        frames, used = len(stamps), time.process_time()
        pyglet.clock.schedule_once(
            lambda waited: finish(frames=len(stamps) - frames, share=(time.process_time() - used) / waited),
            IDLE_SECONDS,
        )

    app.window.flip = timed_flip
    if script == "idle":
        pyglet.clock.schedule_once(begin_idle, 2)


def open_and_watch(*arguments, **options):
    window = open_window(*arguments, **options)
    from viewer.app.window import App

    run = App.run
    App.run = lambda app: (watch(app), run(app))
    return window


platform.open_window = open_and_watch
sys.exit(main(sys.argv[2:]))
