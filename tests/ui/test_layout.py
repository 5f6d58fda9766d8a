"""Nothing clips or overlaps, and every character has a glyph."""

import ast
from itertools import combinations

import pytest

from tests.oracles import ROOT
from viewer.state.lab import Lab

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
CONTAINERS = ("view ", "plot", "key strip", "menu ")


@pytest.mark.usefixtures("gl")
@pytest.mark.parametrize(
    ("size", "text_scale"), [((1024, 640), 1), ((1024, 640), 2.5), ((1920, 1080), 0.75), ((3840, 2160), 2.5)]
)
def test_controls_stay_inside_the_window_and_off_each_other(size, text_scale):
    from tests.ui.user import User
    from viewer.render.opengl import GL

    lab = Lab()
    lab.prefer(text_scale=text_scale)
    GL.glEnable(GL.GL_RASTERIZER_DISCARD)
    user = User(lab, size)
    try:
        for page in PAGES:
            user.click(*page)
            user.settle()
            rects = {name: rect for name, rect in user.ui.rects.items() if not name.startswith(CONTAINERS)}
            assert not [
                name for name, rect in rects.items() if rect.x < 0 or rect.right > size[0] / user.ui.scale + 0.5
            ]
            inset = {name: rect._replace(width=rect.width - 1, height=rect.height - 1) for name, rect in rects.items()}
            assert not [(a, b) for a, b in combinations(inset, 2) if inset[a].overlaps(inset[b])], page
            assert page[-1] in ("fly", "lesson apollo") or user.ui.rects["plot"].height > 60
    finally:
        GL.glDisable(GL.GL_RASTERIZER_DISCARD)
        user.capture.close()


def test_every_character_that_can_be_shown_has_a_glyph(user):
    text = "".join(path.read_text(encoding="utf-8") for path in (ROOT / "assets").rglob("*.toml"))
    for path in [
        *(ROOT / "viewer").glob("[ursel]*/**/*.py"),
        *(ROOT / "viewer").glob("motion/**/*.py"),
        ROOT / "viewer/notation/markup.py",
    ]:
        nodes = list(ast.walk(ast.parse(path.read_text(encoding="utf-8"))))
        docstrings = {id(node.value) for node in nodes if isinstance(node, ast.Expr)}
        text += "".join(
            str(node.value) for node in nodes if isinstance(node, ast.Constant) and id(node) not in docstrings
        )
    with user.capture.screen.current():
        for font in (user.ui.fonts.regular, user.ui.fonts.bold):
            assert not [
                character for character in set(text) if character > "~" and not font.is_glyph_in_font(ord(character))
            ]
