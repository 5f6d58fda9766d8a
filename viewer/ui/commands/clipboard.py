"""Copy and paste, of keys and of the pose."""

from functools import partial

from imgui_bundle import imgui

from viewer.formats import scene_file
from viewer.notation import snippets
from viewer.notices import counted
from viewer.rotation import quaternion as quat
from viewer.rotation.conventions import TOOLS, Axes
from viewer.rotation.forms import FORMS
from viewer.state.edits import keying, posing
from viewer.state.lab import Lab
from viewer.state.messages import for_window
from viewer.ui.context import Ui
from viewer.ui.dialogs.axes_switch import axes_switch
from viewer.ui.kit import theme, widgets

Snippet = tuple[str, list[str]]


def _put(ui: Ui, snippet: Snippet) -> None:
    lab = ui.lab
    imgui.set_clipboard_text(snippet[0])
    ui.copied = (snippet[0], lab.scene.convention, lab.scene.order), lab.pose
    lab.say(f"Copied {snippet[0]}", *map(for_window, snippet[1]))


def copy(ui: Ui) -> None:
    lab = ui.lab
    if len(lab.selection):
        imgui.set_clipboard_text(keying.copied(lab))
        lab.say(f"Copied {counted(len(lab.selection), 'key')}.")
    else:
        _put(ui, (snippets.labelled(lab.pose.quaternion), []))


def cut(ui: Ui) -> None:
    imgui.set_clipboard_text(keying.copied(ui.lab))
    keying.delete(ui.lab)


def paste(ui: Ui) -> None:
    # Its patterns are slow to compile, and the first frame should not wait for them.
    from viewer.notation import pasted, pasted_readings
    from viewer.ui.dialogs.paste import PasteChoice

    lab, text = ui.lab, imgui.get_clipboard_text()
    if scene_file.FORMAT in text[:200]:
        keying.paste(lab, text)
        return
    scene = lab.scene
    if ui.copied and ui.copied[0] == (text, scene.convention, scene.order):
        # Bare numbers do not say what they are, but these are known.
        posing.set_pose(lab, ui.copied[1])
        lab.say("Pasted the pose that was copied here.")
        return
    numbers = pasted.parse(text)
    found, by_model = (
        pasted_readings.candidates(numbers, scene.order, scene.convention, lab.preferences.radians, axes)
        for axes in Axes
    )
    if len(found) == 1 and quat.distance(found[0].quaternion, by_model[0].quaternion) < 1e-9:
        posing.take_pasted(lab, found[0])
    else:
        ui.show(PasteChoice(text, numbers, lab.preferences.radians))


def _offers(lab: Lab, axes: Axes) -> dict[str, dict[str, Snippet]]:
    q, scene = lab.pose.quaternion, lab.scene

    def numbers(form: str, radians: bool = lab.preferences.radians) -> Snippet:
        return snippets.numbers(q, lab.pose.angles, scene.order, scene.convention, FORMS[form], radians, axes)

    return {
        "Numbers": {"Angles": numbers(scene.order.name), "w x y z": numbers("wxyz"), "x y z w": numbers("xyzw")},
        "": {"Axis, angle": numbers("axis-angle"), "Vector": numbers("rotvec"), "Matrix": numbers("matrix")},
        **{
            tool.title: {
                "Angles": numbers(f"{name}-euler"),
                "Quaternion": numbers(f"{name}-quat"),
                "Code": snippets.code(q, scene.convention, tool, axes),
            }
            for name, tool in TOOLS.items()
        },
        "scipy": {"Code": (snippets.scipy(q), [])},
        "LaTeX": {"Matrix": (snippets.latex_matrix(q), []), "Quaternion": (snippets.latex_quaternion(q), [])},
    }


def copy_as_picker(ui: Ui, width: float) -> None:
    if not widgets.begin_picker(ui, "copy as", "Copy as", "Copy the pose as numbers or as code", width, 400):
        return
    if ui.lab.scene.convention.is_tool:
        axes_switch(ui)
    for title, offers in _offers(ui.lab, ui.axes).items():
        widgets.beside(title)
        for column, (label, snippet) in enumerate(offers.items()):
            imgui.same_line(96 + column * 96)
            if widgets.button(ui, f"copy {title} {label}", label, snippet[0], width=96 - theme.GAP):
                ui.later(partial(_put, ui, snippet))
                imgui.close_current_popup()
    if not ui.lab.scene.convention.is_tool:
        widgets.note(
            ui,
            "The axes stay as they are. To have them converted for a tool, first choose the tool that this "
            "pose is from, under Conventions.",
        )
    imgui.end_popup()
