"""A quaternion calculator that shows its working."""

import numpy as np

from viewer.arrays import Floats
from viewer.exhibits.algebra import product
from viewer.exhibits.algebra.calculator import boards, evaluation
from viewer.exhibits.algebra.calculator.evaluation import Memory, Settings
from viewer.exhibits.kit.controls import Button, Caret, Control, Formula, Heading, LiveTextEntry, Note, Suggestions
from viewer.exhibits.kit.exhibit import Exhibit, Measure, Topic
from viewer.notation import expression, markup
from viewer.notation.expression import ExpressionError, Result
from viewer.render.views import scenery
from viewer.state import messages
from viewer.state.exhibit_state import ExhibitState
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


def _set_expression(lab: Lab, text: str) -> None:
    """Replace the text in the calculator's input box."""
    lab.update_exhibit(Settings, expression=text)


def _expression_controls(lab: Lab) -> list[Control]:
    """Return the input box, followed by the expression's value or by its error message."""
    text = lab.exhibit_state.get(Settings).expression
    tooltip = "The result updates as you type. Press Enter to keep the variables that the expression sets"
    controls: list[Control] = [
        LiveTextEntry("expression", "Type an expression", tooltip, text, _set_expression, evaluation.store_variables)
    ]
    outcome = evaluation.result_or_error(lab)
    if isinstance(outcome, Result):
        controls.append(Formula(f"= {markup.quaternion(outcome.value, 4)}", size=18))
        return controls
    if isinstance(outcome, ExpressionError):
        controls.append(Caret(text, outcome.position))
    controls.append(Note(messages.for_window(outcome.notice), scenery.palette_of(lab).red))
    return controls


def _panel_controls(lab: Lab) -> list[Control]:
    """Return the calculator's side panel: the input box, a button to pose the model, examples and help."""
    variable_names = dict.fromkeys(["p", "q", "pose", *lab.exhibit_state.get(Memory).variables])
    return [
        *_expression_controls(lab),
        Button(
            "send",
            "Send result to the model",
            "Pose the model with the result, scaled to length 1",
            evaluation.send_to_model,
            opens_pose_tab=True,
        ),
        Heading("Try"),
        Suggestions("example", "Put this example in the calculator", _EXAMPLES, _set_expression),
        Note(
            "The operators are + − * / ^. Values side by side are multiplied. Write a vector like 2i+k. "
            f"Functions: {expression.FUNCTION_LISTING}."
        ),
        Note(f"Variables: {', '.join(variable_names)}. To set a variable, type a = 1+i."),
    ]


def _result_value(lab: Lab) -> Floats:
    """Return the expression's value as a quaternion, or four NaNs if the expression is invalid."""
    outcome = evaluation.result_or_error(lab)
    if isinstance(outcome, Result):
        return outcome.value
    return np.full(4, np.nan)


def _last_factors(lab: Lab) -> tuple[Floats, Floats]:
    """Return the left and right factors of the expression's last product, or NaNs if there is no product."""
    outcome = evaluation.result_or_error(lab)
    if isinstance(outcome, Result) and outcome.product:
        return outcome.product
    return np.full(4, np.nan), np.full(4, np.nan)


def _validate_expression(state: ExhibitState) -> None:
    """Raise `InputError` if the calculator's expression in this state cannot be evaluated.

    This runs while a lesson is read, when no pose exists yet, so the variable `pose` is given the value of p.
    """
    evaluation.evaluate_expression(state, pose=product.typed_factors(state)["p"])


EXHIBITS = [
    Exhibit(
        "calculator",
        Topic("Algebra", "Calculator", "Quaternion arithmetic, shown step by step", panel=_panel_controls),
        views={"working": boards.scalar_vector_board, "matrices": boards.matrix_board},
        presenter_controls=("calculator",),
        settings=Settings,
        controls={"calculator": _expression_controls},
        measures={
            "result": Measure(4, _result_value),
            "left_factor": Measure(4, lambda lab: _last_factors(lab)[0]),
            "right_factor": Measure(4, lambda lab: _last_factors(lab)[1]),
        },
        validators={"expression": _validate_expression},
    )
]
