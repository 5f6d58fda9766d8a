"""Choosing a file: the system's dialog where there is one, and otherwise one inside the window."""

import os
import shutil
import sys
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

from imgui_bundle import imgui
from imgui_bundle import portable_file_dialogs as native

from viewer.ui.context import Mode, Ui
from viewer.ui.dialogs import frame
from viewer.ui.dialogs.question import Answer, Question
from viewer.ui.kit import widgets
from viewer.ui.kit.fields import LiveText
from viewer.ui.kit.theme import Icon

Chosen = Callable[[Path], object]


def _has_native(ui: Ui) -> bool:
    """The system's dialog would open behind a window that fills the screen."""
    if os.environ.get("GIMBAL_LAB_FILE_DIALOG") == "builtin" or ui.mode is Mode.PRESENTING:
        return False
    return sys.platform in ("win32", "darwin") or any(map(shutil.which, ("zenity", "kdialog")))


@dataclass
class _Waiting:
    title: str
    dialog: "native.open_file | native.save_file"
    chosen: Chosen
    width: float = 380

    def draw(self, ui: Ui) -> None:
        widgets.text("Choose the file in the system's dialog.")
        frame.buttons(ui, [])
        ui.busy = True
        if ui.dialog is not self:
            self.dialog.kill()
        elif self.dialog.ready(20):
            ui.show(None)
            result = self.dialog.result()
            if name := (result if isinstance(result, str) else "".join(result[:1])):
                ui.later(lambda: self.chosen(Path(name)))


@dataclass
class _Browser:
    title: str
    verb: str
    folder: Path
    suffixes: tuple[str, ...]
    chosen: Chosen
    name: LiveText = field(default_factory=LiveText)
    width: float = 600
    everything: bool = False
    fault: str = ""
    entries: list[tuple[bool, str]] = field(default_factory=list)
    """Whether each is a file, and its name."""

    def enter(self, folder: Path) -> None:
        try:
            found = [(not entry.is_dir(), entry.name) for entry in os.scandir(folder) if entry.name[0] != "."]
        except (OSError, ValueError) as error:
            self.fault = f"Cannot list {folder}: {getattr(error, 'strerror', error)}."
            return
        wanted = [e for e in found if not e[0] or self.everything or e[1].lower().endswith(self.suffixes)]
        self.folder, self.fault, self.name.focus = folder, "", 2
        self.entries = sorted(wanted, key=lambda entry: (entry[0], entry[1].lower()))

    def _accept(self, ui: Ui, name: str) -> None:
        path = Path(os.path.normpath(self.folder / os.path.expanduser(name)))  # noqa: PTH111
        if os.path.isdir(path):  # noqa: PTH112
            self.name.text = "" if name == self.name.text else self.name.text
            self.enter(path)
        else:
            ui.show(None)
            ui.later(lambda: self.chosen(path))

    def draw(self, ui: Ui) -> None:
        if widgets.button(ui, "parent folder", Icon.UP, "The folder above"):
            self.enter(self.folder.parent)
        imgui.same_line()
        widgets.beside(widgets.elided(str(self.folder), widgets.room()), ui.palette.dim)
        entries = self.entries
        with widgets.listing(ui, "entries"):
            for index in widgets.visible_rows(len(entries)):
                is_file, name = entries[index]
                chosen = name == self.name.text
                if widgets.row(ui, f"entry {name}", f"{Icon.FILE if is_file else Icon.FOLDER}   {name}", chosen):
                    if chosen or not is_file:
                        self._accept(ui, name)
                    else:
                        self.name.text = name
        self.name.draw(ui, "file name", "File name or path", "A name in this folder, or a whole path")
        if widgets.checkbox(ui, "Show all files", self.everything, "List files whatever their names end in"):
            self.everything = not self.everything
            self.enter(self.folder)
        if self.fault:
            widgets.note(ui, self.fault, ui.palette.red)
        if frame.buttons(ui, [self.verb], ready=bool(self.name.text.strip())) is not None:
            self._accept(ui, self.name.text.strip())


def _browse(ui: Ui, browser: _Browser) -> None:
    browser.enter(browser.folder)
    ui.show(browser)


def ask_to_open(ui: Ui, title: str, folder: Path, suffixes: tuple[str, ...], chosen: Chosen) -> None:
    if _has_native(ui):
        filters = ["Files that open here", " ".join(f"*{suffix}" for suffix in suffixes), "All files", "*"]
        ui.show(_Waiting(title, native.open_file(title, widgets.printable(f"{folder}{os.sep}"), filters), chosen))
    else:
        _browse(ui, _Browser(title, "Open", folder, suffixes, chosen))


def ask_to_save(ui: Ui, title: str, suggestion: Path, chosen: Chosen) -> None:
    """The name gets the suggestion's suffix, and an existing file is replaced only after asking."""
    suffix, is_native = suggestion.suffix, _has_native(ui)
    # macOS's dialog takes all that it is given for the file's name.
    offered = suggestion.name if sys.platform == "darwin" else str(suggestion)

    def confirm(named: Path) -> None:
        path = named if named.suffix.lower() == suffix else named.parent / (named.name + suffix)
        if os.path.lexists(path) and not (is_native and path == named):
            ui.show(
                Question(
                    "Replace the file?", f"{path.name} exists already.", (Answer("Replace", lambda: chosen(path)),)
                )
            )
        else:
            chosen(path)

    if is_native:
        ui.show(_Waiting(title, native.save_file(title, widgets.printable(offered), [suffix, f"*{suffix}"]), confirm))
    else:
        _browse(ui, _Browser(title, "Save", suggestion.parent, (suffix,), confirm, LiveText(suggestion.name)))
