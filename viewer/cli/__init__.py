"""The command line. Each command is a module with `configure(parser)` and `run(args)`, which returns an exit status.

A command module's docstring is also the description that its --help prints.
"""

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
from viewer.formats import files

COMMANDS = {
    "sample": "print or export a motion's rotations",
    "render": "draw a picture or a video clip, without a display",
    "check": "find where a motion nears gimbal lock",
    "fix": "repair a file's tracks and write them to a new file",
    "compare": "measure the error between two recordings",
    "convert": "convert one rotation between forms and tools",
    "calc": "evaluate a quaternion expression",
    "results": "read a class's results files as one table",
}
_WINDOW_MODULE = "show"
_MIN_TYPO_SIMILARITY = 0.75

_EXIT_BAD_INPUT = 2
_EXIT_CRASHED = 3
_EXIT_INTERRUPTED = 130
_EXIT_PIPE_CLOSED = 141


def _is_mistyped_command(word: str) -> bool:
    """Return whether a first argument resembles a command's name and does not look like a file's."""
    if not get_close_matches(word, COMMANDS, cutoff=_MIN_TYPO_SIMILARITY):
        return False
    return "." not in word and not os.path.lexists(word)


def _command_listing() -> str:
    """Return the list of commands that ends the program's own --help."""
    lines = [f"  {name:8} {summary}" for name, summary in COMMANDS.items()]
    return "\n".join(["commands (for details, run gimbal-lab COMMAND --help):", *lines])


def _run_command(module_name: str, program: str, arguments: list[str], help_epilog: str = "") -> int:
    """Import a command's module, parse its arguments, run it, and return its exit status."""
    command = importlib.import_module(f"viewer.cli.{module_name}")
    parser = Parser(program, description=command.__doc__ or "", epilog=help_epilog)
    command.configure(parser)
    status: int = command.run(parser.parse(arguments))
    sys.stdout.flush()
    return status


def _dispatch(arguments: list[str]) -> int:
    """Run the command that the first argument names, or else open the window. Return the exit status."""
    first = arguments[0] if arguments else ""
    if first in COMMANDS:
        with files.protecting_inputs():
            return _run_command(first, f"gimbal-lab {first}", arguments[1:])
    if _is_mistyped_command(first):
        raise unknown("command", first, COMMANDS)
    # Starting the window makes many objects and no garbage. The window enables collection after its first frame.
    gc.disable()
    return _run_command(_WINDOW_MODULE, "gimbal-lab", arguments, help_epilog=_command_listing())


def _is_closed_pipe(error: OSError) -> bool:
    """Return whether the error means that the program reading our output has stopped. Windows reports it as EINVAL."""
    return isinstance(error, BrokenPipeError) or (sys.platform == "win32" and error.errno == errno.EINVAL)


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the program with these arguments, or else the process's own, and return its exit status.

    An error that the user can correct is printed as one message, without a traceback.
    """
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    try:
        return _dispatch(list(sys.argv[1:] if arguments is None else arguments))
    except (InputError, GraphicsError) as error:
        message = for_command_line(error.notice)
    except Crash as crash:
        print(f"gimbal-lab: {crash}", file=sys.stderr)
        return _EXIT_CRASHED
    except MemoryError:
        message = NO_MEMORY
    except ImportError as error:
        if "DLL load failed" not in str(error):
            raise
        message = f"{error} Install Microsoft's Visual C++ Redistributable (x64), which a new Windows often lacks."
    except KeyboardInterrupt:
        return _EXIT_INTERRUPTED
    except OSError as error:
        # Python flushes standard output again on exit, and would report the same error there.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if _is_closed_pipe(error):
            return _EXIT_PIPE_CLOSED
        message = f"{error.strerror or error}."
    print(f"gimbal-lab: {message}", file=sys.stderr)
    return _EXIT_BAD_INPUT
