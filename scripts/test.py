"""Set up if need be, then check lint, format, types and layers, and run the tests. Arguments go to pytest."""

import os
import shutil
import subprocess
import sys

import environment

DEBIAN_PACKAGES = "xvfb xauth xdotool xclip x11-xserver-utils openbox libgl1 libgl1-mesa-dri libegl1 libglu1-mesa"


def _is_installed(package):
    status = subprocess.run(["dpkg-query", "-W", "-f=${Status}\n", package], capture_output=True, text=True)
    return "install ok installed" in status.stdout


def install_debian_packages():
    if not shutil.which("dpkg-query"):
        return
    missing = [package for package in DEBIAN_PACKAGES.split() if not _is_installed(package)]
    if not missing:
        return
    prefix = [] if os.geteuid() == 0 else ["sudo", "-n"]
    if not prefix or (shutil.which("sudo") and subprocess.run([*prefix, "true"], capture_output=True).returncode == 0):
        apt = [*prefix, "env", "DEBIAN_FRONTEND=noninteractive", "apt-get", "-qq"]
        subprocess.call([*apt, "update"])
        if subprocess.call([*apt, "install", "-y", "--no-install-recommends", *missing]) == 0:
            return
    print(f"The picture and window tests need: sudo apt-get install {' '.join(missing)}", file=sys.stderr)


def main():
    install_debian_packages()
    environment.prepare("test")
    checks = [
        ["ruff", "check"],
        ["ruff", "format", "--check"],
        ["mypy"],
        ["lint-imports"],
        ["pytest", "-q", *sys.argv[1:]],
    ]
    failed = []
    for tool, *arguments in checks:
        print("==", tool, *arguments, flush=True)
        if subprocess.call([str(environment.TOOLS / tool), *arguments], cwd=environment.ROOT):
            failed.append(tool)
    sys.exit(f"Failed: {', '.join(failed)}" if failed else 0)


main()
