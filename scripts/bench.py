"""Set up if need be, then run the benchmarks. Name some groups to run only those."""

import os
import sys

import environment

environment.prepare("bench")
os.chdir(environment.ROOT)
environment.become("-m", "benchmarks", *sys.argv[1:])
