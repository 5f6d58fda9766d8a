"""The 3D views side by side, and what each one says."""

import math
from collections.abc import Callable
from typing import NamedTuple

from imgui_bundle import imgui

from viewer.formats import number_text
from viewer.formats.models.mesh import Colour
from viewer.render.camera import MARGINS, Camera, Rect
from viewer.render.picture import Picture
from viewer.render.views import VIEWS
from viewer.state import keying, models
from viewer.ui import actions, overlay, widgets
from viewer.ui.context import Mode, Ui
from viewer.ui.dragging import Dragging
from viewer.ui.theme import GAP, PADDING, ROW, Icon

_TIP = "Try it: drag the green ring or the pitch slider to 90°, then move yaw and roll."

Caption = list[tuple[str, Colour]]


class Offer(NamedTuple):
    name: str
    label: str
    tip: str
    take: Callable[[], object]

    @classmethod
    def of(cls, ui: Ui, action: str, label: str) -> "Offer":
        return cls(action, label, actions.ACTIONS[action].tooltip, lambda: actions.run(ui, action))


def _is_first_look(ui: Ui) -> bool:
    lab = ui.lab
    return ui.mode is Mode.WORKING and lab.document.title == "Demo keys" and not lab.unsaved


def _comparison(ui: Ui) -> Caption:
    lab = ui.lab
    if not (other := lab.compared) or not (gap := lab.largest_gap):
        return []
    apart = (
        f"at most {number_text.angle(gap.distance, lab.preferences.radians)} away, at "
        f"{number_text.fixed(gap.time, 2)} s"
    )
    return [
        (
            f"Ghost, dashed: {other.method.title}, {apart if gap.distance > 1e-7 else 'the same throughout'}.",
            ui.palette.ghost,
        )
    ]


def _offers(ui: Ui) -> tuple[Caption, list[Offer]]:
    """What the model's view has to say about the keys and the file, and its buttons."""
    lab, lines, offers = ui.lab, [], []
    if not lab.euler_drive and len(dropped := lab.dropped_turns):
        others = f" and {len(dropped) - 1} more" * (len(dropped) > 1)
        text = (
            f"The angles turn by more than 180° after key {dropped[0] + 1}{others}, but {lab.method.title} takes "
            "the short way."
        )
        lines.append((text, ui.palette.violet))
        offers.append(
            Offer(
                "keep turns",
                "Keep the turns",
                "Make the method follow the angles there",
                lambda: keying.keep_turns(lab),
            )
        )
    if (source := lab.document.source) and len(source.tracks) > 1:
        offers.append(Offer.of(ui, "tracks", f"{source.track.name}  {Icon.DOWN}"))
    if mesh := models.own_mesh(lab):
        tip = "Turn the file's own model. Skinning is not played"
        offers.append(Offer("own mesh", "Use the file's mesh", tip, lambda: models.open_model(lab, mesh)))
    if not offers and not lab.compared and _is_first_look(ui):
        offers.append(Offer.of(ui, "lock example", "Play an example through lock"))
    return lines, offers


def _model_notes(ui: Ui, rect: Rect) -> tuple[Caption, float]:
    """The caption, and the height of the buttons under it."""
    lines, offers = _offers(ui) if ui.mode is Mode.WORKING else ([], [])
    imgui.set_cursor_screen_pos((rect.x + PADDING, rect.bottom - ROW - 8))
    widths = [widgets.button_width(offer.label) for offer in offers]
    squeeze = min((rect.width - 2 * PADDING - GAP * (len(offers) - 1)) / max(sum(widths), 1), 1)
    for offer, width in zip(offers, widths, strict=True):
        if widgets.button(ui, offer.name, offer.label, offer.tip, offer.name not in actions.ACTIONS, width * squeeze):
            ui.later(offer.take)
        imgui.same_line()
    return _comparison(ui) + lines, (ROW + 6) * bool(offers)


class Panes:
    def __init__(self) -> None:
        self._dragging = Dragging()

    def _pane(self, ui: Ui, name: str, rect: Rect, has_meter: bool) -> tuple[Picture, Camera]:
        lab = ui.lab
        picture = VIEWS[name](lab)
        imgui.push_clip_rect((rect.x, rect.y), (rect.right, rect.bottom), True)
        lines, raised, taken = picture.caption, 0.0, 0.0
        if picture.lamps:
            taken = overlay.lamps(ui, picture.lamps, rect.right - PADDING, rect.y + 10)
        elif has_meter:
            taken = overlay.lock_meter(
                ui,
                rect.right - PADDING,
                rect.y + 10,
                rect.width - 130 - 110 * (name == "moving axes"),
                lab.lock_distance if picture.lock_distance is None else picture.lock_distance,
            )
        elif name == "model" and ui.mode is Mode.WORKING:
            taken = overlay.keyed_chip(ui, rect.right - PADDING, rect.y + 10)
        if name == "model":
            notes, raised = _model_notes(ui, rect)
            lines = lines + notes
        elif name == "rig" and not lines and _is_first_look(ui):
            lines = [(_TIP, ui.palette.text)]
        header = [
            overlay.title(ui, picture.title, rect, taken),
            Rect(rect.right - PADDING - taken, rect.y, taken + PADDING, overlay.HEADER + 4),
        ]
        below = max(overlay.caption(ui, lines, rect._replace(height=rect.height - raised)) + raised, MARGINS[1] + 4)
        margins = MARGINS
        if picture.is_board:
            overlay.board(ui, picture.formulas, rect)
        elif picture.formulas:
            below += overlay.formulas(ui, picture.formulas, rect, rect.bottom - below)
            # In steps, so that the view stays still while the numbers change.
            margins = MARGINS[0], 16 * math.ceil(below / 16)
        camera, above = Camera(lab.view, picture, rect, margins), 4
        overlay.labels(
            ui, picture, camera, Rect(rect.x + 2, rect.y + above, rect.width - 4, rect.height - above - below), header
        )
        imgui.pop_clip_rect()
        # Last, because ImGui gives the mouse to the first item under it.
        self._dragging.handle(ui, name, picture, camera)
        return picture, camera

    def draw(self, ui: Ui, area: Rect) -> list[tuple[Picture, Camera]]:
        names = ui.lab.panes
        metered = (
            "rig"
            if "rig" in names
            else next((name for name in names if name in ("sphere", "model", "platform", "moving axes")), "")
        )
        width = (area.width - 2 * (len(names) - 1)) / len(names)
        rects = [Rect(round(area.x + n * (width + 2)), area.y, round(width), area.height) for n in range(len(names))]
        with widgets.region("views", area):
            return [self._pane(ui, name, rect, name == metered) for name, rect in zip(names, rects, strict=True)]
