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


def until(condition, seconds=30):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, "timed out"
        time.sleep(0.02)
    return result


@contextlib.contextmanager
def desktop(density=1):
    """Yields the display's name."""
    if missing := [tool for tool in ("Xvfb", "xdotool", "openbox", "xrdb", "xclip") if not shutil.which(tool)]:
        unavailable(f"the window tests need {', '.join(missing)}")
    reader, writer = os.pipe()
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    screen = f"{2000 * density}x{1200 * density}x24"
    command = ["Xvfb", "-displayfd", str(writer), "-screen", "0", screen, "-noreset", "-nolisten", "tcp"]
    processes = [subprocess.Popen(command, pass_fds=[writer], **quiet)]
    try:
        os.close(writer)
        with os.fdopen(reader) as stream:
            display = f":{stream.readline().strip()}"
        env = environment(DISPLAY=display)
        subprocess.run(["xrdb", "-nocpp", "-merge"], input=f"Xft.dpi: {96 * density}\n", text=True, env=env, check=True)
        processes.append(subprocess.Popen(["openbox"], env=env, **quiet))
        until(lambda: subprocess.run(["xdotool", "get_desktop"], env=env, **quiet).returncode == 0)
        yield display
    finally:
        for process in reversed(processes):
            process.terminate()
            process.wait()


class Window:
    def __init__(self, display, folder, *arguments):
        self.env = environment(DISPLAY=display, GIMBAL_LAB_CHECK_GL="1")
        self.report = Path(folder) / f"state-{time.monotonic_ns()}.json"
        command = [sys.executable, Path(__file__).with_name("watched.py"), self.report, *arguments]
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
        assert self.process.poll() is None, self.process.stderr.read()
        return json.loads(self.report.read_text()) if self.report.exists() else {"frames": 0}

    def wait(self, condition):
        return until(lambda: condition(state := self.state) and state)

    def xdotool(self, *arguments):
        return subprocess.check_output(["xdotool", *map(str, arguments)], env=self.env, text=True, timeout=30)

    def act(self, *arguments):
        """Send input, and wait until the window has drawn the result."""
        before = self.state["frames"]
        self.xdotool(*arguments)
        self.wait(lambda state: state["frames"] >= before + 3 and (state["idle"] or state["frames"] > before + 12))

    def place(self, name, across=0.5, down=0.5):
        x, y, width, height = self.wait(lambda state: name in state["rects"])["rects"][name]
        return x + across * width, y + down * height

    def move(self, point):
        x, y = (round(part * self.state["scale"]) for part in point)
        self.xdotool("mousemove", "--window", self.id, x - 1, y)
        self.act("mousemove", "--window", self.id, x, y)

    def click(self, name, across=0.5):
        self.move(self.place(name, across))
        self.act("click", 1)

    def drag(self, start, *stops):
        self.move(start)
        self.act("mousedown", 1)
        for stop in stops:
            self.move(stop)
        self.act("mouseup", 1)

    def key(self, *chords):
        for chord in chords:
            self.act("key", chord)

    def type(self, name, text):
        self.click(name)
        self.key("ctrl+a")
        self.act("type", "--", text)
        self.key("Return")

    def exit_status(self):
        until(lambda: self.process.poll() is not None)
        return self.process.returncode

    def drop(self, paths, kind="text/uri-list"):
        """Play the part of a file manager in the XDND protocol. Returns whether the window accepted."""
        from Xlib import X, display
        from Xlib.protocol import event

        server = display.Display(self.env["DISPLAY"])
        atom, target = server.intern_atom, server.create_resource_object("window", int(self.id))
        source = server.screen().root.create_window(0, 0, 1, 1, 0, X.CopyFromParent)
        source.set_selection_owner(atom("XdndSelection"), X.CurrentTime)
        for name, words in (("Enter", [5 << 24, atom(kind), 0, 0]), ("Position", [0] * 4), ("Drop", [0] * 4)):
            target.send_event(
                event.ClientMessage(window=target, client_type=atom(f"Xdnd{name}"), data=(32, [source.id, *words]))
            )
        while True:
            server.flush()
            until(server.pending_events)
            got = server.next_event()
            if got.type == X.SelectionRequest:
                got.requestor.change_property(
                    got.property, got.target, 8, "".join(f"{path.as_uri()}\r\n" for path in paths).encode()
                )
                fields = {name: getattr(got, name) for name in ("time", "requestor", "selection", "target", "property")}
                got.requestor.send_event(event.SelectionNotify(**fields))
            elif got.type == X.ClientMessage and got.client_type == atom("XdndFinished"):
                server.close()
                return bool(got.data[1][1])
