"""The top bar: menus, and the switch between the drives."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from imgui_bundle import imgui

from viewer.lessons import course
from viewer.render.camera import Rect
from viewer.scene.scene import Drive
from viewer.state.edits import drives
from viewer.ui.commands import dispatch, file_flow, teaching
from viewer.ui.context import Ui
from viewer.ui.kit import theme, widgets

HEIGHT = 41.0
_DRIVES = {
    Drive.EULER: ("Euler angles", "Between keys, the three ring angles are interpolated  [D]"),
    Drive.QUATERNION: ("Quaternion", "Between keys, a quaternion is interpolated, and the rings follow it  [D]"),
    Drive.BOTH: ("Both", "Euler angles on the left and a quaternion on the right, from the same keys  [D]"),
}


def item(
    ui: Ui, name: str, label: str, tip: str = "", shortcut: str = "", checked: bool = False, enabled: bool = True
) -> bool:
    clicked = imgui.menu_item(label, shortcut, checked, enabled)[0]
    widgets.finish(ui, f"menu {name}", tip)
    return clicked


def submenu(ui: Ui, title: str, content: Callable[[Ui], None], enabled: bool = True) -> None:
    if imgui.begin_menu(title, enabled):
        content(ui)
        imgui.end_menu()
    widgets.finish(ui, f"menu {title}")


def _items(ui: Ui, *groups: str) -> None:
    """Each group is names of actions, separated by commas. Lines go between the groups."""
    for index, group in enumerate(groups):
        if index:
            imgui.separator()
        for name in filter(None, group.split(", ")):
            action = dispatch.ACTIONS[name]
            steps = {"undo": ui.lab.history.past, "redo": ui.lab.history.future}.get(name)
            label = f"{action.label} {steps[-1][0]}" if steps else action.label
            checked = bool(action.checked and action.checked(ui))
            if item(ui, name, label, action.tooltip, action.shortcut, checked, action.enabled(ui.lab)):
                dispatch.run(ui, name)


def _recent(ui: Ui) -> None:
    imgui.dummy((260, 0))
    for name in ui.lab.preferences.recent:
        if widgets.row(ui, f"recent {name}", Path(name).name, tip=name):
            ui.later(partial(file_flow.open_path, ui, Path(name)))


def _file(ui: Ui) -> None:
    _items(ui, "new, open")
    submenu(ui, "Open recent", _recent, bool(ui.lab.preferences.recent))
    _items(
        ui,
        "tracks, reread, compare file, model",
        "demo, swerve example, tumble example, lock example, apollo example, fly",
        "save, save as",
        "export character, export table, export glb, export picture",
        "quit",
    )


def _edit(ui: Ui) -> None:
    _items(
        ui,
        "undo, redo",
        "cut, copy, paste",
        "set key, delete, select all, deselect",
        "ease, loop, retime, reduce, euler filter, snap",
        "reset pose, go to lock",
    )


def _view(ui: Ui) -> None:
    _items(
        ui,
        "rig view, model view, sphere view",
        "axes, rotation axis, trail, ticks, ghosts",
        "reset view, along path, fit",
        "radians, light, larger, smaller",
        "present",
    )


def _hand_out(ui: Ui, name: str) -> None:
    teaching.hand_out(ui, course.built_in(name))


def _handouts(ui: Ui) -> None:
    for name, (title, _) in course.contents().items():
        if item(
            ui, f"handout {name}", f"{title}…", "One web page with every step, which needs no program and no network"
        ):
            ui.later(partial(_hand_out, ui, name))


def _lessons(ui: Ui) -> None:
    for number, (name, (title, summary)) in enumerate(course.contents().items(), start=1):
        if item(ui, name, f"{number}.  {title}", summary, checked=name in ui.lab.preferences.finished):
            ui.later(partial(teaching.start, ui, name))
    imgui.separator()
    submenu(ui, "Write a handout", _handouts)
    _items(ui, "open lesson, add step", "present")


def _help(ui: Ui) -> None:
    _items(ui, "shortcuts")


_MENUS = {"File": _file, "Edit": _edit, "View": _view, "Lessons": _lessons, "Help": _help}


def drive_switch(ui: Ui) -> None:
    if (picked := widgets.segmented(ui, "drive", _DRIVES, ui.lab.drive)) is not None:
        ui.do(drives.set_drive, picked)


def draw(ui: Ui, rect: Rect) -> None:
    imgui.push_style_var(imgui.StyleVar_.frame_padding, (8, (HEIGHT - theme.TEXT) / 2))
    with widgets.region("menus", rect, flags=widgets.Flags.menu_bar):
        imgui.pop_style_var()
        used = 0.0
        if imgui.begin_menu_bar():
            imgui.push_style_var(imgui.StyleVar_.item_spacing, (11, 8))
            imgui.set_cursor_pos_y((HEIGHT - theme.ROW) / 2)
            for title, content in _MENUS.items():
                submenu(ui, title, content)
            imgui.pop_style_var()
            used = imgui.get_cursor_screen_pos().x
            imgui.end_menu_bar()

    caption, switch = "Drive with", sum(widgets.button_width(label) + 2 for label, _ in _DRIVES.values())
    lead = widgets.width_of(caption) + theme.GAP
    lead *= used + lead + switch + theme.PADDING < rect.right
    left = max(rect.centre[0] - switch / 2 - lead, used)
    with widgets.region("drive", Rect(left, rect.y, lead + switch + theme.PADDING, rect.height), front=True):
        imgui.set_cursor_pos((theme.GAP, (HEIGHT - theme.ROW) / 2))
        if lead:
            widgets.beside(caption, ui.palette.dim)
            imgui.same_line()
        drive_switch(ui)
