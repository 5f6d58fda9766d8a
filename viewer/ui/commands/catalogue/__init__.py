"""Every named action of the window. Menus, buttons, shortcuts and the shortcut sheet are all made from this table."""

from viewer.ui.commands.catalogue import (
    edit_actions,
    file_actions,
    pose_actions,
    teaching_actions,
    time_actions,
    view_actions,
)
from viewer.ui.commands.catalogue.action import Action
from viewer.ui.context import Ui
from viewer.ui.dialogs.shortcut_sheet import ShortcutSheet


def _show_shortcut_sheet(ui: Ui) -> None:
    """Open the dialog that lists every action that has both a label and a shortcut."""
    rows_by_group = {}
    for title, actions in GROUPS.items():
        listed = [action for action in actions.values() if action.label and action.keys]
        rows_by_group[title] = [(action.label.rstrip("…"), action.shortcut) for action in listed]
    ui.show_dialog(ShortcutSheet(rows_by_group))


GROUPS: dict[str, dict[str, Action]] = {
    "Teaching": teaching_actions.ACTIONS,
    "Files": file_actions.ACTIONS,
    "Keys": edit_actions.ACTIONS,
    "Pose": pose_actions.ACTIONS,
    "Time": time_actions.ACTIONS,
    "View": {**view_actions.ACTIONS, "shortcuts": Action("Shortcuts…", "F1", _show_shortcut_sheet)},
}
"""The actions by name, under each heading of the shortcut sheet."""
