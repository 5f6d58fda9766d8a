"""Upper bounds on input, checked before anything is allocated for it."""

from dataclasses import dataclass

from viewer.errors import InputError

_MAX_PRINTED_COUNT = 1e18


@dataclass(frozen=True)
class Limit:
    """The largest number of something that the program accepts."""

    maximum: int
    description: str
    """What is counted, as a plural that completes "Too many ...". The manual lists the same words."""

    def check(self, count: float) -> None:
        """Raise `InputError` if `count` is over the limit or is NaN."""
        if count <= self.maximum:
            return
        if count < _MAX_PRINTED_COUNT:
            raise InputError(
                "over-limit",
                "Too many {what}: {count:,.0f}, and the limit is {limit:,}.",
                what=self.description,
                count=count,
                limit=self.maximum,
            )
        raise InputError(
            "far-over-limit",
            "Too many {what}: far more than the limit of {limit:,}.",
            what=self.description,
            limit=self.maximum,
        )


FILE_BYTES = Limit(1 << 30, "bytes in one file")
BAG_BYTES = Limit(1 << 37, "bytes in a ROS bag, of which only the topics with orientations are read")
TEXT_BYTES = Limit(1 << 20, "bytes in a lesson or settings file")
RESULTS_BYTES = Limit(1 << 23, "bytes in a results file")
ROWS = Limit(10_000_000, "keys")
COPIED_KEYS = Limit(10_000, "keys to copy at once")
LESSON_STEP_KEYS = Limit(500, "keys to save in one lesson step")
COLUMNS = Limit(20_000, "columns")
NODES = Limit(20_000, "nodes in a hierarchy")
CELLS = Limit(50_000_000, "cells in a sheet")
TRIANGLES = Limit(5_000_000, "triangles")
NESTING = Limit(200, "levels of nesting")
EXPRESSION_LENGTH = Limit(2_000, "characters in an expression")
PICTURE_SIDE = Limit(8_192, "pixels along one side of a picture")
FRAMES = Limit(36_000, "frames in a clip")
SAMPLES = Limit(10_000_000, "samples")
TURNS = Limit(1_000, "whole turns between two keys")
SECONDS = Limit(10**12, "seconds")
