"""The command line. Each command is a module with `configure(parser)` and `run(args)`."""

import errno
import gc
import importlib
import os
import sys
from collections.abc import Sequence
from difflib import get_close_matches

from viewer.cli.parser import Parser
from viewer.cli.wording import for_command_line
from viewer.errors import NO_MEMORY, Crash, GraphicsError, InputError, unknown

COMMANDS = {
    "sample": "print or export a motion's rotations",
    "render": "draw a picture or a clip, with no display",
    "check": "find where a motion nears gimbal lock",
    "fix": "mend a file's tracks, and write it back",
    "compare": "measure one recording against another",
    "convert": "convert one rotation between forms and tools",
    "calc": "work out a quaternion expression",
}
_BAD_INPUT, _CRASHED, _INTERRUPTED, _PIPE_CLOSED = 2, 3, 130, 141


def _run(arguments: list[str]) -> int:
    name = arguments.pop(0) if arguments and arguments[0] in COMMANDS else None
    if name is None:
        first = arguments[0] if arguments else ""
        if get_close_matches(first, COMMANDS, cutoff=0.75) and "." not in first and not os.path.lexists(first):
            raise unknown("command", first, COMMANDS)
        # Starting the window makes many objects and no garbage. It collects again after its first frame.
        gc.disable()
    command = importlib.import_module(f"viewer.cli.{name or 'show'}")
    others = "\n".join(f"  {other:8} {summary}" for other, summary in COMMANDS.items())
    parser = Parser(
        f"gimbal-lab {name or ''}".strip(),
        command.__doc__ or "",
        "" if name else f"commands (gimbal-lab COMMAND --help says more):\n{others}",
    )
    command.configure(parser)
    status: int = command.run(parser.read(arguments))
    sys.stdout.flush()
    return status


def main(arguments: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    try:
        return _run(list(sys.argv[1:] if arguments is None else arguments))
    except (InputError, GraphicsError) as error:
        message = for_command_line(error.notice)
    except Crash as crash:
        print(f"gimbal-lab: {crash}", file=sys.stderr)
        return _CRASHED
    except MemoryError:
        message = NO_MEMORY
    except ImportError as error:
        if "DLL load failed" not in str(error):
            raise
        message = f"{error} Install Microsoft's Visual C++ Redistributable (x64), which a new Windows often lacks."
    except KeyboardInterrupt:
        return _INTERRUPTED
    except OSError as error:
        # Python flushes standard output again on exit, and would report the same fault there.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if isinstance(error, BrokenPipeError) or (sys.platform == "win32" and error.errno == errno.EINVAL):
            return _PIPE_CLOSED
        message = f"{error.strerror or error}."
    print(f"gimbal-lab: {message}", file=sys.stderr)
    return _BAD_INPUT
