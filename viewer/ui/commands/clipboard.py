"""Copying and pasting of keys and of the pose."""

from functools import partial
from typing import NamedTuple

from imgui_bundle import imgui

from viewer.formats import scene_file
from viewer.notation import snippets
from viewer.notices import Notice, counted
from viewer.rotation import quaternion as quat
from viewer.rotation.conventions import TOOLS, Axes
from viewer.rotation.forms import FORMS
from viewer.state.edits import keyframes, posing
from viewer.state.lab import Lab
from viewer.ui.context import Ui
from viewer.ui.dialogs.axes_switch import draw_axes_switch
from viewer.ui.kit import theme, widgets

_HEADER_CHARACTERS = 200
"""Copied keys are in the scene file's format, whose name comes within this many characters of the start."""
_SAME_POSE_RADIANS = 1e-9
_COPY_MENU_WIDTH = 400
_COPY_MENU_COLUMN_WIDTH = 96


class _Snippet(NamedTuple):
    """The pose as text to copy, with notices about how it was converted."""

    text: str
    notices: tuple[Notice, ...] = ()


def _copy_pose_as(ui: Ui, snippet: _Snippet) -> None:
    """Put a snippet on the clipboard and tell the user. Remember the pose, so that pasting it back is exact."""
    lab = ui.lab
    imgui.set_clipboard_text(snippet.text)
    ui.copied_pose = (snippet.text, lab.scene.convention, lab.scene.order), lab.pose
    lab.show_message(f"Copied {snippet.text}", *snippet.notices)


def copy(ui: Ui) -> None:
    """Copy the selected keys to the clipboard. If no keys are selected, copy the pose as a labelled quaternion."""
    lab = ui.lab
    if len(lab.selection):
        imgui.set_clipboard_text(keyframes.clipboard_text(lab))
        lab.show_message(f"Copied {counted(len(lab.selection), 'key')}.")
    else:
        _copy_pose_as(ui, _Snippet(snippets.labelled_quaternion(lab.pose.quaternion)))


def cut(ui: Ui) -> None:
    """Copy the selected keys, or else the key at the playhead, to the clipboard, and delete them."""
    imgui.set_clipboard_text(keyframes.clipboard_text(ui.lab))
    keyframes.delete(ui.lab)


def _paste_rotation(ui: Ui, text: str) -> None:
    """Set the pose from a rotation written as text. If the text could mean several poses, ask which."""
    # The parser's patterns are slow to compile, and the first frame should not wait for them.
    from viewer.notation import pasted, pasted_readings
    from viewer.ui.dialogs.paste import PasteDialog

    scene = ui.lab.scene
    radians = ui.lab.preferences.radians
    numbers = pasted.parse(text)
    keeping_world = pasted_readings.candidates(numbers, scene.order, scene.convention, radians, Axes.WORLD)
    keeping_model = pasted_readings.candidates(numbers, scene.order, scene.convention, radians, Axes.MODEL)
    axes_agree = quat.distance(keeping_world[0].quaternion, keeping_model[0].quaternion) < _SAME_POSE_RADIANS
    if len(keeping_world) == 1 and axes_agree:
        posing.set_pasted_pose(ui.lab, keeping_world[0])
    else:
        ui.show_dialog(PasteDialog(text, numbers, radians))


def paste(ui: Ui) -> None:
    """Paste the clipboard: copied keys go in at the playhead, and any other text is read as a pose."""
    lab = ui.lab
    text = imgui.get_clipboard_text()
    if scene_file.FORMAT in text[:_HEADER_CHARACTERS]:
        keyframes.paste(lab, text)
        return
    if ui.copied_pose:
        copied_as, copied_pose = ui.copied_pose
        # Bare numbers do not say what they are, but these were written here, in the same convention and order.
        if copied_as == (text, lab.scene.convention, lab.scene.order):
            posing.set_pose(lab, copied_pose)
            lab.show_message("Pasted the pose that you copied in this window.")
            return
    _paste_rotation(ui, text)


def _pose_snippets(lab: Lab, axes: Axes) -> dict[str, dict[str, _Snippet]]:
    """Return the pose in every format of the Copy as menu, by row title and then by button label.

    `axes` says whether the world's axes or the model's are kept when converting to another tool's axes.
    """
    q = lab.pose.quaternion
    scene = lab.scene

    def as_numbers(form_name: str) -> _Snippet:
        form = FORMS[form_name]
        radians = lab.preferences.radians
        text, notices = snippets.numbers(q, lab.pose.angles, scene.order, scene.convention, form, radians, axes)
        return _Snippet(text, tuple(notices))

    rows = {
        "Numbers": {
            "Angles": as_numbers(scene.order.name),
            "w x y z": as_numbers("wxyz"),
            "x y z w": as_numbers("xyzw"),
        },
        "": {"Axis, angle": as_numbers("axis-angle"), "Vector": as_numbers("rotvec"), "Matrix": as_numbers("matrix")},
    }
    for name, tool in TOOLS.items():
        code, code_notices = snippets.code(q, scene.convention, tool, axes)
        rows[tool.title] = {
            "Angles": as_numbers(f"{name}-euler"),
            "Quaternion": as_numbers(f"{name}-quat"),
            "Code": _Snippet(code, tuple(code_notices)),
        }
    rows["scipy"] = {"Code": _Snippet(snippets.scipy_code(q))}
    rows["LaTeX"] = {"Matrix": _Snippet(snippets.latex_matrix(q)), "Quaternion": _Snippet(snippets.latex_quaternion(q))}
    return rows


def draw_copy_as_picker(ui: Ui, width: float) -> None:
    """Draw the Copy as drop-down, whose buttons copy the pose as numbers, as code for a tool, or as LaTeX."""
    tip = "Copy the pose as numbers or as code"
    if not widgets.begin_dropdown(ui, "copy as", "Copy as", tip, width, _COPY_MENU_WIDTH):
        return
    converts_axes = ui.lab.scene.convention.is_tool
    if converts_axes:
        draw_axes_switch(ui)
    button_width = _COPY_MENU_COLUMN_WIDTH - theme.GAP
    for title, row in _pose_snippets(ui.lab, ui.axes).items():
        widgets.inline_text(title)
        for column, (label, snippet) in enumerate(row.items(), start=1):
            imgui.same_line(column * _COPY_MENU_COLUMN_WIDTH)
            if widgets.button(ui, f"copy {title} {label}", label, snippet.text, width=button_width):
                ui.queue_action(partial(_copy_pose_as, ui, snippet))
                imgui.close_current_popup()
    if not converts_axes:
        widgets.note(
            ui,
            "The axes are not converted. To convert them, open Conventions in the Pose tab, and choose the tool "
            "that this pose came from.",
        )
    imgui.end_popup()
