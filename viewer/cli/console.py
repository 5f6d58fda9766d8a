"""What the commands write to standard error: notices and progress bars."""

import contextlib
import sys
from collections.abc import Iterable, Iterator

from viewer.cli.wording import for_command_line
from viewer.notices import Notice
from viewer.progress import Progress, ignore_progress

_PROGRESS_BAR_DELAY_SECONDS = 1


def print_notice(notice: Notice | str) -> None:
    """Print a notice to standard error, followed by the flags that change it."""
    print(for_command_line(notice), file=sys.stderr)


def print_notices(notices: Iterable[Notice | str]) -> None:
    """Print each notice to standard error, on a line of its own."""
    for notice in notices:
        print_notice(notice)


def distinct_texts(notices: Iterable[Notice | str]) -> list[str]:
    """Return the notices as command-line text, in order, leaving out any text that repeats an earlier one."""
    return list(dict.fromkeys(for_command_line(notice) for notice in notices))


@contextlib.contextmanager
def progress_bar(title: str) -> Iterator[Progress]:
    """Yield a callback that drives a progress bar. The bar shows only on a terminal, once the work has taken 1 s."""
    if not sys.stderr.isatty():
        yield ignore_progress
        return
    from tqdm import tqdm

    bar_format = "{l_bar}{bar}| {remaining}"
    with tqdm(total=100, desc=title, delay=_PROGRESS_BAR_DELAY_SECONDS, leave=False, bar_format=bar_format) as bar:
        yield lambda fraction: bar.update(int(100 * fraction) - bar.n)
