"""Reading a class's results files on the command line."""

import csv

import pytest

from tests.lessons.homework import QUIZ, write_class, write_results
from tests.oracles import ROOT
from viewer.formats.settings import Attempt


def csv_rows(path):
    with path.open(encoding="utf-8-sig", newline="") as stream:
        return list(csv.reader(stream))


def test_three_students_make_one_table_in_any_order(cli, tmp_path):
    paths = write_class(tmp_path)
    status, output, errors = cli("results", *paths)
    lines = [" ".join(line.split()) for line in output.splitlines()]
    assert (status, errors) == (0, "")
    assert lines[3:6] == [
        "Ada 1 of 2 2 of 2 1 of 1 0 0 ada.json",
        "Bo 0 of 2 1 of 2 0 of 1 1 0 bo.json",
        "Zoë 1 of 2 1 of 2 0 of 1 1 1 zoe.json",
    ]
    assert lines[8:16] == [
        "Step 3: missed by 3 of 3 (1 shown, 0 not tried)",
        "What is cos 60°?",
        "Commonest wrong first answer: 0.87 (2 students)",
        "Step 1: missed by 1 of 3 (0 shown, 0 not tried)",
        "Which ring is outermost?",
        "Commonest wrong first answer: Roll (1 student)",
        "Step 2: missed by 1 of 3 (1 shown, 1 not tried)",
        "Task: Reach gimbal lock.",
    ]
    assert "self-reported" in lines[-1]
    assert cli("results", *reversed(paths), paths[0])[1] == cli("results", tmp_path)[1] == output


def test_the_csv_holds_every_answer(cli, tmp_path):
    cli("results", *write_class(tmp_path), "-o", tmp_path / "class.csv")
    header, *_, zoe = csv_rows(tmp_path / "class.csv")
    assert (tmp_path / "class.csv").read_bytes().startswith(b"\xef\xbb\xbfName,")
    assert header[-3:] == ["Step 3 question: What is cos 60°?", "Step 3 first answer", "Step 3 tries"]
    assert zoe[:3] == ["Zoë", "zoe.json", "Quiz"]
    assert ",".join(zoe[4:]) == "2,1,1,1,0,1,1,right first time,Yaw,1,not tried,,0,shown,'-1,1"


@pytest.mark.parametrize(
    ("typed", "cell"),
    [
        ("=1+1", "'=1+1"),
        ("+1", "'+1"),
        ("@Ada", "'@Ada"),
        ("\t=A1", "'=A1"),
        ("Ada;=A1", "Ada;'=A1"),
        ("1/2", "'1/2"),
        ("007", "'007"),
        ('A,"B"\n\x1b[2J', 'A,"B"  [2J'),
        ("李明", "李明"),
    ],
)
def test_names_and_answers_stay_text(cli, tmp_path, typed, cell):
    paths = [write_results(tmp_path / f"{number}.json", typed, [Attempt(typed, 1)]) for number in range(2)]
    _, output, errors = cli("results", *paths, "-o", tmp_path / "class.csv")
    row = csv_rows(tmp_path / "class.csv")[1]
    assert (row[0], row[12]) == (cell, cell)
    assert (output + errors).replace("\n", "").isprintable()


def test_lessons_and_versions_get_their_own_tables_and_repeated_names_are_kept(cli, tmp_path):
    write_class(tmp_path)
    write_results(tmp_path / "late" / "ada.json", "ADA")
    write_results(tmp_path / "cy.json", "Cy", lesson=QUIZ.replace("number = 0.5", "number = 0.6"))
    write_results(tmp_path / "di.json", "Di", lesson=QUIZ.replace('"Quiz"', '"Other"'))
    _, output, errors = cli("results", tmp_path, "-o", tmp_path / "class.csv")
    assert [line.split(": ")[1] for line in output.splitlines() if "(version" in line] == [
        "4 students",
        *["1 student"] * 2,
    ]
    assert "2 different lessons" in errors
    assert "2 versions of 'Quiz'" in errors
    assert "is in 2 files" in errors
    names = [row[0] if row else "" for row in csv_rows(tmp_path / "class.csv")]
    assert names[3:] == ["Bo", "Zoë", "", "Name", "Di", "", "Name", "Cy"]


@pytest.mark.parametrize(
    ("old", "new", "reason"),
    [
        ('"version": 1', '"version": 2', "version 2"),
        ("gimbal-lab-results", "other", "not a Gimbal Lab results file"),
        ("  ]\n}", "", "ends too soon"),
        ('"tries": 3', '"tries": -3', "activities[1].tries"),
        ('"tries": 3', '"tries": 0', "contradict"),
        ('"step": 2', '"step": 1', "listed twice"),
    ],
)
def test_an_unusable_file_is_named_and_skipped(cli, tmp_path, old, new, reason):
    bad = write_results(tmp_path / "bad.json", "Cy")
    bad.write_text(bad.read_text(encoding="utf-8").replace(old, new), encoding="utf-8")
    status, output, errors = cli("results", bad, *write_class(tmp_path))
    assert status == 0
    assert "3 students" in output
    assert errors.startswith("Skipped bad.json.")
    assert reason in errors
    assert cli("results", bad)[:2] == (2, "")


@pytest.mark.parametrize(("encoding", "is_read"), [("utf-8-sig", True), ("utf-16", True), ("cp1251", False)])
def test_a_name_is_never_misread_in_another_encoding(cli, tmp_path, encoding, is_read):
    path = write_results(tmp_path / "vera.json", "Вера")
    path.write_text(path.read_text(encoding="utf-8"), encoding=encoding)
    _, output, errors = cli("results", path)
    assert ("Вера" in output, "not UTF-8" in errors) == (is_read, not is_read)


def test_the_output_never_replaces_an_input(cli, tmp_path):
    marks = tmp_path / "marks.csv"
    marks.write_text("mine")
    ada, bo, _ = write_class(tmp_path)
    before = ada.read_bytes()
    for arguments in ([bo, marks, "-o", marks], [ada, "-o", ada], [bo, "-o", ada]):
        assert cli("results", *arguments)[0] == 2
    assert (marks.read_text(), ada.read_bytes()) == ("mine", before)


@pytest.mark.parametrize("command", [["check"], ["sample"], ["check", "--lesson"]])
def test_other_commands_say_what_a_results_file_is(cli, command):
    status, _, errors = cli(*command, ROOT / "docs/examples/results/ada.json")
    assert status == 2
    assert "ada.json: This is a student's results file" in errors
