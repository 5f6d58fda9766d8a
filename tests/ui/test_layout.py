"""Nothing clips or overlaps, and every character has a glyph."""

import ast
from itertools import combinations

import pytest

from tests.oracles import ROOT
from viewer.state.lab import Lab

pytestmark = pytest.mark.slow

PAGES = [
    ["tab Pose"],
    ["tab Keys"],
    *(["tab Lock", f"topic {name}"] for name in ("Lost turn", "Build up", "Apollo", "Motion")),
    *(
        ["tab Algebra", f"topic {name}"]
        for name in ("Calculator", "pq, qp", "Sandwich", "Rotor", "4D cube", "3-sphere")
    ),
    ["tab Pose", "drive Both"],
    ["lock example"],
    ["fly"],
    ["land", "tab Lessons", "lesson apollo"],
]
"""The clicks that lead to each page of the window from the page before."""
PAGES_WITHOUT_PLOT = ("fly", "lesson apollo")
CONTAINERS = ("view ", "plot", "key strip", "menu ")
"""The prefixes of items that other controls may lie on."""


def overlapping_pairs(rects):
    """Return the pairs of names whose rectangles overlap by more than a shared edge."""
    inset = {name: rect._replace(width=rect.width - 1, height=rect.height - 1) for name, rect in rects.items()}
    return [(first, second) for first, second in combinations(inset, 2) if inset[first].overlaps(inset[second])]


def literals_in(path):
    """Return all the literals of a Python file, other than its docstrings, joined into one string."""
    nodes = list(ast.walk(ast.parse(path.read_text(encoding="utf-8"))))
    docstring_ids = {id(node.value) for node in nodes if isinstance(node, ast.Expr)}
    literals = [node for node in nodes if isinstance(node, ast.Constant)]
    return "".join(str(node.value) for node in literals if id(node) not in docstring_ids)


@pytest.mark.usefixtures("gl")
@pytest.mark.parametrize(
    ("size", "text_scale"), [((1024, 640), 1), ((1024, 640), 2.5), ((1920, 1080), 0.75), ((3840, 2160), 2.5)]
)
def test_controls_stay_inside_the_window_and_off_each_other(size, text_scale):
    from tests.ui.user import User

    lab = Lab()
    lab.update_preferences(text_scale=text_scale)
    user = User(lab, size)
    try:
        for page in PAGES:
            user.click(*page)
            user.settle()
            rects = {name: rect for name, rect in user.ui.rects.items() if not name.startswith(CONTAINERS)}
            window_width = size[0] / user.ui.scale
            assert not [name for name, rect in rects.items() if rect.x < 0 or rect.right > window_width + 0.5]
            assert not overlapping_pairs(rects), page
            if page[-1] not in PAGES_WITHOUT_PLOT:
                assert user.ui.rects["plot"].height > 60
    finally:
        user.capture.close()


def test_every_character_that_can_be_shown_has_a_glyph(user):
    text = "".join(path.read_text(encoding="utf-8") for path in (ROOT / "assets").rglob("*.toml"))
    for package in ("ui", "render", "rotation", "state", "scene", "exhibits", "lessons", "motion"):
        for path in (ROOT / "viewer" / package).rglob("*.py"):
            text += literals_in(path)
    text += literals_in(ROOT / "viewer/notation/markup.py")
    non_ascii = {character for character in text if character > "~"}
    with user.capture.screen.imgui_context():
        for font in (user.ui.fonts.regular, user.ui.fonts.bold):
            assert not [character for character in non_ascii if not font.is_glyph_in_font(ord(character))]
