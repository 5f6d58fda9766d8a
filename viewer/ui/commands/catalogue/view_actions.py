"""The actions that change how the scene is shown: the camera, the overlays, the views, the theme and the text size."""

from viewer.exhibits import runtime
from viewer.exhibits.drives import path_camera
from viewer.formats.settings import TEXT_SCALE_RANGE
from viewer.scene.view import Pane
from viewer.state.edits import camera_moves
from viewer.state.messages import Tone
from viewer.ui.commands.catalogue.action import Action, view_toggle
from viewer.ui.context import MAX_SLIDE_TEXT_SCALE, Mode, Ui

_PANE_ORDER: tuple[Pane, ...] = ("rig", "model", "sphere")
_ZOOM_FACTOR = 1.1
_ORBIT_DEGREES = 5
_TEXT_SCALE_STEP = 0.125


def _change_text_scale(ui: Ui, change: float) -> None:
    """Add `change` to the text scale, within its limits. If the scale is already at the limit, tell the user."""
    low, high = TEXT_SCALE_RANGE
    if ui.lesson or ui.mode is Mode.PRESENTING:
        high = MAX_SLIDE_TEXT_SCALE
    old_scale = min(ui.lab.preferences.text_scale, high)
    new_scale = min(max(old_scale + change, low), high)
    if new_scale == old_scale:
        size = "largest" if change > 0 else "smallest"
        ui.lab.show_message(f"The text is already at the {size} size for this screen.", tone=Tone.HINT)
    else:
        ui.lab.update_preferences(text_scale=new_scale)


def _orbit_action(arrow_key: str, right_degrees: float = 0, up_degrees: float = 0) -> Action:
    """Make the action that orbits the camera by these angles when Shift and an arrow key are pressed."""

    def orbit(ui: Ui) -> None:
        camera_moves.orbit(ui.lab, right_degrees, up_degrees)

    return Action(f"Orbit {arrow_key.lower()}", f"Shift+{arrow_key}", orbit, repeats=True)


def _pane_toggle(pane: Pane, label: str, keys: str) -> Action:
    """Make an action that shows or hides one of the 3D views. The last view on screen cannot be hidden."""

    def toggle(ui: Ui) -> None:
        visible = set(ui.lab.view.panes) ^ {pane}
        if not visible:
            visible = {pane}
        ui.lab.update_view(panes=tuple(name for name in _PANE_ORDER if name in visible))

    return Action(
        label,
        keys,
        toggle,
        tip="Show or hide this view",
        enabled=lambda lab: runtime.current_exhibit(lab) is None,
        checked=lambda ui: pane in ui.lab.view.panes,
    )


ACTIONS = {
    "reset view": Action("Reset the camera", "V", lambda ui: camera_moves.reset_view(ui.lab)),
    "along path": Action(
        "Look along the path",
        "Shift+V",
        lambda ui: path_camera.look_along_the_path(ui.lab),
        tip="Move the camera to where the shortest turn between the first two keys looks straight",
        enabled=lambda lab: len(lab.scene.keys) > 1,
    ),
    "zoom in": Action("Zoom in", "=", lambda ui: camera_moves.zoom(ui.lab, _ZOOM_FACTOR), repeats=True),
    "zoom out": Action("Zoom out", "-", lambda ui: camera_moves.zoom(ui.lab, 1 / _ZOOM_FACTOR), repeats=True),
    "orbit Left": _orbit_action("Left", right_degrees=_ORBIT_DEGREES),
    "orbit Right": _orbit_action("Right", right_degrees=-_ORBIT_DEGREES),
    "orbit Up": _orbit_action("Up", up_degrees=_ORBIT_DEGREES),
    "orbit Down": _orbit_action("Down", up_degrees=-_ORBIT_DEGREES),
    "axes": view_toggle("Body and world axes", "A", "axes", "Show the model's axes x′ y′ z′ and the world's X Y Z"),
    "rotation axis": view_toggle(
        "Rotation axis and angle", "U", "rotation_axis", "Show the single turn from zero rotation to this pose"
    ),
    "trail": view_toggle("Trail of the nose", "T", "trail", "Show the path that the model's nose follows"),
    "ticks": view_toggle(
        "Ticks at equal times", "I", "ticks", "Show dots on the nose's trail. Wider gaps mean faster motion"
    ),
    "ghosts": view_toggle(
        "Ghosts at the keys", "H", "ghosts", "Show a faint copy of the model at each key (12 at most)"
    ),
    "rig view": _pane_toggle("rig", "Gimbal rig", "F2"),
    "model view": _pane_toggle("model", "Model", "F3"),
    "sphere view": _pane_toggle("sphere", "3-sphere", "F4"),
    "light": Action(
        "Light theme",
        "Ctrl+L",
        lambda ui: ui.lab.update_preferences(theme="dark" if ui.lab.preferences.theme == "light" else "light"),
        tip="Use dark text on white, for a projector with low contrast",
        checked=lambda ui: ui.lab.preferences.theme == "light",
    ),
    "larger": Action(
        "Larger text",
        "Ctrl+=",
        lambda ui: _change_text_scale(ui, _TEXT_SCALE_STEP),
        tip="Make the text larger, if the window has room",
    ),
    "smaller": Action("Smaller text", "Ctrl+-", lambda ui: _change_text_scale(ui, -_TEXT_SCALE_STEP)),
}
