"""The frame loop. It draws only while something is changing, and otherwise sleeps until the next event."""

import contextlib
import gc
import sys
import time
from functools import partial
from pathlib import Path

import pyglet
from imgui_bundle import imgui
from pyglet.event import EVENT_HANDLED
from pyglet.window import Window

from viewer.app import crash, os_workarounds, platform
from viewer.app.export_runner import ExportRunner
from viewer.app.full_screen import FullScreen
from viewer.app.input import InputQueue
from viewer.app.screen import Screen
from viewer.errors import Crash, InputError
from viewer.exhibits import runtime
from viewer.formats import settings
from viewer.formats.contract import UnclearTable
from viewer.render import gl_objects
from viewer.render.gl_bindings import GL
from viewer.state.files.autosave import Autosave
from viewer.state.files.watching import Watcher
from viewer.state.lab import Lab
from viewer.ui.commands import file_flow
from viewer.ui.context import Mode

_FRAMES_AFTER_CHANGE = 3
"""ImGui measures new content in one frame and places it in the next, so a change needs several frames."""
_TOOLTIP_DELAY_SECONDS = 0.5
_HOUSEKEEPING_INTERVAL_SECONDS = 0.5
_MIN_DELAY_SECONDS = 1e-6
_MAX_ADVANCE_SECONDS = 1.0
"""The most that playback moves on in one frame, however long the frame took."""
_GIL_SWITCH_SECONDS = 1e-4
"""A frame releases the GIL at each of its hundreds of GL calls, and must not wait long to get it back."""
_WINDOW_FRAMEBUFFER = 0


class App:
    """The running program: it handles a pyglet window's events, and schedules and draws its frames."""

    def __init__(self, window: Window, lab: Lab, max_fps: float, home: Path, presenting: bool = False) -> None:
        """Attach to a window. A `max_fps` of 0 means no limit. `home` is the folder for settings and autosaves."""
        self.window = window
        self.lab = lab
        self.home = home
        self.screen = Screen(lab, Mode.PRESENTING if presenting else Mode.WORKING)
        self.ui = self.screen.ui
        self.autosave = Autosave(home)
        self.frames = 0
        """How many frames have been drawn."""

        self._export_runner = ExportRunner()
        self._watcher = Watcher(partial(file_flow.ask_about_reload, self.ui))
        self._input = InputQueue(window, self.screen, self._on_input)
        self._full_screen = FullScreen(window)
        self._saved_preferences = lab.preferences
        self._is_software_renderer = gl_objects.is_software_renderer()
        self.ui.compositor.staggers_multisampling = self._is_software_renderer

        self._frame_interval = 1 / max_fps if max_fps else _MIN_DELAY_SECONDS
        self._last_frame_time = time.perf_counter()
        self._frames_to_draw = 0
        self._scheduled = False
        """Whether another frame is scheduled."""
        self._is_visible = True
        self._was_moving = False
        self._is_dragging = False
        self._back_buffer_size: tuple[int, int] | None = None
        """The size of a frame that has been painted but not yet shown, or None if there is no such frame."""
        self._fatal_error: BaseException | None = None

        lab.cache.motions.allow_previews()
        window.push_handlers(self._input)
        window.push_handlers(self)

    def wake(self) -> None:
        """Have the next few frames drawn, starting as soon as the frame rate limit allows."""
        self._frames_to_draw = _FRAMES_AFTER_CHANGE
        if not self._scheduled and self._is_visible:
            self._scheduled = True
            delay = self._last_frame_time + self._frame_interval - time.perf_counter()
            pyglet.clock.schedule_once(self._on_frame_due, max(delay, _MIN_DELAY_SECONDS))

    def _on_input(self) -> None:
        """Request a redraw for an input event, and restart the tooltip timer."""
        self.wake()
        pyglet.clock.unschedule(self._on_tooltip_due)
        pyglet.clock.schedule_once(self._on_tooltip_due, _TOOLTIP_DELAY_SECONDS)

    def _on_tooltip_due(self, _elapsed: float) -> None:
        """Request a redraw if the mouse is resting in the window, so that a tooltip can appear."""
        if imgui.is_mouse_pos_valid():
            self.wake()

    def _on_frame_due(self, _elapsed: float) -> None:
        """Run one frame. If it raises an exception, keep that for `run` to report and stop the event loop."""
        # On macOS, and on Windows while resizing, frames run inside a system callback that would swallow an exception.
        try:
            self._run_frame()
        except Exception as error:
            self._fatal_error = error
            pyglet.app.exit()

    def _run_frame(self) -> None:
        """Draw one frame and update the window's title, and then quit, schedule another frame or go idle."""
        now = time.perf_counter()
        elapsed_seconds = now - self._last_frame_time
        self._last_frame_time = now
        self._sync_full_screen()

        was_computing_motion = self.lab.cache.motions.is_computing
        size = self.window.get_framebuffer_size()
        if min(size) > 0:
            self._draw(size, elapsed_seconds)
        self._was_moving = runtime.is_moving(self.lab)
        self._update_title()

        self._frames_to_draw -= 1
        has_new_motion = was_computing_motion and not self.lab.cache.motions.is_computing
        if self._was_moving or self.ui.needs_redraw or has_new_motion or self._input.needs_frames:
            self._frames_to_draw = _FRAMES_AFTER_CHANGE
        needs_frame = self._frames_to_draw > 0 or self.ui.compositor.has_pending_views
        self._scheduled = needs_frame and self._is_visible
        if self.ui.should_quit:
            self._prepare_to_quit()
            pyglet.app.exit()
        elif self._scheduled:
            pyglet.clock.schedule_once(self._on_frame_due, self._frame_interval)

    def _sync_full_screen(self) -> None:
        """Enter or leave full screen if presenting has just started or stopped."""
        is_presenting = self.ui.mode is Mode.PRESENTING
        if self._full_screen.is_on != is_presenting:
            self._full_screen.toggle()
            # The window may be recreated, and then the release of the key that asked for this goes to the old one.
            self._input.release_everything()
            self._back_buffer_size = None

    def _draw(self, size: tuple[int, int], elapsed_seconds: float) -> None:
        """Feed input to the user interface, run it for one frame, and paint the result into the window."""
        self.window.switch_to()
        self._export_runner.update(self.ui)
        self._input.feed_imgui()
        advance_seconds = min(elapsed_seconds, _MAX_ADVANCE_SECONDS) if self._was_moving else 0.0
        with self.autosave.paused():
            composition = self.screen.compose(
                size, density=self.window.scale, elapsed_seconds=elapsed_seconds, advance_seconds=advance_seconds
            )
            self._show_back_buffer()
            self._update_is_dragging()
            self.screen.paint(composition, _WINDOW_FRAMEBUFFER, size, multisample=self._wants_multisampling())
        self._back_buffer_size = size
        if self._is_software_renderer and self.frames > 0 and runtime.is_moving(self.lab) and not self.ui.needs_redraw:
            # The renderer's threads fill in this frame while the next is composed, and only then is it shown.
            GL.glFlush()
        else:
            self._show_back_buffer()
        self._input.update_cursor()
        self.frames += 1
        if self.frames == 1:
            # Garbage collection is off during start-up, and need never scan the objects that start-up made.
            gc.freeze()
            gc.enable()

    def _update_is_dragging(self) -> None:
        """Track whether the user is dragging: from when a press makes the interface busy until the buttons are up."""
        if not any(self.screen.io.mouse_down):
            self._is_dragging = False
        elif self.ui.needs_redraw:
            self._is_dragging = True

    def _wants_multisampling(self) -> bool:
        """Return whether to multisample this frame: always on a GPU, but on a software renderer only at rest.

        There, multisampling more than doubles the time of a frame.
        """
        if not self._is_software_renderer:
            return True
        is_changing = (
            self.frames == 0 or self._is_dragging or self.lab.derived.is_motion_pending or runtime.is_moving(self.lab)
        )
        return not is_changing

    def _show_back_buffer(self) -> None:
        """Swap buffers if a painted frame is waiting to be shown. It is dropped if the window has been resized."""
        painted_size = self._back_buffer_size
        self._back_buffer_size = None
        if painted_size == self.window.get_framebuffer_size():
            self.window.flip()

    def _update_title(self) -> None:
        """Put the document's name in the title bar, with a star if the user's own work has unsaved changes."""
        star = " *" if self.lab.editor.has_unsaved_work and not self.lab.suspension else ""
        # A file name may hold bytes that are not valid Unicode.
        title = f"{self.lab.editor.document.title}{star} - Gimbal Lab".encode(errors="replace").decode()
        if self.window.caption != title:
            self.window.set_caption(title)

    def _save_preferences(self) -> None:
        """Write the preferences to the settings file if they have changed, ignoring a failure."""
        if self.lab.preferences != self._saved_preferences:
            self._saved_preferences = self.lab.preferences
            # A read-only home is a normal thing in a classroom: the preferences then last until quitting.
            with contextlib.suppress(InputError):
                settings.save(self.home, self.lab.preferences)

    def _do_housekeeping(self, _elapsed: float) -> None:
        """Do the periodic chores: autosave, check open files for changes, save preferences, and redraw for jobs."""
        lab = self.lab
        previous_message = lab.message
        if not any(self.screen.io.mouse_down):
            if not lab.cache.motions.is_computing:
                self.autosave.update(lab)
            if self.ui.dialog is None:
                self._watcher.check(lab)
        self._save_preferences()
        if lab.job or lab.cache.motions.is_computing or lab.message is not previous_message:
            self.wake()

    def on_resize(self, *_: float) -> None:
        """Request a redraw when the window is resized, uncovered, or moved to a monitor of another density."""
        self.wake()

    on_expose = on_scale = on_resize

    def on_hide(self) -> None:
        """Stop drawing while the window is minimised."""
        self._is_visible = False

    def on_show(self) -> None:
        """Resume drawing when the window is restored. Playback does not skip the time for which it was hidden."""
        self._is_visible = True
        self._was_moving = False
        self.wake()

    def on_close(self) -> bool:
        """Handle the window's close button by starting the Quit command, which asks about unsaved work."""
        self.ui.queue_action(lambda: file_flow.ask_to_quit(self.ui))
        self.on_show()
        return EVENT_HANDLED

    def on_file_drop(self, _x: int, _y: int, paths: list[str]) -> None:
        """Open the files that were dropped on the window, in the next frame."""
        self.ui.queue_action(lambda: file_flow.open_dropped_files(self.ui, [Path(name) for name in paths]))
        self.wake()

    def ask_how_to_read(self, unclear: UnclearTable) -> None:
        """Open the dialog that asks the user how to read a table whose columns are ambiguous."""
        file_flow.ask_how_to_read(self.ui, unclear)

    def _prepare_to_quit(self) -> None:
        """Wait for background jobs, cancel any picture export, save the preferences and delete the autosave."""
        for job in self.lab.jobs:
            job.wait()
        self._export_runner.cancel()
        self._save_preferences()
        self.autosave.discard()
        pyglet.clock.unschedule(self._do_housekeeping)

    def _on_interrupt_signal(self, *_: object) -> None:
        """Autosave the user's work and stop the event loop, so that `run` raises `KeyboardInterrupt`."""
        self.autosave.flush(self.lab)
        self._fatal_error = KeyboardInterrupt()
        pyglet.app.exit()

    def run(self) -> None:
        """Offer to recover any abandoned autosave, run until the user quits, and close the window.

        Unsaved work is autosaved before Ctrl+C or a bug ends the program. A bug is logged and raised as `Crash`.
        """
        abandoned = self.autosave.find_abandoned() if self.ui.dialog is None else None
        if abandoned:
            file_flow.offer_recovery(self.ui, self.autosave, abandoned)
        pyglet.clock.schedule_interval(self._do_housekeeping, _HOUSEKEEPING_INTERVAL_SECONDS)
        self.wake()
        sys.setswitchinterval(_GIL_SWITCH_SECONDS)
        os_workarounds.restore_mac_signal_handlers(self._on_interrupt_signal)
        try:
            platform.run_event_loop(self.window)
            if self._fatal_error:
                raise self._fatal_error
        except KeyboardInterrupt:
            self.autosave.flush(self.lab)
            raise
        except Exception as error:
            autosave_path = self.autosave.flush(self.lab)
            log_path = crash.write_log(error, self.home)
            has_unsaved_work = self.lab.users_work.editor.has_unsaved_work
            raise Crash(crash.message(error, log_path, autosave_path, has_unsaved_work)) from error
        finally:
            self._export_runner.cancel()
            self._save_preferences()
        self.screen.close()
        self.window.close()
