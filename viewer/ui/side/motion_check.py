"""Where the motion nears lock, which order would not, and what is odd about its keys."""

from dataclasses import dataclass

from imgui_bundle import imgui

from viewer.arrays import Floats
from viewer.motion import findings
from viewer.motion.findings import Flaw, Ranked
from viewer.notation import number_text
from viewer.notices import counted
from viewer.progress import Progress
from viewer.rotation.gimbal import Margin
from viewer.state.edits import drives
from viewer.state.playing import transport
from viewer.state.work.background import Background
from viewer.ui.commands import dispatch
from viewer.ui.context import Ui
from viewer.ui.kit import theme, widgets
from viewer.ui.side import moments


@dataclass(frozen=True)
class _Report:
    ranking: list[Ranked]
    flaws: dict[Flaw, Floats]


def _ranking(ui: Ui, ranking: list[Ranked]) -> None:
    lab, best = ui.lab, ranking[0].order
    with widgets.enabled(best != lab.scene.order):
        label = "This order is the best" if best == lab.scene.order else f"Switch to {best.title}"
        if widgets.button(
            ui,
            "best order",
            label,
            "Use the order that stays furthest from lock. Every key keeps its pose",
            best != lab.scene.order,
            widgets.room(),
        ):
            ui.do(drives.set_order, best)
    if lab.euler_drive:
        widgets.note(ui, "An Euler method takes a new path between the keys in a new order.")
    with widgets.font(size=theme.SMALL):
        if imgui.begin_table("orders", 2):
            for half in (ranking[:6], ranking[6:]):
                imgui.table_next_column()
                for entry in half:
                    order, distance = entry.order, entry.closest.distance
                    tip = (
                        f"Switch to {order.title}, which is nearest to lock at "
                        f"{number_text.short(entry.closest.time, 3)} s"
                    )
                    margin, colour = (
                        number_text.angle(distance, lab.preferences.radians),
                        ui.palette.margin(Margin.at(distance), ui.palette.text),
                    )
                    label = (
                        f"{order.kind[:2]}. {'-'.join(order.letters)}"
                        if not order.intrinsic
                        else "-".join(order.letters)
                    )
                    if widgets.row(
                        ui, f"rank {order.letters}", label, order == lab.scene.order, tip, margin, colour, 16
                    ):
                        ui.do(drives.set_order, order)
            imgui.end_table()


class MotionCheck:
    def __init__(self) -> None:
        self._report: Background[_Report] = Background()

    def draw(self, ui: Ui) -> None:
        lab = ui.lab
        motion, track = lab.motion, lab.scene.track
        if not len(motion.keys) or lab.is_sketched:
            widgets.note(ui, "Checking the motion…" if lab.is_sketched else "There are no keys to check yet.")
            return

        def work(_: Progress) -> _Report:
            return _Report(findings.ranked_orders(motion), track.flaws)

        self._report.update((motion,), work, may_start=not imgui.is_mouse_down(0))
        ui.busy |= not self._report.is_current
        if (report := self._report.value) is None:
            widgets.note(ui, "Checking the motion…")
            return
        if closest := next((entry.closest for entry in report.ranking if entry.order == motion.order), None):
            widgets.heading(ui, "Closest to lock")
            text = (
                f"{number_text.angle(closest.distance, lab.preferences.radians, 2)} at "
                f"{number_text.short(closest.time, 3)} s"
            )
            if widgets.button(
                ui, "closest", text, "Go there. It is searched for between the keys too", width=widgets.room()
            ):
                ui.do(transport.pause_at, closest.time)
        if self._report.is_current and len(spans := motion.near_lock):
            widgets.note(ui, "Within 20°, shaded on the timeline:")
            moments.draw(
                ui,
                "near lock",
                spans.mean(axis=1),
                lambda n: (f"{spans[n, 0]:.2f} s to {spans[n, 1]:.2f} s", "Go there"),
            )
        widgets.heading(ui, "Each sequence's margin, on moving axes")
        _ranking(ui, report.ranking)
        for flaw, times in report.flaws.items():
            if len(times):
                widgets.heading(ui, counted(len(times), flaw.title))
                widgets.note(ui, flaw.explanation)
                moments.draw(ui, flaw.title, times)
                if flaw is Flaw.EULER_FLIP:
                    dispatch.button(ui, "euler filter", width=widgets.room())
        if not any(map(len, report.flaws.values())):
            widgets.heading(ui, "The keys are clean")
            widgets.note(ui, "No sign flips, Euler flips, half-turn steps, spikes, jumps, gaps or non-unit keys.")
