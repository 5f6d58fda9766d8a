"""Saving a student's results, and reading a class's, in the window."""

import pytest

from tests.lessons.homework import QUIZ, write_class, write_results
from tests.ui.test_files import drop
from tests.ui.user import User
from viewer.formats import results_file
from viewer.lessons import answering, lesson_file, running

pytestmark = pytest.mark.slow


def test_a_student_saves_results_on_the_last_page_of_a_draft_with_no_recap(user, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    running.start(user.lab, lesson_file.decode(QUIZ))
    answering.choose_answer(user.lab, 1)
    answering.choose_answer(user.lab, 0)
    user.settle()
    assert "save results" in user.ui.rects
    assert "save results at end" not in user.ui.rects
    user.press("Page Down", "Page Down")
    user.settle()
    user.click("save results at end")
    user.type("student name", "Zoë / 7b")
    user.settle()
    assert not user.ui.lesson.is_handed_in
    user.click("dialog Save")
    results = results_file.read(tmp_path / "Zoë-7b-Quiz-results.json")
    assert results.name == "Zoë / 7b"
    assert [(each.first_answer, each.tries, each.solved) for each in results.activities] == [
        ("Roll", 2, True),
        ("", 0, False),
        ("", 0, False),
    ]
    assert user.ui.lesson.is_handed_in


def test_dropped_results_leave_the_scene_alone_and_can_be_exported(user, tmp_path):
    user.press("Ctrl+A", "Delete")
    scene = user.lab.scene
    assert user.lab.editor.has_unsaved_work
    first, *others = write_class(tmp_path)
    (tmp_path / "broken.json").write_text("{")
    drop(user, tmp_path / "broken.json", first)
    drop(user, *others)
    dialog = user.ui.dialog
    assert [row[0] for row in dialog.tables[0]["By student"].rows] == ["Ada", "Bo", "Zoë"]
    assert dialog.warnings[0].startswith("Skipped broken.json.")
    for button in ("dialog Cancel", "dialog Save"):
        user.click("dialog Export CSV…")
        user.settle()
        user.click(button)
        user.settle()
        assert user.ui.dialog is dialog
    assert len((tmp_path / "Quiz-class-results.csv").read_bytes().splitlines()) == 4
    user.click("dialog Close")
    assert user.ui.dialog is None
    assert user.lab.scene is scene


def test_a_folder_of_sixty_students_fits_a_small_window(gl, tmp_path):
    for number in range(60):
        write_results(tmp_path / "class" / f"{number}.json", f"Student {number}")
    user = User(size=(1024, 640))
    user.click("menu Lessons", "menu read results")
    user.settle()
    user.type("file name", tmp_path / "class")
    user.settle()
    assert len(user.ui.dialog.tables[0]["By student"].rows) == 60
    for name in ("results table", "dialog Close"):
        assert user.ui.rects[name].right < 1024
        assert user.ui.rects[name].bottom < 628
    user.capture.close()
