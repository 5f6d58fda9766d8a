"""The top bar: the menus, and the switch between the Euler drive, the quaternion drive and both."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from imgui_bundle import imgui

from viewer.lessons import course
from viewer.render.camera import Rect
from viewer.scene.scene import Drive
from viewer.state.edits import drives
from viewer.ui.commands import dispatch, file_flow, learning, teaching
from viewer.ui.context import Ui
from viewer.ui.kit import theme, widgets

HEIGHT = 41.0
_CONTROLS_TOP = (HEIGHT - theme.ROW_HEIGHT) / 2
_RECENT_MENU_WIDTH = 260
_DRIVE_CAPTION = "Drive with"
_DRIVE_BUTTONS = {
    Drive.EULER: ("Euler angles", "Between keys, the three ring angles are interpolated  [D]"),
    Drive.QUATERNION: ("Quaternion", "Between keys, a quaternion is interpolated, and the rings follow  [D]"),
    Drive.BOTH: ("Both", "Euler angles on the left and a quaternion on the right, from the same keys  [D]"),
}


def _menu_item(
    ui: Ui, name: str, label: str, tip: str, *, shortcut: str = "", checked: bool = False, enabled: bool = True
) -> bool:
    """Draw one item of a menu, and return whether it was clicked."""
    clicked, _ = imgui.menu_item(label, shortcut, checked, enabled)
    widgets.register_item(ui, f"menu {name}", tip)
    return clicked


def _draw_menu(ui: Ui, title: str, draw_items: Callable[[Ui], None], enabled: bool = True) -> None:
    """Draw the title of a menu or submenu, and call `draw_items` while it is open."""
    if imgui.begin_menu(title, enabled):
        draw_items(ui)
        imgui.end_menu()
    widgets.register_item(ui, f"menu {title}")


def _action_label(ui: Ui, name: str) -> str:
    """Return an action's label in the menu. Undo and Redo also name their edit, and Continue its lesson."""
    if name == "continue lesson":
        return learning.continue_label(ui.lab)
    label = dispatch.ACTIONS[name].label
    history = ui.lab.editor.history
    steps = {"undo": history.undo_steps, "redo": history.redo_steps}.get(name)
    if not steps:
        return label
    edit_name, _ = steps[-1]
    return f"{label} {edit_name}"


def _draw_actions(ui: Ui, *groups: list[str]) -> None:
    """Draw a menu item for each named action, with a separator between groups, and run any that is clicked."""
    for index, group in enumerate(groups):
        if index > 0:
            imgui.separator()
        for name in group:
            action = dispatch.ACTIONS[name]
            clicked = _menu_item(
                ui,
                name,
                _action_label(ui, name),
                action.tooltip,
                shortcut=action.shortcut,
                checked=bool(action.checked and action.checked(ui)),
                enabled=action.enabled(ui.lab),
            )
            if clicked:
                dispatch.run(ui, name)


def _draw_recent_files(ui: Ui) -> None:
    """Draw the items of File > Open recent."""
    imgui.dummy((_RECENT_MENU_WIDTH, 0))
    for path in ui.lab.preferences.recent:
        if widgets.list_row(ui, f"recent {path}", Path(path).name, tip=path):
            ui.queue_action(partial(file_flow.open_path, ui, Path(path)))


def _draw_file_menu(ui: Ui) -> None:
    """Draw the items of the File menu."""
    _draw_actions(ui, ["new", "open"])
    _draw_menu(ui, "Open recent", _draw_recent_files, enabled=bool(ui.lab.preferences.recent))
    _draw_actions(
        ui,
        ["tracks", "reload", "reread", "compare file", "model"],
        ["demo", "swerve example", "tumble example", "lock example", "apollo example", "fly"],
        ["save", "save as"],
        ["export character", "export table", "export glb", "export picture"],
        ["quit"],
    )


def _draw_edit_menu(ui: Ui) -> None:
    """Draw the items of the Edit menu."""
    _draw_actions(
        ui,
        ["undo", "redo"],
        ["cut", "copy", "paste"],
        ["set key", "delete", "select all", "deselect"],
        ["ease", "loop", "retime", "reduce", "euler filter", "snap"],
        ["reset pose", "go to lock"],
    )


def _draw_view_menu(ui: Ui) -> None:
    """Draw the items of the View menu."""
    _draw_actions(
        ui,
        ["rig view", "model view", "sphere view"],
        ["axes", "rotation axis", "trail", "ticks", "ghosts"],
        ["reset view", "along path", "fit"],
        ["radians", "light", "larger", "smaller"],
        ["present"],
    )


def _export_handout(ui: Ui, lesson_name: str) -> None:
    """Ask where to save a built-in lesson as a web page, and then write it."""
    teaching.ask_to_write_handout(ui, course.built_in_lesson(lesson_name))


def _draw_handout_menu(ui: Ui) -> None:
    """Draw the items of Lessons > Write a handout, one for each built-in lesson."""
    tip = "Save every step as one web page, which works offline and without Gimbal Lab"
    for name, (title, _) in course.titles_and_summaries().items():
        if _menu_item(ui, f"handout {name}", f"{title}…", tip):
            ui.queue_action(partial(_export_handout, ui, name))


def _draw_lessons_menu(ui: Ui) -> None:
    """Draw the items of the Lessons menu, with a tick beside each finished lesson."""
    if learning.can_continue(ui.lab):
        _draw_actions(ui, ["continue lesson"])
        imgui.separator()
    titles = course.numbered_titles()
    for name, (_, summary) in course.titles_and_summaries().items():
        mark = "going further" if course.goes_further(name) else ""
        if _menu_item(ui, name, titles[name], summary, shortcut=mark, checked=name in ui.lab.preferences.finished):
            ui.queue_action(partial(teaching.start_lesson, ui, name))
    imgui.separator()
    _draw_menu(ui, "Write a handout", _draw_handout_menu)
    _draw_actions(ui, ["open lesson", "add step"], ["read results"], ["present"])


def _draw_help_menu(ui: Ui) -> None:
    """Draw the items of the Help menu."""
    _draw_actions(ui, ["shortcuts"])


_MENUS = {
    "File": _draw_file_menu,
    "Edit": _draw_edit_menu,
    "View": _draw_view_menu,
    "Lessons": _draw_lessons_menu,
    "Help": _draw_help_menu,
}


def draw_drive_switch(ui: Ui) -> None:
    """Draw the buttons that choose what is interpolated between keys: Euler angles, a quaternion, or both."""
    drive = widgets.segmented_buttons(ui, "drive", _DRIVE_BUTTONS, ui.lab.drive)
    if drive is not None:
        ui.queue_edit(drives.set_drive, drive)


def _draw_menu_bar(ui: Ui, rect: Rect) -> float:
    """Draw the row of menus, and return the x at which it ends."""
    menus_right = 0.0
    imgui.push_style_var(imgui.StyleVar_.frame_padding, (8, (HEIGHT - theme.FONT_SIZE) / 2))
    with widgets.region("menus", rect, flags=widgets.WindowFlags.menu_bar):
        imgui.pop_style_var()
        if imgui.begin_menu_bar():
            imgui.push_style_var(imgui.StyleVar_.item_spacing, (11, 8))
            imgui.set_cursor_pos_y(_CONTROLS_TOP)
            for title, draw_items in _MENUS.items():
                _draw_menu(ui, title, draw_items)
            imgui.pop_style_var()
            menus_right = imgui.get_cursor_screen_pos().x
            imgui.end_menu_bar()
    return menus_right


def draw(ui: Ui, rect: Rect) -> None:
    """Draw the top bar: the menus at the left, and the drive switch as near to the centre as they allow."""
    menus_right = _draw_menu_bar(ui, rect)
    switch_width = sum(widgets.button_width(label) + theme.TIGHT_GAP for label, _ in _DRIVE_BUTTONS.values())
    caption_width = widgets.text_width(_DRIVE_CAPTION) + theme.GAP
    caption_fits = menus_right + caption_width + switch_width + theme.PADDING < rect.right
    if not caption_fits:
        caption_width = 0
    left = max(rect.centre[0] - switch_width / 2 - caption_width, menus_right)
    switch_rect = Rect(left, rect.y, caption_width + switch_width + theme.PADDING, rect.height)
    with widgets.region("drive", switch_rect, front=True):
        imgui.set_cursor_pos((theme.GAP, _CONTROLS_TOP))
        if caption_fits:
            widgets.inline_text(_DRIVE_CAPTION, ui.palette.dim)
            imgui.same_line()
        draw_drive_switch(ui)
