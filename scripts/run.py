"""Set up if need be, then start Gimbal Lab with these arguments."""

import sys

import environment

try:
    environment.prepare()
except KeyboardInterrupt:
    sys.exit(130)
# -P keeps a folder named "viewer" in the current directory from being imported in the program's place.
environment.become("-P", "-m", "viewer", *sys.argv[1:])
