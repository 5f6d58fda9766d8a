"""The units that a file's times may be in, and their spellings."""

UNITS_PER_SECOND = {"s": 1.0, "ms": 1e3, "us": 1e6, "ns": 1e9, "min": 1 / 60, "h": 1 / 3600, "days": 1 / 86_400}
"""How many of each unit make one second."""
FRAMES = "frames"
"""The unit of a column that counts frames or samples. It takes a rate to turn those into seconds."""
_SPELLINGS = {
    "s": "s sec secs second seconds",
    "ms": "ms msec millis millisecond milliseconds timems",
    "us": "us μs usec micros microsecond microseconds timeus",
    "ns": "ns nsec nsecs nanos nanosec nanosecond nanoseconds timens",
    "min": "min minute minutes",
    "h": "h hr hrs hours",
    "days": "days",
    FRAMES: "frame frames counter count packet sample samples index idx seq tick ticks step",
}
UNIT_BY_SPELLING = {word: unit for unit, spellings in _SPELLINGS.items() for word in spellings.split()}
"""The unit that each lower-case word stands for, in a column's name or in an option."""
