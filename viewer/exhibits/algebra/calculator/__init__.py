"""A quaternion calculator that shows its working."""

import numpy as np

from viewer.arrays import Floats
from viewer.exhibits.algebra import product
from viewer.exhibits.algebra.calculator import boards, line
from viewer.exhibits.algebra.calculator.line import Memory, Settings
from viewer.exhibits.kit.controls import Button, Caret, Control, Formula, Heading, LiveEntry, Note, Suggestions
from viewer.exhibits.kit.exhibit import Exhibit, Measure, Topic
from viewer.notation import expression, markup
from viewer.notation.expression import ExpressionError, Result
from viewer.render.views import scenery
from viewer.state.lab import Lab

_EXAMPLES = (
    "(1-2i+3j-4k)(5+6i-7j+8k)",
    "ijk",
    "pq - qp",
    "a = rot(i+k, 90); a (2i) inv(a)",
    "rotate(rot(k, 90), 2i+k)",
    "slerp(p, q, 1/3)",
    "log(pose)",
)


def _type(lab: Lab, text: str) -> None:
    lab.arrange(Settings, expression=text)


def _controls(lab: Lab) -> list[Control]:
    text, result = lab.stage.of(Settings).expression, line.calculation(lab)
    tip = "It is worked out as you type. Enter keeps any variables that it sets"
    entry = LiveEntry("expression", "Type an expression", tip, text, _type, line.keep_variables)
    if isinstance(result, Result):
        return [entry, Formula(f"= {markup.quaternion(result.value, 4)}", 18)]
    caret = [Caret(text, result.position)] if isinstance(result, ExpressionError) else []
    return [entry, *caret, Note(str(result), scenery.palette_of(lab).red)]


def _panel(lab: Lab) -> list[Control]:
    names = dict.fromkeys(["p", "q", "pose", *lab.stage.of(Memory).variables])
    return [
        *_controls(lab),
        Button(
            "send",
            "Send it to the model",
            "Pose the model with the result, scaled to length 1",
            line.send_to_model,
            leaves=True,
        ),
        Heading("Try"),
        Suggestions("example", "Put this in the calculator", _EXAMPLES, _type),
        Note(
            "Use + − * / ^, or write things side by side to multiply. Vectors are written 2i+k. "
            f"It knows {expression.FUNCTION_LISTING}."
        ),
        Note(f"Variables: {', '.join(names)}. Set one with a = 1+i."),
    ]


def _part(index: int) -> Measure:
    """0 is the result; 1 and 2 are the factors of its last product."""
    unknown = np.full(4, np.nan)

    def of(lab: Lab) -> Floats:
        result = line.calculation(lab)
        return (result.value, *(result.product or (unknown, unknown)))[index] if isinstance(result, Result) else unknown

    return Measure(4, of)


EXHIBITS = [
    Exhibit(
        "calculator",
        Topic("Algebra", "Calculator", "Quaternion arithmetic, with the working", panel=_panel),
        views={"working": boards.working, "matrices": boards.matrices},
        presented=("calculator",),
        settings=Settings,
        controls={"calculator": _controls},
        measures={"result": _part(0), "left_factor": _part(1), "right_factor": _part(2)},
        checks={"expression": lambda stage: line.evaluated(stage, product.values(stage)["p"])},
    )
]
