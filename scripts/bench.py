"""Set up the virtual environment if necessary, then run the benchmarks. Name groups to run only those groups."""

import os
import sys

import environment

environment.prepare("bench")
os.chdir(environment.ROOT)
environment.become("-m", "benchmarks", *sys.argv[1:])
