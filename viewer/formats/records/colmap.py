"""COLMAP's images.txt, in which a line of 2D points follows each camera pose."""

import re

from viewer.formats.records.line_progress import PARSING_SHARE
from viewer.formats.table import numbers
from viewer.formats.table.sheet import Sheet
from viewer.formats.table.sources import Source
from viewer.notices import Hint, Notice, Option
from viewer.progress import Progress
from viewer.rotation.conventions import TOOLS

_HEADER = re.compile(r"^#\s*(IMAGE_ID,.*\bQW\b.*\bNAME)\s*$", re.M)


def matches(head: str) -> bool:
    """Return whether the start of a file has the comment in which COLMAP names its columns."""
    return bool(_HEADER.search(head))


def _is_pose_line(cells: list[str], width: int, follows_pose: bool) -> bool:
    """Return whether a line, split into at most `width` cells, is a camera pose and not a list of points.

    A file that was stripped of its points has one pose after another. Each then ends in a file name, not a number.
    """
    if len(cells) != width or not cells[0].isdigit():
        return False
    return not (follows_pose and numbers.is_number(cells[-1].split()[0]))


def read_sheets(text: str, progress: Progress) -> list[Sheet]:
    """Collect the camera poses into one sheet, and skip the points."""
    names = re.split(r",\s*", _HEADER.findall(text)[0])
    sheet = Sheet(source=Source("COLMAP", TOOLS["camera"]))
    lines = text.split("\n")
    skipped_count = 0
    is_pose = False
    for number, line in enumerate(lines, 1):
        # The lines are few and very long, so each reports progress.
        progress(PARSING_SHARE * number / len(lines))
        cells = [] if line.startswith("#") else line.split(None, len(names) - 1)
        is_pose = _is_pose_line(cells, len(names), follows_pose=is_pose)
        if is_pose:
            sheet.add_row(dict(zip(names, cells, strict=True)), number)
        elif cells:
            skipped_count += 1
    if skipped_count:
        sheet.notices.append(
            Notice(
                "skipped-colmap-points",
                "Skipped {count:counted line} that held 2D points or an incomplete pose.",
                count=skipped_count,
            )
        )
    sheet.notices.append(
        Notice(
            "colmap-world-to-camera",
            "COLMAP's rotations go from the world to the camera, so the camera's attitude is their inverse.",
            hint=Hint.to("read the camera's attitude", Option.INVERT),
        )
    )
    return [sheet]
