"""The captions and buttons under the model's view: warnings about the motion, with a fix or a next step to click."""

from collections.abc import Callable
from typing import NamedTuple

from imgui_bundle import imgui

from viewer.notation import number_text
from viewer.render.camera import Rect
from viewer.state.edits import curves, joints, keyframes
from viewer.state.lab import DEMO_TITLE, Lab
from viewer.ui.commands import dispatch
from viewer.ui.context import Mode, Ui
from viewer.ui.kit import widgets
from viewer.ui.kit.theme import GAP, PADDING, ROW_HEIGHT, Icon
from viewer.ui.viewport.overlay import Caption

_MAX_TRACK_NAME_LENGTH = 60
_SAME_POSE_RADIANS = 1e-7
_MAX_LOOP_GAP_RADIANS = 1e-3
_BUTTON_BOTTOM_MARGIN = 8


class _SuggestionButton(NamedTuple):
    """A button under the model's view."""

    name: str
    label: str
    tip: str
    on_click: Callable[[], object]
    is_accented: bool = True


def _action_button(ui: Ui, action: str, label: str, is_accented: bool = True) -> _SuggestionButton:
    """Return a button that runs the named menu action, and has that action's tooltip."""
    return _SuggestionButton(
        action, label, dispatch.ACTIONS[action].tooltip, lambda: dispatch.run(ui, action), is_accented
    )


def shows_unedited_demo(ui: Ui) -> bool:
    """Return whether the normal window shows the demo keys, unedited, as it does for a new user."""
    lab = ui.lab
    return ui.mode is Mode.WORKING and lab.editor.document.title == DEMO_TITLE and lab.has_demo_keys


def _ghost_caption(ui: Ui) -> Caption:
    """Return a caption that names the track or method that the ghost shows, or an empty one if there is no ghost."""
    lab = ui.lab
    if comparison_track := lab.scene.comparison_track:
        return [(f"Ghost, dashed: {comparison_track.name[:_MAX_TRACK_NAME_LENGTH]}.", ui.palette.ghost)]
    ghost_motion = lab.derived.compared_motion
    if not ghost_motion:
        return []
    gap = lab.derived.largest_difference
    if not gap:
        return []
    if gap.distance > _SAME_POSE_RADIANS:
        angle = number_text.angle(gap.distance, lab.preferences.radians)
        difference = f"at most {angle} away, at {number_text.fixed(gap.time, 2)} s"
    else:
        difference = "identical at all times"
    return [(f"Ghost, dashed: {ghost_motion.method.title}, {difference}.", ui.palette.ghost)]


def _dropped_turns_warning(lab: Lab) -> str:
    """Return a warning if the keys' angles turn by over 180° where a quaternion method takes the short way, or ""."""
    if lab.method.is_euler or lab.scene.character:
        return ""
    key_indices = lab.derived.dropped_turns
    if len(key_indices) == 0:
        return ""
    where = f"key {key_indices[0] + 1}"
    if len(key_indices) > 1:
        where += f" and {len(key_indices) - 1} more"
    return f"The angles turn by more than 180° after {where}, but {lab.method.title} takes the short way."


def _open_loop_warning(lab: Lab) -> str:
    """Return a warning if Loop is on but the last key's pose differs from the first's, or ""."""
    gap = curves.loop_mismatch(lab)
    if gap > _MAX_LOOP_GAP_RADIANS:
        angle = number_text.angle(gap, lab.preferences.radians, 0)
        return f"Loop is on, but the last key is {angle} from the first key, so the model jumps there."
    return ""


def _overshoot_warning(lab: Lab) -> str:
    """Return a warning about the span in which the curve goes furthest outside its keys, or "" if none does."""
    overshoots = lab.derived.overshoots
    if not overshoots:
        return ""
    worst = max(overshoots, key=lambda overshoot: overshoot.angle)
    angle = number_text.angle(worst.angle, lab.preferences.radians, 0)
    return f"After key {worst.key + 1}, {lab.method.title} overshoots the keys by {angle}."


def _warnings_and_buttons(ui: Ui) -> tuple[Caption, list[_SuggestionButton]]:
    """Return the warnings about the current motion, and the buttons that fix them or suggest a next step."""
    lab = ui.lab
    warnings: Caption = []
    buttons = []
    if warning := _dropped_turns_warning(lab):
        warnings.append((warning, ui.palette.violet))
        tip = "Make the method follow the full turn of the angles in those spans"
        buttons.append(_SuggestionButton("keep turns", "Keep the turns", tip, lambda: keyframes.keep_turns(lab)))
    if warning := _open_loop_warning(lab):
        warnings.append((warning, ui.palette.ghost))
    if warning := _overshoot_warning(lab):
        warnings.append((warning, ui.palette.ghost))
        tip = "Remove the overshoot by easing to a stop at both ends of each span that overshoots"
        buttons.append(_SuggestionButton("ease overshoots", "Ease the keys", tip, lambda: curves.ease_overshoots(lab)))
    if len(lab.scene.tracks) > 1 and not lab.scene.clip:
        buttons.append(_action_button(ui, "tracks", f"{lab.scene.track.name}  {Icon.DOWN}", is_accented=False))
    if lab.scene.character and not lab.scene.shows_character:
        tip = "Play every joint on the file's own skeleton and mesh"
        buttons.append(_SuggestionButton("show body", "Show the character", tip, lambda: joints.show_character(lab)))
    if not buttons and not lab.derived.compared_motion and shows_unedited_demo(ui):
        buttons.append(_action_button(ui, "swerve example", f"{Icon.PLAY}  Why quaternions? See Euler angles fail"))
    return warnings, buttons


def _draw_buttons(ui: Ui, buttons: list[_SuggestionButton], view: Rect) -> None:
    """Draw a row of buttons at the bottom of the view, all narrowed in proportion if they would not fit."""
    imgui.set_cursor_screen_pos((view.x + PADDING, view.bottom - ROW_HEIGHT - _BUTTON_BOTTOM_MARGIN))
    widths = [widgets.button_width(button.label) for button in buttons]
    free_width = view.width - 2 * PADDING - GAP * (len(buttons) - 1)
    scale = min(free_width / max(sum(widths), 1), 1)
    for button, width in zip(buttons, widths, strict=True):
        if widgets.button(ui, button.name, button.label, button.tip, on=button.is_accented, width=width * scale):
            ui.queue_action(button.on_click)
        imgui.same_line()


def draw(ui: Ui, view: Rect) -> tuple[Caption, float]:
    """Draw the buttons under the model's view. Return (the caption to draw above them, the height that they take)."""
    warnings: Caption = []
    buttons: list[_SuggestionButton] = []
    if ui.mode is Mode.WORKING and not ui.lesson:
        warnings, buttons = _warnings_and_buttons(ui)
    _draw_buttons(ui, buttons, view)
    buttons_height = ROW_HEIGHT + GAP if buttons else 0.0
    if ui.lesson and "caption" not in ui.lesson.page.record.show:
        return [], buttons_height
    return _ghost_caption(ui) + warnings, buttons_height
