"""The rows of the table of results."""

from typing import NamedTuple


class Row(NamedTuple):
    """One result, as the text of its cells, and whether it meets its target."""

    work: str
    measured: str
    compared_with: str
    target: str
    is_met: bool

    def to_markdown(self):
        """Return the row as a line of a Markdown table."""
        verdict = "yes" if self.is_met else "NO"
        return f"| {self.work} | {self.measured} | {self.compared_with} | {self.target} | {verdict} |"


def format_ms(seconds):
    """Return a duration as text in milliseconds, with one decimal if it is below 100 ms."""
    decimals = 1 if seconds < 0.1 else 0
    return f"{1000 * seconds:,.{decimals}f} ms"


def ratio_row(work, our_seconds, peer_name, peer_seconds, *, max_ratio):
    """Return a row whose target is that our time is at most `max_ratio` times the peer's."""
    ratio = our_seconds / peer_seconds
    return Row(
        work,
        measured=f"{format_ms(our_seconds)} ({ratio:.2f}×)",
        compared_with=f"{peer_name}: {format_ms(peer_seconds)}",
        target=f"≤ {max_ratio:g}×",
        is_met=ratio <= max_ratio,
    )
