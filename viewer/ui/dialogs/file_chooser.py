"""Choosing a file to open or save: with the system's dialog where there is one, and otherwise inside the window."""

import os
import shutil
import sys
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from imgui_bundle import imgui
from imgui_bundle import portable_file_dialogs as native

from viewer.ui.context import Mode, Ui
from viewer.ui.dialogs import frame
from viewer.ui.dialogs.question import Answer, QuestionDialog
from viewer.ui.kit import widgets
from viewer.ui.kit.fields import LiveTextField
from viewer.ui.kit.theme import Icon

PathCallback = Callable[[Path], object]

_POLL_MILLISECONDS = 20
_FOCUS_FRAMES = 2


def _can_use_native_dialog(ui: Ui) -> bool:
    """Return whether to use the system's file dialog. Not while presenting: it would open behind the full screen."""
    if os.environ.get("GIMBAL_LAB_FILE_DIALOG") == "builtin" or ui.mode is Mode.PRESENTING:
        return False
    return sys.platform in ("win32", "darwin") or any(map(shutil.which, ("zenity", "kdialog")))


@dataclass
class _NativeDialogWaiter:
    """A placeholder dialog that blocks the window while the system's file dialog is open."""

    title: str
    native_dialog: "native.open_file | native.save_file | native.select_folder"
    on_chosen: PathCallback
    width: float = 380

    def _chosen_name(self) -> str:
        """Return the path chosen in the system's dialog, or "" if that was cancelled."""
        result = self.native_dialog.result()
        if isinstance(result, str):
            return result
        # An Open dialog gives a list of paths.
        return result[0] if result else ""

    def draw(self, ui: Ui) -> None:
        """Draw the placeholder, and poll the system's dialog. Cancelling the placeholder closes that dialog too."""
        widgets.text("Choose the file in the separate file dialog that has opened.")
        frame.draw_buttons(ui, [])
        ui.needs_redraw = True
        was_cancelled = ui.dialog is not self
        if was_cancelled:
            self.native_dialog.kill()
        elif self.native_dialog.ready(_POLL_MILLISECONDS):
            ui.show_dialog(None)
            if name := self._chosen_name():
                ui.queue_action(lambda: self.on_chosen(Path(name)))


class _FolderEntry(NamedTuple):
    """A file or sub-folder in the folder that is being browsed."""

    name: str
    is_file: bool


@dataclass
class _FileBrowser:
    """The file dialog that is drawn inside the window."""

    title: str
    confirm_label: str
    folder: Path
    suffixes: tuple[str, ...]
    """Only files whose names end in one of these are listed, unless `shows_all_files` is set."""
    on_chosen: PathCallback
    name_field: LiveTextField = field(default_factory=LiveTextField)
    width: float = 600
    chooses_folder: bool = False
    """Whether a folder is wanted, and not a file."""
    shows_all_files: bool = False
    error_text: str = ""
    entries: list[_FolderEntry] = field(default_factory=list)

    def _is_listed(self, entry: _FolderEntry) -> bool:
        """Return whether an entry passes the filter on suffixes. Folders always do."""
        return not entry.is_file or self.shows_all_files or entry.name.lower().endswith(self.suffixes)

    def open_folder(self, folder: Path) -> None:
        """Browse to a folder, and list its sub-folders and matching files. If that fails, stay put and show why."""
        try:
            entries = [
                _FolderEntry(entry.name, is_file=not entry.is_dir())
                for entry in os.scandir(folder)
                if not entry.name.startswith(".")
            ]
        except (OSError, ValueError) as error:
            self.error_text = f"Cannot open the folder {folder}: {getattr(error, 'strerror', error)}."
            return
        self.folder = folder
        self.error_text = ""
        self.name_field.focus_frames_left = _FOCUS_FRAMES
        self.entries = sorted(filter(self._is_listed, entries), key=lambda entry: (entry.is_file, entry.name.lower()))

    def _open_or_choose(self, ui: Ui, name: str) -> None:
        """Act on a name or path: browse into it if it is a folder, and otherwise choose it and close the dialog."""
        # These functions of os.path, unlike pathlib's, do not raise on an unknown ~user or an impossible name.
        path = Path(os.path.normpath(self.folder / os.path.expanduser(name)))  # noqa: PTH111
        if os.path.isdir(path):  # noqa: PTH112
            if name == self.name_field.text:
                self.name_field.text = ""
            self.open_folder(path)
        else:
            ui.show_dialog(None)
            ui.queue_action(lambda: self.on_chosen(path))

    def _choose_folder(self, ui: Ui, name: str) -> None:
        """Choose the named folder, or the folder of the named file, or with no name the one being browsed."""
        path = Path(os.path.normpath(self.folder / os.path.expanduser(name)))  # noqa: PTH111
        self.open_folder(path.parent if os.path.isfile(path) else path)  # noqa: PTH113
        if not self.error_text:
            ui.show_dialog(None)
            ui.queue_action(lambda: self.on_chosen(self.folder))

    def _draw_entries(self, ui: Ui) -> None:
        """Draw the folder's list. One click opens a folder or selects a file, and a second click chooses the file."""
        # A click may replace `self.entries` while the rows are still being drawn.
        entries = self.entries
        with widgets.scrolling_list(ui, "entries"):
            for index in widgets.visible_rows(len(entries)):
                entry = entries[index]
                is_selected = entry.name == self.name_field.text
                icon = Icon.FILE if entry.is_file else Icon.FOLDER
                if widgets.list_row(ui, f"entry {entry.name}", f"{icon}   {entry.name}", is_selected):
                    if entry.is_file and (self.chooses_folder or not is_selected):
                        self.name_field.text = entry.name
                    else:
                        self._open_or_choose(ui, entry.name)

    def draw(self, ui: Ui) -> None:
        """Draw the folder's path and entries, the field for a name, and the buttons."""
        if widgets.button(ui, "parent folder", Icon.UP, "Go to the parent folder"):
            self.open_folder(self.folder.parent)
        imgui.same_line()
        widgets.inline_text(widgets.elided_text(str(self.folder), widgets.available_width()), ui.palette.dim)
        self._draw_entries(ui)
        self.name_field.draw(ui, "file name", "File name or path", "Type a file name, or a full path")
        if widgets.checkbox(ui, "Show all files", self.shows_all_files, "List files of every type"):
            self.shows_all_files = not self.shows_all_files
            self.open_folder(self.folder)
        if self.error_text:
            widgets.note(ui, self.error_text, ui.palette.red)
        name = self.name_field.text.strip()
        if frame.draw_confirm_button(ui, self.confirm_label, is_enabled=name != "" or self.chooses_folder):
            if self.chooses_folder:
                self._choose_folder(ui, name)
            else:
                self._open_or_choose(ui, name)


def _show_browser(ui: Ui, browser: _FileBrowser) -> None:
    """List the browser's starting folder, and open the browser as the current dialog."""
    browser.open_folder(browser.folder)
    ui.show_dialog(browser)


def ask_to_open(ui: Ui, title: str, folder: Path, suffixes: tuple[str, ...], on_chosen: PathCallback) -> None:
    """Show an Open dialog that starts in `folder`. `on_chosen` gets the path later, unless the user cancels.

    `suffixes`, such as ".csv", are the file types that are listed at first.
    """
    if _can_use_native_dialog(ui):
        filters = ["Supported files", " ".join(f"*{suffix}" for suffix in suffixes), "All files", "*"]
        native_dialog = native.open_file(title, widgets.encodable_text(f"{folder}{os.sep}"), filters)
        ui.show_dialog(_NativeDialogWaiter(title, native_dialog, on_chosen))
    else:
        _show_browser(ui, _FileBrowser(title, "Open", folder, suffixes, on_chosen))


def ask_for_folder(ui: Ui, title: str, folder: Path, suffixes: tuple[str, ...], on_chosen: PathCallback) -> None:
    """Show a dialog that chooses a folder, starting in `folder`. Files that end in `suffixes` are listed as a guide."""
    if _can_use_native_dialog(ui):
        native_dialog = native.select_folder(title, widgets.encodable_text(str(folder)))
        ui.show_dialog(_NativeDialogWaiter(title, native_dialog, on_chosen))
    else:
        _show_browser(ui, _FileBrowser(title, "Choose this folder", folder, suffixes, on_chosen, chooses_folder=True))


def ask_to_save(
    ui: Ui, title: str, suggestion: Path, on_chosen: PathCallback, check: PathCallback | None = None
) -> None:
    """Show a Save dialog that suggests a path. `on_chosen` gets the chosen path later, unless the user cancels.

    The suggestion's suffix is added to a name that lacks it. An existing file is replaced only after asking. Before
    that question, `check` may refuse the path by raising `InputError`.
    """
    suffix = suggestion.suffix
    is_native = _can_use_native_dialog(ui)

    def confirm_path(typed_path: Path) -> None:
        """Add the suffix if it is missing and pass the path on, asking first if that would replace a file."""
        path = typed_path
        if path.suffix.lower() != suffix:
            path = path.parent / (path.name + suffix)
        if check:
            check(path)
        system_has_asked = is_native and path == typed_path
        if os.path.lexists(path) and not system_has_asked:
            answer = Answer("Replace", lambda: on_chosen(path))
            ui.show_dialog(QuestionDialog("Replace the file?", f"{path.name} already exists.", (answer,)))
        else:
            on_chosen(path)

    if is_native:
        # macOS's dialog would take a whole path as the file's name.
        default_name = suggestion.name if sys.platform == "darwin" else str(suggestion)
        native_dialog = native.save_file(title, widgets.encodable_text(default_name), [suffix, f"*{suffix}"])
        ui.show_dialog(_NativeDialogWaiter(title, native_dialog, confirm_path))
    else:
        name_field = LiveTextField(suggestion.name)
        _show_browser(ui, _FileBrowser(title, "Save", suggestion.parent, (suffix,), confirm_path, name_field))
