"""Recognising the program that wrote a table from its column names or its file name, which settles its axes."""

import re
from dataclasses import dataclass

from viewer.formats.table.plan import Plan
from viewer.notices import Notice
from viewer.rotation.conventions import TOOLS, Convention

_HEADER_PATTERNS = {
    "PX4": r"\bq\[0\].*(quat_reset_counter|delta_q_reset|rollspeed)|timestamp_sample.*\bq\[0\]|^timestamp q\[0\]",
    "ArduPilot": r"\bdesroll\b.*\bdespitch\b|\btime[um]s\b.*\broll\b",
    "ROS": r"header\W(stamp|frame_id)|\bfield\.|child_frame_id|^%time|^__time|orientation_covariance",
}
_FILE_NAME_PATTERNS = {"PX4": r"px4|vehicle_attitude", "ArduPilot": r"ardu(pilot|copter|plane)"}
_CONVENTION_BY_PROGRAM = {"PX4": TOOLS["aerospace"], "ArduPilot": TOOLS["aerospace"], "ROS": TOOLS["ros"]}
_MAX_HEADER_CHARACTERS = 20_000


@dataclass(frozen=True)
class Source:
    """The program or format that a file was recognised as coming from, and the convention that it uses."""

    name: Notice | str
    """Completes the sentence "Recognised ...". It is a notice if it also says what the evidence was."""
    convention: Convention


def detect_source(plan: Plan, file_name: str) -> Source | None:
    """Return the source that a table's layout, column names or file name show, in that order of trust, or None."""
    if plan.readings[0].is_kitti:
        return Source("KITTI's layout", TOOLS["camera"])
    header_text = " ".join(plan.names)[:_MAX_HEADER_CHARACTERS]
    for program, pattern in _HEADER_PATTERNS.items():
        if re.search(pattern, header_text, re.I):
            name = Notice("source-from-header", "{program} by the file's column names", program=program)
            return Source(name, _CONVENTION_BY_PROGRAM[program])
    for program, pattern in _FILE_NAME_PATTERNS.items():
        if re.search(pattern, file_name, re.I):
            name = Notice("source-from-file-name", "{program} by the file's name", program=program)
            return Source(name, _CONVENTION_BY_PROGRAM[program])
    return None
