"""A virtual screen with a window manager, and the real window on it, driven by xdotool."""

import contextlib
import json
import os
import shutil
import subprocess
import sys
import time
from pathlib import Path

from tests.needs import environment, unavailable

QUIET = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
TIMEOUT_SECONDS = 30
_POLL_SECONDS = 0.02
_FRAMES_AFTER_INPUT = 3
"""The program draws at least this many frames after any input."""
_MAX_FRAMES_TO_SETTLE = 12
"""A window that is still drawing after this many frames is animating, and is not waited for."""
_XDND_VERSION = 5


def wait_until(condition):
    """Call a function until it returns a true value, and return that value. Fail if that takes too long."""
    deadline = time.monotonic() + TIMEOUT_SECONDS
    while True:
        if result := condition():
            return result
        assert time.monotonic() < deadline, "timed out"
        time.sleep(_POLL_SECONDS)


@contextlib.contextmanager
def desktop(density=1):
    """Run a virtual screen of 2000x1200 points, with `density` pixels to a point. Yield the display's name."""
    if missing := [tool for tool in ("Xvfb", "xdotool", "openbox", "xrdb", "xclip") if not shutil.which(tool)]:
        unavailable(f"the window tests need {', '.join(missing)}")
    reader, writer = os.pipe()
    screen = f"{2000 * density}x{1200 * density}x24"
    command = ["Xvfb", "-displayfd", str(writer), "-screen", "0", screen, "-noreset", "-nolisten", "tcp"]
    processes = [subprocess.Popen(command, pass_fds=[writer], **QUIET)]
    try:
        os.close(writer)
        with os.fdopen(reader) as stream:
            display = f":{stream.readline().strip()}"
        env = environment(DISPLAY=display)
        subprocess.run(["xrdb", "-nocpp", "-merge"], input=f"Xft.dpi: {96 * density}\n", text=True, env=env, check=True)
        processes.append(subprocess.Popen(["openbox"], env=env, **QUIET))
        wait_until(lambda: subprocess.run(["xdotool", "get_desktop"], env=env, **QUIET).returncode == 0)
        yield display
    finally:
        for process in reversed(processes):
            process.terminate()
            process.wait()


class Window:
    """The program running in its own process, and a user's mouse and keyboard. Leaving a `with` block kills it.

    Controls are named by their ids in `ui.rects`. Positions are in interface points from the window's top left.
    """

    def __init__(self, display, folder, *arguments):
        self.env = environment(DISPLAY=display, GIMBAL_LAB_CHECK_GL="1")
        self.report_path = Path(folder) / f"state-{time.monotonic_ns()}.json"
        command = [sys.executable, Path(__file__).with_name("watched.py"), self.report_path, *arguments]
        self.process = subprocess.Popen(command, env=self.env, cwd=folder, stderr=subprocess.PIPE, text=True)
        self.wait(lambda state: state["frames"] > 2)
        self.id = self.xdotool("search", "--sync", "--onlyvisible", "--name", "Gimbal Lab").split()[-1]
        self.xdotool("windowactivate", "--sync", self.id)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.process.kill()
        self.process.communicate()

    @property
    def state(self):
        """The program's latest report, which `watched.py` writes. Reading it fails if the program has exited."""
        assert self.process.poll() is None, self.process.stderr.read()
        return json.loads(self.report_path.read_text()) if self.report_path.exists() else {"frames": 0}

    def wait(self, condition):
        """Wait for a state that satisfies `condition`, and return that state."""

        def matching_state():
            state = self.state
            return state if condition(state) else None

        return wait_until(matching_state)

    def xdotool(self, *arguments):
        """Run xdotool and return its output, without waiting for the window to react."""
        return subprocess.check_output(
            ["xdotool", *map(str, arguments)], env=self.env, text=True, timeout=TIMEOUT_SECONDS
        )

    def send_input(self, *arguments):
        """Run an xdotool command, and wait until the window has drawn the result."""
        frames_before = self.state["frames"]

        def has_drawn_result(state):
            new_frames = state["frames"] - frames_before
            if state["idle"]:
                return new_frames >= _FRAMES_AFTER_INPUT
            return new_frames > _MAX_FRAMES_TO_SETTLE

        self.xdotool(*arguments)
        self.wait(has_drawn_result)

    def point_in(self, name, across=0.5, down=0.5):
        """Wait for a control to appear, and return the position at these fractions of its width and height."""
        x, y, width, height = self.wait(lambda state: name in state["rects"])["rects"][name]
        return x + across * width, y + down * height

    def move(self, point):
        """Move the mouse to a position, by way of the next pixel so that it moves even if it is already there."""
        scale = self.state["scale"]
        x, y = (round(coordinate * scale) for coordinate in point)
        self.xdotool("mousemove", "--window", self.id, x - 1, y)
        self.send_input("mousemove", "--window", self.id, x, y)

    def click(self, name, across=0.5):
        self.move(self.point_in(name, across))
        self.send_input("click", 1)

    def drag(self, start, *stops):
        """Press the left button at `start`, move through the stops, and release it."""
        self.move(start)
        self.send_input("mousedown", 1)
        for stop in stops:
            self.move(stop)
        self.send_input("mouseup", 1)

    def press(self, *chords):
        """Press and release each key combination in turn, named as xdotool names them."""
        for chord in chords:
            self.send_input("key", chord)

    def type(self, name, text):
        """Replace the text in a field, and press Return."""
        self.click(name)
        self.press("ctrl+a")
        self.send_input("type", "--", text)
        self.press("Return")

    def exit_status(self):
        """Wait for the program to exit, and return its status."""
        wait_until(lambda: self.process.poll() is not None)
        return self.process.returncode

    def drop(self, paths, mime_type="text/uri-list"):
        """Drop files on the window as a file manager does, by the XDND protocol. Return whether they were accepted."""
        from Xlib import X, display
        from Xlib.protocol import event

        server = display.Display(self.env["DISPLAY"])
        atom = server.intern_atom
        target = server.create_resource_object("window", int(self.id))
        source = server.screen().root.create_window(0, 0, 1, 1, 0, X.CopyFromParent)
        source.set_selection_owner(atom("XdndSelection"), X.CurrentTime)
        for message, words in (
            ("XdndEnter", [_XDND_VERSION << 24, atom(mime_type), 0, 0]),
            ("XdndPosition", [0, 0, 0, 0]),
            ("XdndDrop", [0, 0, 0, 0]),
        ):
            target.send_event(
                event.ClientMessage(window=target, client_type=atom(message), data=(32, [source.id, *words]))
            )
        uri_list = "".join(f"{path.as_uri()}\r\n" for path in paths).encode()
        while True:
            server.flush()
            wait_until(server.pending_events)
            reply = server.next_event()
            if reply.type == X.SelectionRequest:
                reply.requestor.change_property(reply.property, reply.target, 8, uri_list)
                names = ("time", "requestor", "selection", "target", "property")
                reply.requestor.send_event(event.SelectionNotify(**{name: getattr(reply, name) for name in names}))
            elif reply.type == X.ClientMessage and reply.client_type == atom("XdndFinished"):
                server.close()
                _, words = reply.data
                return bool(words[1])
