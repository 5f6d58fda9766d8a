"""The frame loop. It draws only while something is changing, and otherwise sleeps until the next event."""

import contextlib
import gc
import sys
import time
from pathlib import Path

import pyglet
from imgui_bundle import imgui
from pyglet.event import EVENT_HANDLED
from pyglet.window import Window

from viewer.app import crash, platform, systems
from viewer.app.full_screen import FullScreen
from viewer.app.input import Input
from viewer.app.recorder import Recorder
from viewer.app.screen import Screen
from viewer.errors import Crash, InputError
from viewer.exhibits import showing
from viewer.formats import settings
from viewer.formats.contract import UnclearTable
from viewer.render import gl
from viewer.render.opengl import GL
from viewer.state.files.autosave import Autosave
from viewer.state.files.watching import Watcher
from viewer.state.lab import Lab
from viewer.ui.commands import file_flow
from viewer.ui.context import Mode

_SETTLING = 3
"""Frames after the last change: ImGui measures new content in one frame and places it in the next."""
_TOOLTIP_WAIT = 0.5
_HOUSEKEEPING = 0.5
_LONGEST_STEP = 1.0
_THREADS_TURN = 1e-4
"""A frame lets go of the interpreter at each of its hundreds of GL calls, and must not wait long to have it back."""


class App:
    def __init__(self, window: Window, lab: Lab, max_fps: float, home: Path, presenting: bool = False) -> None:
        self.window, self.lab, self.home = window, lab, home
        self.screen = Screen(lab, Mode.PRESENTING if presenting else Mode.WORKING)
        self.ui = self.screen.ui
        self._recorder = Recorder()
        self.autosave = Autosave(home)
        self._watcher = Watcher()
        self.frames = 0
        self._input = Input(window, self.screen, self._on_input)
        self._interval = 1 / max_fps if max_fps else 1e-6
        self._is_software = self.ui.compositor.is_gradual = gl.is_software()
        self._owed, self._scheduled, self._visible = 0, False, True
        self._last_frame, self._was_moving = time.perf_counter(), False
        self._saved_preferences = lab.preferences
        self._full_screen = FullScreen(window)
        self._dragging = False
        self._unshown: tuple[int, int] | None = None
        self._fault: BaseException | None = None
        lab.motions.may_defer = True
        window.push_handlers(self._input)
        window.push_handlers(self)

    def wake(self) -> None:
        self._owed = _SETTLING
        if not self._scheduled and self._visible:
            self._scheduled = True
            pyglet.clock.schedule_once(self._frame, max(self._last_frame + self._interval - time.perf_counter(), 1e-6))

    def _on_input(self) -> None:
        self.wake()
        pyglet.clock.unschedule(self._show_tooltip)
        pyglet.clock.schedule_once(self._show_tooltip, _TOOLTIP_WAIT)

    def _show_tooltip(self, _: float) -> None:
        if imgui.is_mouse_pos_valid():
            self.wake()

    def _frame(self, _: float) -> None:
        # On macOS, and on Windows while resizing, frames run inside a system callback that would swallow a fault.
        try:
            self._draw()
        except Exception as error:
            self._fault = error
            pyglet.app.exit()

    def _wants_multisampling(self) -> bool:
        """Multisampling more than doubles a software renderer's frame, so there it waits for rest."""
        self._dragging = any(self.screen.io.mouse_down) and (self._dragging or self.ui.busy)
        is_busy = self.frames == 0 or self._dragging or self.lab.is_settling or showing.is_moving(self.lab)
        return not (self._is_software and is_busy)

    def _show(self) -> None:
        """The frame that was painted last, unless the window has changed its size since."""
        size, self._unshown = self._unshown, None
        if size == self.window.get_framebuffer_size():
            self.window.flip()

    def _draw(self) -> None:
        window, ui, now = self.window, self.ui, time.perf_counter()
        elapsed, self._last_frame = now - self._last_frame, now
        if self._full_screen.is_on != (ui.mode is Mode.PRESENTING):
            self._full_screen.toggle()
            # The window may be made anew, and the release of the key that asked for it goes to the old one.
            self._input.release_everything()
            self._unshown = None
        size, was_settling = window.get_framebuffer_size(), self.lab.motions.is_settling
        if min(size) > 0:
            window.switch_to()
            self._recorder.update(ui)
            self._input.feed()
            played = min(elapsed, _LONGEST_STEP) if self._was_moving else 0.0
            with self.autosave.waiting():
                composition = self.screen.compose(size, density=window.scale, since_last=elapsed, played=played)
                self._show()
                self.screen.paint(composition, 0, size, self._wants_multisampling())
            self._unshown = size
            if self._is_software and self.frames and showing.is_moving(self.lab) and not ui.busy:
                # The renderer's threads fill in this frame while the next is worked out.
                GL.glFlush()
            else:
                self._show()
            self._input.show_cursor()
            self.frames += 1
            if self.frames == 1:
                gc.freeze()
                gc.enable()
        self._was_moving = showing.is_moving(self.lab)
        title = f"{self.lab.document.title}{' *' * (self.lab.unsaved and not self.lab.detour)} - Gimbal Lab"
        if window.caption != (title := title.encode(errors="replace").decode()):
            window.set_caption(title)

        self._owed -= 1
        has_settled = was_settling and not self.lab.motions.is_settling
        if self._was_moving or ui.busy or has_settled or self._input.needs_frames:
            self._owed = _SETTLING
        self._scheduled = (self._owed > 0 or ui.compositor.is_unfinished) and self._visible
        if ui.quit:
            self._wind_up()
            pyglet.app.exit()
        elif self._scheduled:
            pyglet.clock.schedule_once(self._frame, self._interval)

    def _save_preferences(self) -> None:
        if self.lab.preferences != self._saved_preferences:
            self._saved_preferences = self.lab.preferences
            # A read-only home is a normal thing in a classroom: the preferences then last until quitting.
            with contextlib.suppress(InputError):
                settings.save(self.home, self.lab.preferences)

    def _housekeeping(self, _: float) -> None:
        lab, message = self.lab, self.lab.message
        if not any(self.screen.io.mouse_down):
            if not lab.motions.is_settling:
                self.autosave.update(lab.own)
            if self.ui.dialog is None:
                self._watcher.check(lab)
        self._save_preferences()
        if lab.job or lab.motions.is_settling or lab.message is not message:
            self.wake()

    def on_resize(self, *_: float) -> None:
        self.wake()

    on_expose = on_scale = on_resize

    def on_hide(self) -> None:
        self._visible = False

    def on_show(self) -> None:
        self._visible, self._was_moving = True, False
        self.wake()

    def on_close(self) -> bool:
        self.ui.later(lambda: file_flow.ask_to_quit(self.ui))
        self.on_show()
        return EVENT_HANDLED

    def on_file_drop(self, _x: int, _y: int, paths: list[str]) -> None:
        self.ui.later(lambda: file_flow.dropped(self.ui, [Path(name) for name in paths]))
        self.wake()

    def ask_how_to_read(self, unclear: UnclearTable) -> None:
        file_flow.ask_how_to_read(self.ui, unclear)

    def _wind_up(self) -> None:
        """An export that is under way is finished first."""
        for job in self.lab.jobs:
            job.wait()
        self._recorder.stop()
        self._save_preferences()
        self.autosave.discard()
        pyglet.clock.unschedule(self._housekeeping)

    def _interrupt(self, *_: object) -> None:
        self.autosave.flush(self.lab.own)
        self._fault = KeyboardInterrupt()
        pyglet.app.exit()

    def run(self) -> None:
        if self.ui.dialog is None and (slot := self.autosave.abandoned()):
            file_flow.offer_recovery(self.ui, self.autosave, slot)
        pyglet.clock.schedule_interval(self._housekeeping, _HOUSEKEEPING)
        self.wake()
        sys.setswitchinterval(_THREADS_TURN)
        systems.take_back_signals(self._interrupt)
        try:
            platform.run_event_loop(self.window)
            if self._fault:
                raise self._fault
        except KeyboardInterrupt:
            self.autosave.flush(self.lab.own)
            raise
        except Exception as error:
            own = self.lab.own
            work = self.autosave.flush(own)
            raise Crash(crash.message(error, crash.write_log(error, self.home), work, own.unsaved)) from error
        finally:
            self._recorder.stop()
            self._save_preferences()
        self.screen.close()
        self.window.close()
