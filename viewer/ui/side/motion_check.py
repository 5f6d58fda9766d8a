"""The Lock tab's Motion page: where the motion nears gimbal lock, which order would avoid it, and the keys' flaws."""

from imgui_bundle import imgui

from viewer.arrays import Floats
from viewer.motion.analysis import order_ranking
from viewer.motion.analysis.flaw_detection import Flaw
from viewer.motion.analysis.lock_search import Approach
from viewer.motion.analysis.order_ranking import RankedOrder
from viewer.notation import number_text
from viewer.notices import counted
from viewer.rotation.euler import Order
from viewer.rotation.gimbal import LockMargin
from viewer.state.edits import drives
from viewer.state.playing import transport
from viewer.state.work.background import BackgroundMemo
from viewer.ui.commands import dispatch
from viewer.ui.context import Ui
from viewer.ui.kit import theme, widgets
from viewer.ui.side import time_list
from viewer.ui.side.flaws import FlawFinder, FlawReport, draw_flaw_list

_ORDERS_PER_COLUMN = 6
_ORDER_ROW_HEIGHT = 16


def _draw_closest_approach(ui: Ui, closest: Approach) -> None:
    """Draw a button that shows how close the motion comes to lock, and that goes to that time."""
    widgets.heading(ui, "Closest to lock")
    margin = number_text.angle(closest.distance, ui.lab.preferences.radians, decimals=2)
    label = f"{margin} at {number_text.short(closest.time, 3)} s"
    tip = "Go to the time when the motion is closest to gimbal lock, which may be between keys"
    if widgets.button(ui, "closest", label, tip, width=widgets.available_width()):
        ui.queue_edit(transport.pause_at, closest.time)


def _draw_near_lock_intervals(ui: Ui, intervals: Floats) -> None:
    """Draw the list of the (start, end) times between which the motion is near lock. A click goes to the middle."""

    def describe_row(row: int) -> tuple[str, str]:
        start, end = intervals[row]
        return f"{start:.2f} s to {end:.2f} s", "Go to the middle of this interval"

    widgets.note(ui, "Times within 20° of lock (shaded on the timeline):")
    time_list.draw(ui, "near lock", intervals.mean(axis=1), describe_row)


def _draw_best_order_button(ui: Ui, best_order: Order) -> None:
    """Draw the button that switches to the best order. It is disabled if that order is already in use."""
    can_switch = best_order != ui.lab.scene.order
    label = f"Switch to {best_order.title}" if can_switch else "This order is the best"
    tip = "Use the Euler order that stays furthest from gimbal lock. Every key keeps its pose"
    with widgets.enabled_if(can_switch):
        if widgets.button(ui, "best order", label, tip, on=can_switch, width=widgets.available_width()):
            ui.queue_edit(drives.set_order, best_order)


def _draw_order_row(ui: Ui, entry: RankedOrder) -> None:
    """Draw one Euler order with its margin from lock. A click switches to that order."""
    order, closest = entry.order, entry.closest_approach
    label = "-".join(order.letters)
    if not order.intrinsic:
        label = f"ex. {label}"
    tip = f"Switch to {order.title}. That order comes closest to lock at {number_text.short(closest.time, 3)} s"
    margin = number_text.angle(closest.distance, ui.lab.preferences.radians)
    colour = ui.palette.lock_warning_colour(LockMargin.from_distance(closest.distance), ui.palette.text)
    is_in_use = order == ui.lab.scene.order
    if widgets.list_row(ui, f"rank {order.letters}", label, is_in_use, tip, margin, colour, height=_ORDER_ROW_HEIGHT):
        ui.queue_edit(drives.set_order, order)


def _draw_ranking(ui: Ui, ranking: list[RankedOrder]) -> None:
    """Draw the twelve axis sequences in two columns, best first, under a button that switches to the best."""
    widgets.heading(ui, "Distance from lock, by intrinsic order")
    _draw_best_order_button(ui, ranking[0].order)
    if ui.lab.method.is_euler:
        widgets.note(ui, "With an Euler method, changing the order changes the path between the keys.")
    with widgets.font(size=theme.SMALL_FONT_SIZE):
        if imgui.begin_table("orders", 2):
            for column in (ranking[:_ORDERS_PER_COLUMN], ranking[_ORDERS_PER_COLUMN:]):
                imgui.table_next_column()
                for entry in column:
                    _draw_order_row(ui, entry)
            imgui.end_table()


def _draw_flaws_by_kind(ui: Ui, report: FlawReport) -> None:
    """Draw a heading, an explanation and a list for each kind of flaw that was found, or say that there are none."""
    kinds = [flaw for flaw, times in report.times.items() if len(times)]
    if not kinds:
        widgets.heading(ui, "The keys have no flaws")
        widgets.note(ui, "No sign flips, Euler flips, half-turn steps, spikes, jumps, gaps or non-unit keys.")
    for flaw in kinds:
        widgets.heading(ui, counted(len(report.times[flaw]), flaw.title))
        widgets.note(ui, flaw.explanation)
        draw_flaw_list(ui, flaw.title, report, [flaw])
        if flaw is Flaw.EULER_FLIP:
            dispatch.button(ui, "euler filter", width=widgets.available_width())


class MotionCheck:
    """The page that reports the motion's margin from lock in every order, and the flaws of its keys."""

    def __init__(self, flaw_finder: FlawFinder) -> None:
        self._flaw_finder = flaw_finder
        self._ranking: BackgroundMemo[list[RankedOrder]] = BackgroundMemo()

    def draw(self, ui: Ui) -> None:
        """Draw the page. The checks run in the background, and the last results stay on screen meanwhile."""
        motion = ui.lab.motion
        if ui.lab.derived.is_preview:
            widgets.note(ui, "Checking the motion…")
            return
        if len(motion.keys) == 0:
            widgets.note(ui, "There are no keys to check yet.")
            return

        flaw_report = self._flaw_finder.update(ui)
        self._ranking.update(
            (motion,), lambda _: order_ranking.ranked_orders(motion), may_start=not imgui.is_mouse_down(0)
        )
        ui.needs_redraw |= not self._ranking.is_current
        ranking = self._ranking.value
        if ranking is None or flaw_report is None:
            widgets.note(ui, "Checking the motion…")
            return

        for entry in ranking:
            if entry.order == motion.order:
                _draw_closest_approach(ui, entry.closest_approach)
        # Until the ranking has sampled this motion, `near_lock_intervals` would do so on this thread.
        if self._ranking.is_current and len(motion.near_lock_intervals):
            _draw_near_lock_intervals(ui, motion.near_lock_intervals)
        _draw_ranking(ui, ranking)
        _draw_flaws_by_kind(ui, flaw_report)
