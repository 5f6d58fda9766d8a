"""The actions for presenting, and for moving through and writing lessons."""

from viewer.lessons import answering, running
from viewer.ui.commands import homework, learning, teaching
from viewer.ui.commands.catalogue.action import Action
from viewer.ui.context import Mode, Tool, Ui


def _toggle_presenting(ui: Ui) -> None:
    """Start or stop presenting, with the ordinary mouse tool and the screen not blanked."""
    ui.mode = Mode.WORKING if ui.mode is Mode.PRESENTING else Mode.PRESENTING
    ui.tool = Tool.HAND
    ui.is_blank = False


def _toggle_tool(ui: Ui, tool: Tool) -> None:
    """Switch to a presenting tool. If it is already in use, or if not presenting, switch to the ordinary mouse."""
    ui.tool = tool if ui.mode is Mode.PRESENTING and ui.tool is not tool else Tool.HAND


def _blank_screen(ui: Ui) -> None:
    """Blank the screen, but only while presenting."""
    ui.is_blank = ui.mode is Mode.PRESENTING


def _toggle_speaker_notes(ui: Ui) -> None:
    """Show or hide the speaker's notes under a lesson's captions."""
    ui.shows_notes = not ui.shows_notes


def _ask_to_write_current_handout(ui: Ui) -> None:
    """Ask where to write a handout of the lesson that is running. Do nothing outside a lesson."""
    if ui.lesson:
        teaching.ask_to_write_handout(ui, ui.lesson.lesson)


ACTIONS = {
    "present": Action(
        "Present",
        "F5",
        _toggle_presenting,
        tip="Present in full screen, with large text and only the main controls. Press Esc to stop",
    ),
    "pointer": Action(
        "Pointer, while presenting",
        "O",
        lambda ui: _toggle_tool(ui, Tool.POINTER),
        tip="Show the mouse as a large red dot",
    ),
    "pen": Action(
        "Pen, while presenting",
        "N",
        lambda ui: _toggle_tool(ui, Tool.PEN),
        tip="Draw on the views. Switching the pen off erases the drawing",
    ),
    "blank": Action(
        "Blank screen, while presenting (or B)",
        ".",
        _blank_screen,
        tip="Blank the screen. Click or press Esc to show it again",
    ),
    "next step": Action("Next step", "Page Down", lambda ui: answering.check_or_turn_page(ui.lab)),
    "previous step": Action("Previous step", "Page Up", lambda ui: running.turn_page(ui.lab, -1)),
    "show me": Action(
        "Show me",
        "",
        lambda ui: running.show_answer(ui.lab),
        tip="Play the solution of this task",
    ),
    "skip further": Action(
        "Skip it",
        "",
        lambda ui: running.skip_further_steps(ui.lab),
        tip="Pass by this part. The rest of the course does not need it",
    ),
    "explore": Action(
        "Explore from this step, or go back to it",
        "F6",
        learning.explore_or_continue,
        tip="Open the full window with this step's pose and keys. The same key brings you back to the step",
    ),
    "continue lesson": Action(
        "Continue the last lesson",
        "",
        learning.continue_lesson,
        tip="Go back to the step where you stopped  [F6]",
        enabled=learning.can_continue,
    ),
    "open lesson": Action(
        "Open a lesson file…", "", teaching.ask_to_open_lesson, tip="Open a lesson that you or another teacher saved"
    ),
    "add step": Action(
        "Add this view as a step…",
        "Ctrl+K",
        teaching.ask_to_add_step,
        tip="Add the current view to your own lesson, as a new step",
    ),
    "restore step": Action(
        "Start the step over",
        "Ctrl+R",
        lambda ui: running.reset_page(ui.lab),
        tip="Undo your changes to this step's picture",
    ),
    "notes": Action("Speaker's notes", "Ctrl+J", _toggle_speaker_notes),
    "handout": Action("Write a handout…", "", _ask_to_write_current_handout, tip="Save this lesson as one web page"),
    "save results": Action(
        "Save my results…",
        "",
        homework.ask_to_save_results,
        tip="Save your answers to this lesson as a file for your teacher",
        enabled=homework.has_results,
    ),
    "read results": Action(
        "Read a class's results…",
        "",
        homework.ask_to_read_results,
        tip="Show a folder of students' results files as one table",
    ),
    "leave lesson": Action(
        "Leave the lesson",
        "Ctrl+W",
        lambda ui: ui.lab.resume(),
        tip="Close the lesson and return to your own scene",
        enabled=lambda lab: lab.suspension is not None,
    ),
}
