"""Make every picture in the docs from the running program."""

import subprocess

import environment

RENDER_OPTIONS_BY_FILE = {
    "opening.gif": "docs/examples/swerve.json --drive both --size 900x520 --fps 12.5",
    "lock.png": "--lesson gimbal-lock --step 3 --size 700x520",
    "lesson.png": "--lesson gimbal-lock --step 2 --window --size 1024x576",
    "apollo.png": "--lesson apollo --step 5 --at 4.6 --size 900x520",
    "curves.png": "docs/examples/climb.csv --method fcurve --at 1.5 --window --size 1024x640",
    "body.png": "docs/examples/reach.bvh --track RightShoulder --at 0.63 --window --size 1024x640",
    "log.png": "docs/examples/flight.csv --at 14.5 --window --size 1024x640",
    "compare.png": "--method bezier --compare euler --at 1.45 --views model,sphere --size 900x520",
}

environment.prepare()
for name, options in RENDER_OPTIONS_BY_FILE.items():
    command = [environment.PYTHON, "-m", "viewer", "render", *options.split(), "-o", f"docs/pictures/{name}"]
    subprocess.run(command, cwd=environment.ROOT, check=True)
