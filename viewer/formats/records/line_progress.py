"""Going through a file's lines while reporting progress."""

from collections.abc import Iterator

from viewer.progress import Progress

PARSING_SHARE = 0.5
"""The part of the progress bar that collecting the records fills. Reading them as a table comes after that."""
REPORT_INTERVAL = 2000
"""Progress is reported once in this many lines or records."""


def numbered_lines(lines: list[str], progress: Progress, first_number: int = 1) -> Iterator[tuple[int, str]]:
    """Yield each line after its number, counting from `first_number`, and report progress now and then."""
    last_number = first_number + len(lines) - 1
    for number, line in enumerate(lines, first_number):
        if number % REPORT_INTERVAL == 0:
            progress(PARSING_SHARE * number / last_number)
        yield number, line
