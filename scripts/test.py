"""Set up the environment if needed, check lint, format, types and layers, and run the tests on every core.

--quick leaves out the tests that are marked slow. All other arguments go to pytest.
"""

import subprocess
import sys

import environment
import system_packages


def pytest_arguments(arguments):
    """Return pytest's arguments for this script's own. The user's come last, so that `-n 0` runs one process."""
    passed_on = [argument for argument in arguments if argument != "--quick"]
    selection = ["-m", "not slow"] if "--quick" in arguments else []
    return ["-q", "-n", "auto", "--dist", "worksteal", *selection, *passed_on]


def main():
    system_packages.install_missing()
    environment.prepare("test")
    checks = [
        ["ruff", "check"],
        ["ruff", "format", "--check"],
        ["mypy"],
        ["lint-imports"],
        ["pytest", *pytest_arguments(sys.argv[1:])],
    ]
    failed = []
    for tool, *arguments in checks:
        print("==", tool, *arguments, flush=True)
        if subprocess.call([str(environment.TOOLS / tool), *arguments], cwd=environment.ROOT):
            failed.append(tool)
    sys.exit(f"Failed: {', '.join(failed)}" if failed else 0)


if __name__ == "__main__":
    main()
