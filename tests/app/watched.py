"""Runs the real program, and keeps a file up to date with its state and where its controls are."""

import json
import os
import signal
import sys
from pathlib import Path

import numpy as np

from viewer.app import platform
from viewer.cli import main
from viewer.exhibits.drives import same_stick

REPORT = Path(sys.argv[1])
open_window = platform.open_window


def report(app):
    lab, ui = app.lab, app.ui
    flight = same_stick.current_flight(lab)
    state = {
        "frames": app.frames,
        "idle": not app._scheduled,
        "scale": ui.scale,
        "size": app.window.get_framebuffer_size(),
        "rects": ui.rects,
        "points": {" ".join(map(str, name)): place for name, place in ui.plot_points.items()},
        "yaws": np.degrees(lab.motion.evaluate(np.linspace(0, lab.scene.keys.end, 21))[1][:, 0]).tolist(),
        "dialog": ui.dialog and ui.dialog.title,
        "mode": ui.mode.name,
        "message": lab.message and lab.message.text,
        "title": lab.editor.document.title,
        "time": lab.playback.time,
        "playing": lab.playback.playing,
        "euler": lab.method.is_euler,
        "degrees": np.degrees(lab.pose.angles).tolist(),
        "wxyz": lab.pose.quaternion.tolist(),
        "times": lab.scene.keys.times[:50].tolist(),
        "keys": lab.scene.keys.quaternions[:50].tolist(),
        "flight": [side.poses[-1].tolist() for side in (flight.left, flight.right)],
        "azimuth": lab.view.azimuth,
        "buttons": [bool(down) for down in app.screen.io.mouse_down],
    }
    REPORT.with_suffix(".part").write_text(json.dumps(state))
    REPORT.with_suffix(".part").replace(REPORT)


def open_and_watch(*arguments, **options):
    window = open_window(*arguments, **options)
    import pyglet

    from viewer.app.window import App

    run = App.run

    def run_watched(app):
        if os.environ.get("FAIL_WHEN_PLAYING"):
            app.lab.playback.advance = lambda *_: 1 / 0
        pyglet.clock.schedule_interval(lambda _: report(app), 0.03)
        run(app)

    App.run = run_watched
    return window


# A test run that a shell started in the background would pass on an ignored SIGINT.
signal.signal(signal.SIGINT, signal.default_int_handler)
platform.open_window = open_and_watch
sys.exit(main(sys.argv[2:]))
