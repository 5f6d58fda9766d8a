"""Installs the Debian packages that the picture and window tests need. Outside CI, it asks before using sudo."""

import os
import shlex
import shutil
import subprocess
import sys

DEBIAN_PACKAGES = "xvfb xauth xdotool xclip x11-xserver-utils openbox libgl1 libgl1-mesa-dri libegl1 libglu1-mesa"


def _is_installed(package):
    status = subprocess.run(["dpkg-query", "-W", "-f=${Status}\n", package], capture_output=True, text=True)
    return "install ok installed" in status.stdout


def _user_agrees():
    """Ask on the terminal whether to run the commands just printed. With no terminal, the answer is no."""
    if not sys.stdin.isatty():
        return False
    try:
        return input("Run these now? [y/N] ").strip().lower() in ("y", "yes")
    except EOFError:
        return False


def install_missing():
    """Install whichever packages are missing. On a system other than Debian or Ubuntu, do nothing."""
    if not shutil.which("dpkg-query"):
        return
    missing = [package for package in DEBIAN_PACKAGES.split() if not _is_installed(package)]
    is_ci = bool(os.environ.get("CI"))
    # Only the handout's tests need a browser. It is large, so outside CI they are skipped without one.
    if is_ci and not (shutil.which("chromium") or shutil.which("chromium-browser")):
        missing.append("chromium")
    if not missing:
        return

    is_root = os.geteuid() == 0
    apt = ["env", "DEBIAN_FRONTEND=noninteractive", "apt-get", "-qq"]
    if not is_root:
        # In CI nobody can type a password, and -n makes sudo fail instead of waiting for one.
        apt = ["sudo", "-n", *apt] if is_ci else ["sudo", *apt]
    update = [*apt, "update"]
    install = [*apt, "install", "-y", "--no-install-recommends", *missing]

    print("The picture and window tests need these packages:", file=sys.stderr)
    print(f"  {shlex.join(update)}\n  {shlex.join(install)}", file=sys.stderr)
    can_install = is_root or shutil.which("sudo")
    if can_install and (is_root or is_ci or _user_agrees()):
        subprocess.call(update)
        if subprocess.call(install) == 0:
            return
    print("The packages were not installed, so the tests that need them cannot run.", file=sys.stderr)
