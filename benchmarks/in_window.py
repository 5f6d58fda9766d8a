"""Run the real program, act out one scenario in its window, and print what was measured as JSON.

The first argument names the scenario, and the rest go to the program. `old_commits` says why the names of the
scenarios and of their results must not change. Imports are late where they would otherwise count as start-up.
"""

import json
import math
import os
import sys
import threading
import time
from itertools import pairwise

from viewer.app import platform
from viewer.cli import main

WARM_UP_FRAMES = 40
TIMED_FRAMES = 250


def finish(**results):
    """Print the results and end the process at once."""
    print(json.dumps(results), flush=True)
    os._exit(0)


def peak_megabytes():
    """Return this process's highest resident memory so far."""
    from benchmarks import in_memory

    return in_memory.peak_megabytes()


def sorted_intervals(times):
    """Return the intervals between consecutive times, shortest first."""
    return sorted(later - earlier for earlier, later in pairwise(times))


class Scenario:
    """Something to do and measure in the window. `after_frame` is called after each buffer swap."""

    def __init__(self, app):
        self.app = app
        self.frame_times = []
        """When each frame was shown, in seconds."""

    def attach(self):
        """Hook into the window's buffer swap."""
        flip = self.app.window.flip

        def timed_flip():
            flip()
            self.frame_times.append(time.perf_counter())
            self.after_frame()

        self.app.window.flip = timed_flip

    @property
    def frame_count(self):
        return len(self.frame_times)

    def after_frame(self):
        """Act on the window, or finish with the results. By default, do nothing."""


class Start(Scenario):
    """Measures the time from the launch of the process to the first frame."""

    def after_frame(self):
        finish(seconds=time.time() - float(os.environ["STARTED"]))


class Idle(Scenario):
    """Counts the frames that an untouched window draws, and the share of a core that it uses."""

    SETTLING_SECONDS = 2
    TIMED_SECONDS = 5

    def attach(self):
        import pyglet

        def start_measuring(_elapsed):
            frames_before = self.frame_count
            cpu_seconds_before = time.process_time()

            def report(elapsed):
                cpu_seconds = time.process_time() - cpu_seconds_before
                finish(frames=self.frame_count - frames_before, share=cpu_seconds / elapsed)

            pyglet.clock.schedule_once(report, self.TIMED_SECONDS)

        super().attach()
        pyglet.clock.schedule_once(start_measuring, self.SETTLING_SECONDS)


class Play(Scenario):
    """Measures frame times, in seconds, after a warm-up. Subclasses act on the window meanwhile."""

    def after_frame(self):
        self.act()
        if self.frame_count > WARM_UP_FRAMES + TIMED_FRAMES:
            self.report()

    def act(self):
        """Prepare the next frame. By default, do nothing."""

    def report(self):
        """Finish with statistics of the frame times, and the peak memory."""
        intervals = sorted_intervals(self.frame_times[WARM_UP_FRAMES:])
        finish(
            mean=sum(intervals) / len(intervals),
            median=intervals[len(intervals) // 2],
            p95=intervals[len(intervals) * 95 // 100],
            megabytes=peak_megabytes(),
        )


class PlayWhenSettled(Play):
    """Starts counting frames only when background work, such as simplifying a mesh, has ended."""

    def act(self):
        if threading.active_count() > 1:
            self.frame_times.clear()


class Replay(Play):
    """Restarts the exhibit's animation whenever it ends."""

    def act(self):
        from viewer.state.playing import demonstrations

        if not self.app.lab.tween:
            demonstrations.play_exhibit(self.app.lab)


class Scrub(Play):
    """Holds the mouse button down in the middle of the plot, and swings left and right."""

    CONTROL = "plot"
    SWING_PIXELS = 300
    FRAMES_PER_RADIAN = 15
    HOVER_FRAME = 6
    PRESS_FRAME = 8
    LAST_STILL_FRAME = 9

    def grip_fraction(self):
        """Return where to press, as a fraction of the control's width."""
        return 0.5

    def act(self):
        rect = self.app.ui.rects[self.CONTROL]
        if self.frame_count == self.HOVER_FRAME:
            self.grip_x = rect.x + rect.width * self.grip_fraction()
        if self.frame_count >= self.HOVER_FRAME:
            phase = max(self.frame_count - self.LAST_STILL_FRAME, 0) / self.FRAMES_PER_RADIAN
            io = self.app.screen.io
            io.add_mouse_pos_event(self.grip_x + self.SWING_PIXELS * math.sin(phase), rect.bottom - 6)
            io.add_mouse_button_event(0, self.frame_count >= self.PRESS_FRAME)
        self.app.wake()


class DragKey(Scrub):
    """Zooms the timeline in, and drags the first key after its middle left and right."""

    CONTROL = "key strip"
    SWING_PIXELS = 90
    ZOOM_FRAME = 2
    VISIBLE_SECONDS = (90.0, 110.0)

    def grip_fraction(self):
        start, end = self.VISIBLE_SECONDS
        times = self.app.lab.scene.keys.times
        key_time = times[times.searchsorted((start + end) / 2)]
        return (key_time - start) / (end - start)

    def act(self):
        if self.frame_count == self.ZOOM_FRAME:
            self.app.ui.time_range = self.VISIBLE_SECONDS
        super().act()

    def report(self):
        assert self.app.lab.editor.history.undo_steps, "the drag moved no key"
        super().report()


class Edit(Scenario):
    """Measures the longest frame while the method is changed twice and a key is set.

    After each edit it waits until the whole curve has been computed.
    """

    MIN_FRAMES_PER_EDIT = 30

    def __init__(self, app):
        from viewer.state.edits import drives, keyframes, posing

        def turn_ring_and_set_key(lab):
            posing.turn_ring(lab, 0, 0.2)
            keyframes.set_key(lab)

        super().__init__(app)
        self.next_edit_frame = WARM_UP_FRAMES
        self.remaining_edits = [
            lambda lab: drives.set_method(lab, "bezier"),
            lambda lab: drives.set_method(lab, "smooth"),
            turn_ring_and_set_key,
        ]

    def after_frame(self):
        self.app.wake()
        if self.frame_count < self.next_edit_frame or self.app.lab.derived.is_motion_pending:
            return
        if not self.remaining_edits:
            intervals = sorted_intervals(self.frame_times[WARM_UP_FRAMES - 1 :])
            finish(longest=intervals[-1], median=intervals[len(intervals) // 2])
        self.app.ui.queue_edit(self.remaining_edits.pop(0))
        self.next_edit_frame = self.frame_count + self.MIN_FRAMES_PER_EDIT


class RateMethods(Scenario):
    """Measures the peak memory when every method is rated on the open track."""

    START_FRAME = 3

    def after_frame(self):
        if self.frame_count < self.START_FRAME:
            return
        from viewer.motion.analysis import ratings
        from viewer.motion.methods import methods_for

        track = self.app.lab.scene.track
        for method in methods_for(track.keys):
            ratings.rate_keys(track.keys, method, track.order, track.loop, lambda _: None)
        finish(megabytes=peak_megabytes())


SCENARIOS = {
    "start": Start,
    "idle": Idle,
    "play": Play,
    "settled": PlayWhenSettled,
    "replay": Replay,
    "scrub": Scrub,
    "drag": DragKey,
    "edit": Edit,
    "rate": RateMethods,
}


def attach_when_running(scenario_class):
    """Patch the program so that a scenario is attached just before its event loop starts."""
    open_window = platform.open_window

    def open_window_and_patch_app(*arguments, **options):
        window = open_window(*arguments, **options)
        # The program imports this module only once the window is open, and that order is kept.
        from viewer.app.window import App

        run = App.run

        def run_with_scenario(app):
            scenario_class(app).attach()
            run(app)

        App.run = run_with_scenario
        return window

    platform.open_window = open_window_and_patch_app


if __name__ == "__main__":
    attach_when_running(SCENARIOS[sys.argv[1]])
    sys.exit(main(sys.argv[2:]))
