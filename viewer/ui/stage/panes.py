"""The 3D views side by side, and what each one says."""

import math
from collections.abc import Callable
from typing import NamedTuple

from imgui_bundle import imgui

from viewer.exhibits import showing
from viewer.lessons import running
from viewer.notation import number_text
from viewer.render.camera import MARGINS, Camera, Rect
from viewer.render.picture import Picture
from viewer.scene.mesh import Colour
from viewer.state.edits import curves, joints, keying
from viewer.ui.commands import dispatch
from viewer.ui.context import Mode, Ui
from viewer.ui.kit import widgets
from viewer.ui.kit.theme import GAP, PADDING, ROW, Icon
from viewer.ui.stage import overlay
from viewer.ui.stage.dragging import Dragging
from viewer.ui.stage.labels import Labels

_TIP = "Drag a ring to turn it. With the green one at 90°, yaw and roll do the same thing."
_FLOOR = 26.0
"""This much at the foot of a view is only floor, which a caption may lie on."""

Caption = list[tuple[str, Colour]]


class Offer(NamedTuple):
    name: str
    label: str
    tip: str
    take: Callable[[], object]

    @classmethod
    def of(cls, ui: Ui, action: str, label: str) -> "Offer":
        return cls(action, label, dispatch.ACTIONS[action].tooltip, lambda: dispatch.run(ui, action))


def _is_first_look(ui: Ui) -> bool:
    lab = ui.lab
    return ui.mode is Mode.WORKING and lab.document.title == "Demo keys" and not lab.unsaved


def _comparison(ui: Ui) -> Caption:
    lab = ui.lab
    if rival := lab.scene.rival:
        return [(f"Ghost, dashed: {rival.name[:60]}.", ui.palette.ghost)]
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
    if not (lab.euler_drive or lab.scene.body) and len(dropped := lab.dropped_turns):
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
    if (gap := curves.seam(lab)) > 1e-3:
        apart = number_text.angle(gap, lab.preferences.radians, 0)
        lines.append(
            (f"Loop is on, but the last key is {apart} from the first, so the model jumps there.", ui.palette.ghost)
        )
    if strays := lab.strays:
        worst = max(strays, key=lambda stray: stray.angle)
        angle = number_text.angle(worst.angle, lab.preferences.radians, 0)
        lines.append(
            (f"After key {worst.key + 1}, {lab.method.title} strays {angle} outside its keys.", ui.palette.ghost)
        )
        offers.append(
            Offer(
                "ease strays",
                "Ease it",
                "Come to rest at both ends of every span that strays",
                lambda: curves.ease_strays(lab),
            )
        )
    if len(lab.scene.tracks) > 1 and not lab.scene.clip:
        offers.append(Offer.of(ui, "tracks", f"{lab.scene.track.name}  {Icon.DOWN}"))
    if lab.scene.body and not lab.scene.shows_body:
        tip = "Play every joint on the file's own skeleton and mesh"
        offers.append(Offer("show body", "Show the whole body", tip, lambda: joints.show_body(lab)))
    if not offers and not lab.compared and _is_first_look(ui):
        offers.append(Offer.of(ui, "swerve example", f"{Icon.PLAY}  Why quaternions? See Euler angles fail"))
    return lines, offers


def _model_notes(ui: Ui, rect: Rect) -> tuple[Caption, float]:
    """The caption, and the height of the buttons under it."""
    lines, offers = _offers(ui) if ui.mode is Mode.WORKING and not ui.lesson else ([], [])
    imgui.set_cursor_screen_pos((rect.x + PADDING, rect.bottom - ROW - 8))
    widths = [widgets.button_width(offer.label) for offer in offers]
    squeeze = min((rect.width - 2 * PADDING - GAP * (len(offers) - 1)) / max(sum(widths), 1), 1)
    for offer, width in zip(offers, widths, strict=True):
        if widgets.button(ui, offer.name, offer.label, offer.tip, offer.name != "tracks", width * squeeze):
            ui.later(offer.take)
        imgui.same_line()
    is_wanted = not ui.lesson or "caption" in ui.lesson.page.record.show
    return (_comparison(ui) + lines) * is_wanted, (ROW + 6) * bool(offers)


def _header(ui: Ui, name: str, picture: Picture, rect: Rect, has_meter: bool) -> list[Rect]:
    """The title, and at its right the lamps, the lock meter or whether the pose is keyed. Returns their places."""
    right, top, taken = rect.right - PADDING, rect.y + 10, 0.0
    if picture.lamps:
        taken = overlay.lamps(ui, picture.lamps, right, top)
    elif has_meter and picture.lock_distance is not None:
        room = rect.width - widgets.width_of(picture.title) - 4 * PADDING - 44 * bool(picture.subtitle)
        taken = overlay.lock_meter(ui, right, top, room, picture.lock_distance)
    elif name == "model" and ui.mode is Mode.WORKING and not ui.lesson:
        taken = overlay.keyed_chip(ui, right, top)
    return [
        overlay.title(ui, picture, rect, taken),
        Rect(rect.x, rect.y + overlay.HEADER, rect.width * bool(picture.subtitle), overlay.SUBTITLE),
        Rect(right - taken, rect.y, taken + PADDING, overlay.HEADER + 4),
    ]


def _footer(ui: Ui, name: str, picture: Picture, rect: Rect) -> float:
    """Buttons, captions and formulas, from the bottom up. Returns the height that they take."""
    if picture.verdict:
        height = max(picture.footer, 50 + overlay.caption_height(ui, picture.caption, rect))
        top = overlay.verdict(ui, picture, rect, rect.bottom - height)
        overlay.caption(
            ui, picture.caption, rect._replace(height=top - rect.y + overlay.caption_height(ui, picture.caption, rect))
        )
        return height
    notes, buttons = _model_notes(ui, rect) if name == "model" else ([], 0.0)
    lines = picture.caption + notes
    if name == "rig" and not lines and _is_first_look(ui):
        lines = [(_TIP, ui.palette.text)]
    height = max(buttons + overlay.caption(ui, lines, rect._replace(height=rect.height - buttons)), MARGINS[1] + 4)
    return height + overlay.formulas(ui, picture.formulas, rect, rect.bottom - height)


def _margins(picture: Picture, below: float) -> tuple[float, float]:
    """Room is made in steps, so that the view stays still while the numbers under it change."""
    if picture.subtitle:
        return overlay.HEADER + overlay.SUBTITLE, below
    needed = below if picture.formulas or picture.face_on else max(below, picture.footer) - _FLOOR
    return MARGINS[0], 16 * math.ceil(needed / 16) if needed > MARGINS[1] else MARGINS[1]


class Panes:
    def __init__(self) -> None:
        self._dragging, self._labels = Dragging(), Labels()

    def draw(self, ui: Ui, area: Rect) -> list[tuple[Picture, Camera]]:
        pictures = {name: running.trimmed(ui.lab, make(ui.lab)) for name, make in showing.views(ui.lab).items()}
        metered = next((name for name, picture in pictures.items() if picture.lock_distance is not None), None)
        width = (area.width + 2) / len(pictures)
        rects = {
            name: Rect(round(area.x + n * width), area.y, round(width) - 2, area.height)
            for n, name in enumerate(pictures)
        }
        headers, footers, chips, views = {}, {}, [], []
        with widgets.region("views", area):
            for name, picture in pictures.items():
                imgui.push_clip_rect(*rects[name].corners, True)
                headers[name] = _header(ui, name, picture, rects[name], name == metered)
                if picture.is_board:
                    overlay.board(ui, picture.formulas, rects[name])
                footers[name] = 0.0 if picture.is_board else _footer(ui, name, picture, rects[name])
                imgui.pop_clip_rect()
                if picture.between:
                    chips.append(overlay.between(ui, picture.between, rects[name].right + 1, area.y + 60))
            for name, picture in pictures.items():
                rect = rects[name]
                # Views that are to be compared must be drawn at one size.
                below = max(footers.values()) if picture.subtitle else footers[name]
                camera = ui.cameras[name] = Camera(ui.lab.view, picture, rect, _margins(picture, below))
                bounds = Rect(rect.x + 2, rect.y + 4, rect.width - 4, rect.height - 4 - below)
                overlay.writings(ui, picture, camera)
                self._labels.draw(ui, name, picture, camera, bounds, headers[name] + chips)
                # Last, because ImGui gives the mouse to the first item under it.
                self._dragging.handle(ui, name, picture, camera)
                views.append((picture, camera))
        return views
