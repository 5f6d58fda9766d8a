"""The actions of the File menu: opening, saving, exporting, and the examples."""

from collections.abc import Callable
from functools import partial

from viewer.exhibits import runtime
from viewer.exhibits.drives import path_camera
from viewer.state.edits import camera_moves
from viewer.state.exhibit_state import NO_EXHIBIT
from viewer.state.files import exporting, opening
from viewer.state.lab import DEMO_TITLE, Lab
from viewer.ui.commands import file_flow
from viewer.ui.commands.catalogue.action import Action, has_keys
from viewer.ui.context import Ui
from viewer.ui.dialogs.export_motion import ExportCharacterDialog, ExportTableDialog
from viewer.ui.dialogs.export_picture import ExportPictureDialog
from viewer.ui.dialogs.track_picker import TrackPicker

_MAX_KEYS_TO_RESAMPLE = 200
"""A table of more keys than this is exported at its keys unless the user chooses otherwise."""


def _new_scene(ui: Ui) -> None:
    """Start an empty scene, after asking about unsaved changes."""
    file_flow.confirm_discard_scene(ui, lambda: opening.new_scene(ui.lab))


def _has_table_source(lab: Lab) -> bool:
    """Return whether the scene was read from a table, which could be read again with other options."""
    source = lab.editor.document.opened
    return source is not None and source.is_table


def _show_table_export(ui: Ui) -> None:
    lab = ui.lab
    ask_for_path = partial(file_flow.ask_for_export_path, ui)
    at_keys = len(lab.scene.keys) > _MAX_KEYS_TO_RESAMPLE
    ui.show_dialog(ExportTableDialog(ask_for_path, lab.view.frame_rate, lab.preferences.radians, at_keys=at_keys))


def _example_action(
    title: str,
    keys: str,
    tip: str,
    *,
    autoplay: bool = True,
    leaves_exhibit: bool = False,
    aim_camera: Callable[[Lab], object] = camera_moves.reset_view,
) -> Action:
    """Make an action that opens a built-in example, after asking about unsaved changes.

    With `leaves_exhibit`, it also closes any exhibit and switches to the Pose tab.
    """

    def open_example(ui: Ui) -> None:
        """Replace the user's work with the example, and aim the camera."""
        opening.open_example(ui.lab, title, autoplay)
        if leaves_exhibit:
            ui.queue_edit(runtime.show_exhibit, NO_EXHIBIT)
            ui.tab = "Pose"
        ui.queue_edit(aim_camera)

    def run(ui: Ui) -> None:
        """Open the example, asking first if that would lose more than ways of playing another example."""
        # The examples invite trying drives and the Euler filter, so going on to the next one does not ask about those.
        if opening.is_only_exploring(ui.lab):
            open_example(ui)
        else:
            file_flow.confirm_discard_scene(ui, partial(open_example, ui))

    return Action(f"Example: {title.lower()}", keys, run, tip=tip)


def _fly_both_drives(ui: Ui) -> None:
    """Leave any lesson, and start the exhibit in which one joystick steers both drives."""
    # Exhibits are imported only when they are used, to keep start-up quick.
    from viewer.exhibits.drives import same_stick

    ui.lab.resume()
    runtime.show_exhibit(ui.lab, NO_EXHIBIT)
    same_stick.start_flying(ui.lab)
    ui.tab = "Pose"


ACTIONS = {
    "new": Action("New", "Ctrl+N", _new_scene, tip="Start a scene with no keys"),
    "open": Action(
        "Open…",
        "Ctrl+O",
        file_flow.ask_to_open,
        tip="Open a scene, a table or an animation. Dropping a file on the window does the same",
    ),
    "save": Action("Save", "Ctrl+S", file_flow.save, tip="Save the keys, method, order, model and view as a scene"),
    "save as": Action("Save as…", "Ctrl+Shift+S", file_flow.save_as, tip="Save the scene under a new name"),
    "tracks": Action(
        "Tracks…",
        "Ctrl+T",
        lambda ui: ui.show_dialog(TrackPicker()),
        tip="Show another of the scene's tracks. Edits to every track are kept",
        enabled=lambda lab: len(lab.scene.tracks) > 1,
    ),
    "reload": Action(
        "Reload",
        "",
        file_flow.reload,
        tip="Read the open file again, and keep your edits",
        enabled=lambda lab: lab.users_work.editor.document.watched_path is not None,
    ),
    "reread": Action(
        "Read the table differently…",
        "",
        file_flow.ask_to_reread_table,
        tip="Choose the columns, form, units and rate",
        enabled=_has_table_source,
    ),
    "compare file": Action(
        "Compare with a file…",
        "",
        file_flow.ask_to_compare,
        tip="Play a second recording as a ghost, and plot the error",
        enabled=has_keys,
    ),
    "model": Action(
        "Model…", "M", file_flow.show_model_picker, tip="Choose a built-in model or your own mesh, and its axes"
    ),
    "export table": Action(
        "Export a table…",
        "Ctrl+E",
        _show_table_export,
        tip="Write a CSV file in any form, at the keys or at any rate",
        enabled=has_keys,
    ),
    "export character": Action(
        "Export the character…",
        "Ctrl+Shift+E",
        lambda ui: ui.show_dialog(ExportCharacterDialog(partial(file_flow.ask_for_export_path, ui))),
        tip="Write the whole file, with the edited joints replaced and everything else kept",
        enabled=lambda lab: lab.scene.character is not None,
    ),
    "export glb": Action(
        "Export this track as a GLB…",
        "",
        lambda ui: file_flow.ask_for_export_path(ui, ".glb", partial(exporting.export_glb, ui.lab)),
        tip="Write the model with its motion baked in, for any glTF player",
        enabled=has_keys,
    ),
    "export picture": Action(
        "Export a picture or a clip…",
        "Ctrl+P",
        lambda ui: ui.show_dialog(ExportPictureDialog(partial(file_flow.ask_for_export_path, ui))),
        tip="Write a PNG, GIF or MP4 file, at any size",
    ),
    "demo": _example_action(DEMO_TITLE, "Ctrl+1", "Four keys. Two of the steps are half turns", autoplay=False),
    "swerve example": _example_action(
        opening.SWERVE,
        "Ctrl+4",
        "Both drives make a simple quarter turn, and Euler angles swerve",
        leaves_exhibit=True,
        aim_camera=path_camera.look_along_the_path,
    ),
    "tumble example": _example_action(
        opening.TUMBLE,
        "Ctrl+5",
        "Both drives join two close poses, and Euler angles tumble",
        leaves_exhibit=True,
        aim_camera=path_camera.look_along_the_path,
    ),
    "lock example": _example_action(
        opening.WHIP, "Ctrl+2", "How fast the rings must turn to follow a smooth motion past lock", leaves_exhibit=True
    ),
    "fly": Action(
        "Fly both drives", "Ctrl+6", _fly_both_drives, tip="Steer Euler angles and a quaternion with one stick"
    ),
    "apollo example": _example_action(
        "Pitch over the top", "Ctrl+3", "A steady turn of 20° a second that passes within 4° of lock"
    ),
    "quit": Action("Quit", "Ctrl+Q", file_flow.ask_to_quit),
}
