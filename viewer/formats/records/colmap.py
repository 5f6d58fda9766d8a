"""COLMAP's images.txt, where a line of points follows each pose."""

import re

from viewer.formats.table import numbers
from viewer.formats.table.sheet import Sheet
from viewer.notices import counted
from viewer.progress import Progress
from viewer.rotation.conventions import TOOLS

_HEADER = re.compile(r"^#\s*(IMAGE_ID,.*\bQW\b.*\bNAME)\s*$", re.M)


def matches(head: str) -> bool:
    return bool(_HEADER.search(head))


def sheets(text: str, progress: Progress) -> list[Sheet]:
    names, sheet, others = re.split(r",\s*", _HEADER.findall(text)[0]), Sheet(source=("COLMAP", TOOLS["camera"])), 0
    lines, after_pose = text.split("\n"), False
    for number, line in enumerate(lines, 1):
        progress(number / len(lines) / 2)
        cells = [] if line.startswith("#") else line.split(None, len(names) - 1)
        # A file that was stripped of its points has one pose after another, each ending in a file's name.
        is_pose = (
            len(cells) == len(names)
            and cells[0].isdigit()
            and not (after_pose and numbers.is_number(cells[-1].split()[0]))
        )
        if after_pose := is_pose:
            sheet.add(dict(zip(names, cells, strict=True)), number)
        else:
            others += bool(cells)
    sheet.notices += [f"Passed over {counted(others, 'line')} of 2D points, or cut short."] * bool(others)
    sheet.notices.append(
        "COLMAP's rotations take the world to the camera, so the camera's attitude is their opposite (--invert reads "
        "that)."
    )
    return [sheet]
