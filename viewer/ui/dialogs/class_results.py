"""The dialog that shows a class's results as tables, and exports them for a spreadsheet."""

from collections.abc import Iterable
from functools import partial
from pathlib import Path

from imgui_bundle import imgui

from viewer.errors import InputError
from viewer.formats import files
from viewer.lessons.results import gathering, spreadsheet, student, tables
from viewer.lessons.results.gathering import ClassResults
from viewer.lessons.results.tables import Table
from viewer.notices import Notice, counted
from viewer.state.messages import for_window
from viewer.ui.context import Ui
from viewer.ui.dialogs import file_chooser, frame
from viewer.ui.kit import theme, widgets

_STUDENTS = "By student"
_MISSED = "Most missed"
_NOTICES = "Warnings"
_COLUMN_WEIGHTS = {_STUDENTS: (24, 13, 14, 11, 7, 8, 23), _MISSED: (13, 8, 6, 8, 39, 26)}
_TABLE_FLAGS = imgui.TableFlags_.scroll_y | imgui.TableFlags_.row_bg | imgui.TableFlags_.pad_outer_x
_HEIGHT_WITHOUT_TABLE = 270
_TABLE_HEIGHT_RANGE = (70, 560)


def _table_height() -> float:
    """Return the height that the window leaves for a table."""
    return widgets.clamp(imgui.get_io().display_size.y - _HEIGHT_WITHOUT_TABLE, *_TABLE_HEIGHT_RANGE)


def _draw_table(ui: Ui, name: str, table: Table, weights: tuple[int, ...]) -> None:
    """Draw a scrolling table whose headings stay in view and whose cells wrap."""
    imgui.push_style_color(imgui.Col_.table_row_bg_alt, theme.packed_colour(ui.palette.field, 0.5))
    if imgui.begin_table(name, len(weights), _TABLE_FLAGS, (0, _table_height())):
        for weight in weights:
            imgui.table_setup_column("", imgui.TableColumnFlags_.width_stretch, weight)
        imgui.table_setup_scroll_freeze(0, 1)
        imgui.table_next_row()
        imgui.table_set_bg_color(imgui.TableBgTarget_.row_bg0, theme.packed_colour(ui.palette.field))
        with widgets.font(ui.fonts.bold, theme.SMALL_FONT_SIZE):
            for heading in table.headings:
                imgui.table_next_column()
                widgets.text(heading)
        for row in table.rows:
            for cell in row:
                imgui.table_next_column()
                widgets.text(cell)
        imgui.end_table()
        widgets.register_item(ui, "results table")
    imgui.pop_style_color()


class ClassResultsDialog:
    """A dialog with one lesson's table by student, its most missed questions, and any warnings about the files."""

    title = "Class results"
    width: float = 980

    def __init__(self, class_results: ClassResults) -> None:
        self.class_results = class_results
        self.tables = [
            {_STUDENTS: tables.by_student(group), _MISSED: tables.most_missed(group)} for group in class_results.groups
        ]
        self.warnings = [tables.one_line(for_window(notice)) for notice in class_results.notices]
        self.group_index = 0
        self.tab = _STUDENTS if self.tables else _NOTICES
        self.export_outcome: Notice | None = None
        self.has_export_failed = False

    def _export(self, ui: Ui, path: Path) -> None:
        """Write the CSV file, and keep what happened to show in the dialog, which covers the message bar."""
        try:
            files.refuse_to_overwrite(path, ui.lab.files_read)
            spreadsheet.write(path, self.class_results)
        except InputError as error:
            self.export_outcome, self.has_export_failed = error.notice, True
        else:
            template = "Wrote {count:counted table} to {path}."
            self.export_outcome = Notice("results-exported", template, count=len(self.tables), path=path)
            self.has_export_failed = False

    def _ask_to_export(self, ui: Ui) -> None:
        """Ask where to write the CSV file. This dialog comes back afterwards."""
        groups = self.class_results.groups
        stem = student.file_stem(groups[0].title if len(groups) == 1 else "", "class results")
        suggestion = self.class_results.paths[0].absolute().parent / f"{stem}{spreadsheet.SUFFIX}"
        ui.next_dialog = self
        file_chooser.ask_to_save(ui, "Export the results", suggestion, partial(self._export, ui))

    def _draw_lesson_choice(self, ui: Ui) -> None:
        """Draw the lesson's title, as a drop-down list if the files are from several lessons or versions."""
        headings = [tables.heading(group) for group in self.class_results.groups]
        if len(headings) > 1:
            choices = [
                (index, f"Table {index + 1} of {len(headings)}: {text}", "") for index, text in enumerate(headings)
            ]
            picked = widgets.dropdown(ui, "results lesson", choices, self.group_index, "Choose the lesson to show")
            if picked is not None:
                self.group_index = picked
        else:
            widgets.text(headings[0] if headings else "No results file could be read.")

    def _draw_tabs(self, ui: Ui) -> None:
        """Draw the buttons that choose the table, and beside them the first warning."""
        choices = {
            _STUDENTS: (_STUDENTS, "What each student solved"),
            _MISSED: (_MISSED, "The questions and tasks that most students missed"),
        }
        if self.warnings:
            choices[_NOTICES] = (counted(len(self.warnings), "warning"), "Skipped files, repeated names, other lessons")
        self.tab = widgets.segmented_buttons(ui, "results", choices, self.tab) or self.tab
        if self.warnings and self.tab != _NOTICES:
            imgui.same_line()
            widgets.inline_text(widgets.elided_text(self.warnings[0], widgets.available_width()), ui.palette.amber)

    def _draw_tab(self, ui: Ui) -> None:
        """Draw the chosen table, or the list of warnings."""
        if self.tab == _NOTICES:
            imgui.begin_child("warnings", (0, _table_height()))
            for warning in self.warnings:
                widgets.text(warning, ui.palette.amber)
            imgui.end_child()
        else:
            table = self.tables[self.group_index][self.tab]
            _draw_table(ui, f"{self.tab} {self.group_index}", table, _COLUMN_WEIGHTS[self.tab])
        if self.export_outcome:
            widgets.note(
                ui, for_window(self.export_outcome), ui.palette.red if self.has_export_failed else ui.palette.text
            )
        elif self.tab == _MISSED:
            widgets.note(
                ui, tables.MISSED_MEANING if self.tables[self.group_index][_MISSED].rows else tables.NOTHING_MISSED
            )
        else:
            widgets.note(ui, "To add more results files, drop them on the window.")

    def draw(self, ui: Ui) -> None:
        """Draw the lesson's title, the chosen table and the buttons."""
        self._draw_lesson_choice(ui)
        if self.tables:
            self._draw_tabs(ui)
        self._draw_tab(ui)
        widgets.note(ui, gathering.SELF_REPORTED)
        if frame.draw_confirm_button(ui, "Export CSV…", "Close", is_enabled=bool(self.tables)):
            ui.queue_action(partial(self._ask_to_export, ui))


def show(ui: Ui, paths: Iterable[Path]) -> None:
    """Read results files and folders of them, and show their tables. If tables are on show, add the files to those."""
    shown_paths = ui.dialog.class_results.paths if isinstance(ui.dialog, ClassResultsDialog) else ()
    ui.next_dialog = None
    ui.show_dialog(ClassResultsDialog(gathering.gather([*shown_paths, *paths])))
