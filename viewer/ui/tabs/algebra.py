"""The Algebra tab: the calculator, and the controls of each algebra exhibit."""

import math
from functools import partial

import numpy as np
from imgui_bundle import imgui

from viewer.formats import expression, markup
from viewer.formats.expression import ExpressionError, Result
from viewer.formats.stage import Exhibit
from viewer.state import demonstrations
from viewer.state import exhibits as numbers
from viewer.state.lab import Lab
from viewer.ui import fields, formula, theme, widgets
from viewer.ui.context import Ui
from viewer.ui.tabs import exhibits, pose
from viewer.ui.tabs.exhibits import Topic, Topics
from viewer.ui.theme import packed
from viewer.ui.timeline import toolbar

_EXAMPLES = (
    "(1-2i+3j-4k)(5+6i-7j+8k)",
    "ijk",
    "pq - qp",
    "a = rot(i+k, 90); a (2i) inv(a)",
    "rotate(rot(k, 90), 2i+k)",
    "slerp(p, q, 1/3)",
    "log(pose)",
)
_QUARTER = fields.Scale(0, math.pi / 2, (math.pi / 6, math.pi / 4, math.pi / 3))
_EITHER_WAY = fields.Scale(-2 * math.pi, 2 * math.pi, tuple(n * math.pi / 2 for n in range(-4, 5)))


def _fault(ui: Ui, error: Exception) -> None:
    if isinstance(error, ExpressionError):
        text = ui.lab.stage.expression
        start, corner = error.position, imgui.get_cursor_screen_pos()
        while start and widgets.width_of(text[start - 1 : error.position]) < widgets.room() * 0.7:
            start -= 1
        widgets.text(widgets.elided(text[start:] + " ", widgets.room()), wrap=-1)
        x, y = corner.x + widgets.width_of(text[start : error.position]) + 4, corner.y + theme.TEXT
        imgui.get_window_draw_list().add_triangle_filled((x, y), (x + 5, y + 7), (x - 5, y + 7), packed(ui.palette.red))
        imgui.dummy((0, 3))
    widgets.note(ui, str(error), ui.palette.red)


def calculator(ui: Ui) -> None:
    lab = ui.lab
    imgui.set_next_item_width(widgets.room())
    changed, text = imgui.input_text_with_hint("##expression", "Type an expression", lab.stage.expression)
    if changed:
        ui.do(Lab.arrange, expression=text)
    if imgui.is_item_deactivated_after_edit():
        ui.do(numbers.keep_variables)
    widgets.finish(ui, "expression", "It is worked out as you type. Enter keeps any variables that it sets")
    result = numbers.calculation(lab)
    if isinstance(result, Result):
        formula.draw(ui, f"= {markup.quaternion(result.value, 4)}", 18)
    else:
        _fault(ui, result)


def _send(ui: Ui) -> None:
    numbers.send_to_model(ui.lab)
    ui.tab = "Pose"


def _calculator(ui: Ui) -> None:
    calculator(ui)
    if widgets.button(
        ui, "send", "Send it to the model", "Pose the model with the result, scaled to length 1", True, widgets.room()
    ):
        ui.later(partial(_send, ui))
    widgets.heading(ui, "Try")
    for example in _EXAMPLES:
        if widgets.row(ui, f"example {example}", example, tip="Put this in the calculator", height=17):
            ui.do(Lab.arrange, expression=example)
    widgets.note(
        ui,
        "Use + − * / ^, or write things side by side to multiply. Vectors are written 2i+k. "
        f"It knows {expression.FUNCTION_LISTING}.",
    )
    widgets.note(
        ui, f"Variables: {', '.join(dict.fromkeys(['p', 'q', 'pose', *ui.lab.variables]))}. Set one with a = 1+i."
    )


def factors(ui: Ui) -> None:
    for name, colour in (("p", ui.palette.violet), ("q", ui.palette.ghost)):
        widgets.beside(f"{name} =", colour)
        imgui.same_line()
        tip = "Any expression, such as rot(i+j, 60) or 1+k. It is scaled to length 1"
        if (typed := fields.entry(ui, f"factor {name}", getattr(ui.lab.stage, name), tip, widgets.room())) is not None:
            ui.do(numbers.set_factor, name, typed)


def _angle(ui: Ui, label: str, setting: str, scale: fields.Scale, tip: str) -> None:
    value = fields.plain_slider(
        ui, setting, label, math.radians(getattr(ui.lab.stage, setting)), scale, ui.palette.violet, tip, "angle"
    )
    if value is not None:
        ui.do(demonstrations.adjust, **{setting: math.degrees(value)})


def _vector(ui: Ui, label: str, setting: str, tip: str) -> None:
    start = imgui.get_cursor_pos_x()
    widgets.beside(label)
    imgui.same_line(start + fields.LABEL)
    if typed := fields.vector(ui, setting, np.array(getattr(ui.lab.stage, setting), dtype=float), tip):
        ui.do(demonstrations.adjust, **{setting: typed})


def point(ui: Ui) -> None:
    _vector(ui, "point p", "point", "The point that is turned. Its tip can be dragged too")


def rotor(ui: Ui) -> None:
    _angle(ui, "angle θ", "rotor_angle", fields.TURN, "The rotor's angle. Its dot can be dragged too")
    _vector(ui, "z", "z", "The real and imaginary parts of z. Its dot can be dragged too")


def mirrors(ui: Ui) -> None:
    _angle(ui, "apart", "mirror_angle", _QUARTER, "The angle between the two mirrors")


def cube(ui: Ui) -> None:
    _angle(ui, "q₁ angle", "left_angle", _EITHER_WAY, "The θ of the quaternion on the left")
    _angle(ui, "q₂ angle", "right_angle", _EITHER_WAY, "The θ of the quaternion on the right")


def _cube(ui: Ui) -> None:
    cube(ui)
    _vector(ui, "q₁ axis", "left_axis", "The axis of the quaternion on the left")
    _vector(ui, "q₂ axis", "right_axis", "The axis of the quaternion on the right")
    exhibits.switch(ui, "Conjugate x first, which mirrors it", "conjugate", "Cayley's other kind of orthogonal map")


def sphere(ui: Ui) -> None:
    exhibits.switch(ui, "Locked poses", "locked_poses", "The two circles on which the current order locks")
    exhibits.switch(
        ui, "Bézier or arc construction", "construction", "How the point at the playhead is made, for those methods"
    )
    exhibits.switch(ui, "Every method's path", "all_paths", "All the methods through the same keys, for up to 200 keys")


def _topic(exhibit: Exhibit, tip: str, words: str, *parts: exhibits.Draw) -> Topic:
    def draw(ui: Ui) -> None:
        for part in parts:
            part(ui)
        imgui.dummy((0, 2))
        widgets.note(ui, words)

    return Topic(exhibit, tip, draw)


def tab() -> Topics:
    player = exhibits.player
    return Topics(
        {
            "Calculator": Topic("calculator", "Quaternion arithmetic, with the working", _calculator),
            "pq, qp": _topic(
                "product",
                "The same two turns in both orders",
                "The factor on the right acts first. pq − qp is twice the cross product of the vector parts, "
                "so only turns about one axis commute.",
                factors,
                player,
            ),
            "Sandwich": _topic(
                "sandwich",
                "q p q⁻¹, one product at a time",
                "Each product turns the part of p across the axis by θ/2, which is why q holds half the angle. "
                "The first also leaks the part along the axis into the scalar, and the second takes that back.",
                pose.axis_sliders,
                pose.angle_slider,
                point,
                player,
            ),
            "Rodrigues": _topic(
                "rodrigues",
                "The same turn, by vectors alone",
                "Split p into its parts along the axis and across it. The first stays. The second goes round a "
                "circle, whose other radius is u×p.",
                pose.axis_sliders,
                pose.angle_slider,
                point,
            ),
            "Rotor": _topic(
                "rotor",
                "Turning the plane with a complex number",
                "Multiplying by a complex number of length 1 turns the whole plane by that number's angle.",
                rotor,
                player,
            ),
            "Mirrors": _topic(
                "mirrors",
                "Two reflections make a rotation",
                "One mirror swaps left and right. A second swaps them back, and leaves a turn about the line "
                "where they meet, by twice the angle between them.",
                mirrors,
                player,
            ),
            "4D cube": _topic(
                "cube",
                "q₁ x q₂ turns 4-space",
                "Every rotation of 4-space is q₁ x q₂. When q₂ is the inverse of q₁, w is left alone and the "
                "turn is an ordinary one of 3-space.",
                _cube,
                player,
            ),
            "720°": _topic(
                "cover",
                "Why q and −q are one rotation",
                "After 360° the model is home, but q has gone only half way round, to −q. It takes 720° to "
                "bring both home.",
                pose.axis_sliders,
                pose.angle_slider,
            ),
            "3-sphere": _topic(
                "sphere",
                "All the unit quaternions at once",
                "No rotation is at the centre, half turns lie on the unit sphere, and −1 is at infinity. The "
                "View menu can also add this view beside the rig and the model.",
                toolbar.method_and_comparison,
                sphere,
                pose.angle_slider,
            ),
        }
    )
