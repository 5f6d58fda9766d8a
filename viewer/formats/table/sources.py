"""Programs whose tables can be told by their headings or their names, and so are known to have certain axes."""

import re

from viewer.formats.table.plan import Plan
from viewer.rotation.conventions import TOOLS, Convention

_BY_HEADINGS = (
    (
        r"\bq\[0\].*(quat_reset_counter|delta_q_reset|rollspeed)|timestamp_sample.*\bq\[0\]|^timestamp q\[0\]",
        "PX4",
        "aerospace",
    ),
    (r"\bdesroll\b.*\bdespitch\b|\btime[um]s\b.*\broll\b", "ArduPilot", "aerospace"),
    (r"header\W(stamp|frame_id)|\bfield\.|child_frame_id|^%time|^__time|orientation_covariance", "ROS", "ros"),
)
_BY_NAME = (r"px4|vehicle_attitude", "PX4", "aerospace"), (r"ardu(pilot|copter|plane)", "ArduPilot", "aerospace")


def of(plan: Plan, file_name: str) -> tuple[str, Convention] | None:
    if plan.readings[0].is_kitti:
        return "KITTI's layout", TOOLS["camera"]
    for text, table, evidence in (
        (" ".join(plan.names)[:20_000], _BY_HEADINGS, "headings"),
        (file_name, _BY_NAME, "name"),
    ):
        for pattern, source, tool in table:
            if re.search(pattern, text, re.I):
                return f"{source} by the file's {evidence}", TOOLS[tool]
    return None
