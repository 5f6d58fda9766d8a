"""Notices and errors are data, which the command line and the window each put into words."""

import ast
import re
import string
from collections import defaultdict

import pytest

from tests.oracles import ROOT
from viewer.cli.wording import for_command_line
from viewer.errors import InputError
from viewer.notices import Hint, Notice, Option
from viewer.state.messages import Tone, for_window, hints_at_table_options, make_message

RATE = Notice("rate", "Assumed {rate:g} Hz.", rate=30.0, hint=Hint.to("set another rate", Option.RATE))
TRACK = Notice("track", "Chose {name:quoted}.", name="hip", hint=Hint.to("choose another track", Option.TRACK))
FORM = Notice("form", "Assumed w first.", hint=Hint.to("read w last", (Option.FORM, "xyzw"), Option.COLUMNS))
NESTED = Notice("skipped", "Skipped {rows:counted row}. {reason}", rows=1200, reason=RATE).about_file("a.csv")


@pytest.mark.parametrize(
    ("notice", "on_command_line", "in_window", "is_about_table"),
    [
        (RATE, "Assumed 30 Hz. To set another rate, use --rate.", "Assumed 30 Hz.", True),
        (
            TRACK,
            "Chose 'hip'. To choose another track, use --track.",
            "Chose 'hip'. To choose another track, press Ctrl+T.",
            False,
        ),
        (FORM, "Assumed w first. To read w last, use --from xyzw and --columns.", "Assumed w first.", True),
        (
            NESTED,
            "a.csv: Skipped 1,200 rows. Assumed 30 Hz. To set another rate, use --rate.",
            "a.csv: Skipped 1,200 rows. Assumed 30 Hz.",
            True,
        ),
    ],
    ids=lambda value: value.kind if isinstance(value, Notice) else "",
)
def test_each_front_end_names_its_own_controls(notice, on_command_line, in_window, is_about_table):
    assert for_command_line(notice) == on_command_line
    assert for_window(notice) == in_window
    assert hints_at_table_options(notice) == is_about_table


@pytest.mark.parametrize("text", ["{rate}", "{", "(--rate changes that)", "Give it as --model."])
def test_a_users_text_stays_text(text):
    error = InputError("column", "There is no column {name:quoted}.", name=text)
    assert str(error) == for_window(error.notice) == f"There is no column '{text}'."


def test_an_error_in_the_window_keeps_its_remedy():
    expected = "Assumed 30 Hz. To set another rate, open the file from the command line with --rate."
    assert make_message([RATE], Tone.ERROR).text == expected


def test_repeated_notices_are_dropped_but_different_ones_are_not():
    same = Notice("rate", "Assumed {rate:g} Hz.", rate=30, hint=RATE.hint)
    other = Notice("rate", "Assumed {rate:g} Hz.", rate=60, hint=RATE.hint)
    assert list(dict.fromkeys([RATE, same, other])) == [RATE, other]


def test_every_option_has_a_flag_that_a_command_takes(cli, capsys):
    with pytest.raises(SystemExit):
        cli("sample", "--help")
    flags_in_help = set(re.findall(r"--[a-z-]+", capsys.readouterr().out))
    assert {option.value for option in Option} <= flags_in_help


def notices_in_source():
    """Yield (path, kind, template, value names) for every call in the source that starts with a kind and a template."""
    for path in (ROOT / "viewer").rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if not isinstance(node, ast.Call) or not isinstance(node.func, ast.Name):
                continue
            if re.fullmatch(r"Notice|\w+Error|NoMotion|NoDisplay|UnclearTable|InvalidRow", node.func.id):
                texts = [argument.value for argument in node.args if isinstance(argument, ast.Constant)]
                if len(texts) == 2:
                    yield path, *texts, {keyword.arg for keyword in node.keywords}


def test_every_template_in_the_source_can_be_filled_and_has_a_kind_of_its_own():
    templates_by_kind = defaultdict(set)
    for path, kind, template, value_names in notices_in_source():
        fields = {re.split(r"[.\[]", field)[0] for _, field, _, _ in string.Formatter().parse(template) if field}
        assert fields <= value_names, (path, kind)
        assert "cli" in path.parts or not re.search(r"--[a-z]", template), f"{kind} names a flag: use a hint"
        templates_by_kind[kind].add(template)
    assert len(templates_by_kind) > 200
    assert not {kind: templates for kind, templates in templates_by_kind.items() if len(templates) > 1}
