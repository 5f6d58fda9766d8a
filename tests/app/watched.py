"""Run the real program, and keep a JSON file up to date with its state and the positions of its controls.

The first argument is the file's path, and the rest go to the program. If the environment variable FAIL_WHEN_PLAYING
is set, starting playback raises an exception.
"""

import json
import os
import signal
import sys
from pathlib import Path

import numpy as np

from viewer.app import platform
from viewer.cli import main
from viewer.exhibits.drives import same_stick

REPORT_PATH = Path(sys.argv[1])
POLL_SECONDS = 0.03
MAX_REPORTED_KEYS = 50
YAW_SAMPLES = 21


def current_state(app):
    """Return what the tests can see of the program, as data for JSON."""
    lab = app.lab
    ui = app.ui
    flight = same_stick.current_flight(lab)
    _, angles = lab.motion.evaluate(np.linspace(0, lab.scene.keys.end, YAW_SAMPLES))
    return {
        "frames": app.frames,
        "idle": not app._scheduled,
        "scale": ui.scale,
        "size": app.window.get_framebuffer_size(),
        "rects": ui.rects,
        "points": {" ".join(map(str, point_id)): position for point_id, position in ui.plot_points.items()},
        "yaws": np.degrees(angles[:, 0]).tolist(),
        "dialog": ui.dialog.title if ui.dialog else None,
        "mode": ui.mode.name,
        "message": lab.message.text if lab.message else None,
        "title": lab.editor.document.title,
        "time": lab.playback.time,
        "playing": lab.playback.playing,
        "euler": lab.method.is_euler,
        "degrees": np.degrees(lab.pose.angles).tolist(),
        "wxyz": lab.pose.quaternion.tolist(),
        "times": lab.scene.keys.times[:MAX_REPORTED_KEYS].tolist(),
        "keys": lab.scene.keys.quaternions[:MAX_REPORTED_KEYS].tolist(),
        "flight": [side.poses[-1].tolist() for side in (flight.left, flight.right)],
        "azimuth": lab.view.azimuth,
        "buttons": [bool(down) for down in app.screen.io.mouse_down],
    }


def start_reporting(app):
    """Rewrite the report from now on, whenever the program's state may have changed."""
    import pyglet

    reported_progress = None

    def report_if_changed(_elapsed):
        nonlocal reported_progress
        # Every change of state happens in a frame or schedules one, unless the window is minimised.
        progress = (app.frames, app._scheduled)
        if progress == reported_progress and app._is_visible:
            return
        reported_progress = progress
        # Renaming is atomic, so a test never reads half a report.
        partial_path = REPORT_PATH.with_suffix(".part")
        partial_path.write_text(json.dumps(current_state(app)))
        partial_path.replace(REPORT_PATH)

    pyglet.clock.schedule_interval(report_if_changed, POLL_SECONDS)


def report_when_running():
    """Patch the program so that reporting starts just before its event loop does."""
    open_window = platform.open_window

    def open_window_and_patch_app(*arguments, **options):
        window = open_window(*arguments, **options)
        # The program imports this module only once the window is open, and that order is kept.
        from viewer.app.window import App

        run = App.run

        def run_with_reports(app):
            if os.environ.get("FAIL_WHEN_PLAYING"):
                app.lab.playback.advance = lambda *_: 1 / 0
            start_reporting(app)
            run(app)

        App.run = run_with_reports
        return window

    platform.open_window = open_window_and_patch_app


# A test run that a shell started in the background would pass on an ignored SIGINT.
signal.signal(signal.SIGINT, signal.default_int_handler)
report_when_running()
sys.exit(main(sys.argv[2:]))
