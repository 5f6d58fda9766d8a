"""Set up if need be, then start Gimbal Lab with these arguments."""

import sys

import environment

environment.prepare()
# -P keeps a folder named "viewer" in the current directory from being imported in the program's place.
environment.become("-P", "-m", "viewer", *sys.argv[1:])
