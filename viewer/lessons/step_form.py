"""What a teacher types about a step: its caption, and its question or task. Whatever the form lacks is kept."""

from dataclasses import dataclass, field
from enum import Enum

from viewer.errors import InputError
from viewer.lessons import checking, pose_task
from viewer.lessons.drafting import Draft
from viewer.lessons.lesson_writer import Fields
from viewer.lessons.records import DEFAULT_WITHIN, MAX_TEXT_CHARACTERS
from viewer.notation import number_text


class Activity(Enum):
    """What a step asks the learner to do."""

    NOTHING = "nothing"
    CHOICE = "choice"
    NUMBER = "number"
    TASK = "task"


@dataclass
class AnswerRow:
    """One answer as typed. In a number question, an empty `answer` stands for any other number."""

    answer: str = ""
    why: str = ""
    is_right: bool = False


def _number_as_text(number: float) -> str:
    """Return a number with all its digits, and no ".0"."""
    return repr(number).removesuffix(".0")


def _required_text(typed: str, what: str) -> str:
    """Return typed text without its outer spaces. Raise `InputError`, naming `what`, if it is empty or too long."""
    if not typed.strip():
        raise InputError("step-text-missing", "Type {what}.", what=what)
    if len(typed.strip()) > MAX_TEXT_CHARACTERS:
        raise InputError(
            "step-text-too-long", "Shorten {what} to {limit} characters or fewer.", what=what, limit=MAX_TEXT_CHARACTERS
        )
    return typed.strip()


def _required_number(typed: str, what: str) -> float:
    """Return a typed number. Raise `InputError`, naming `what`, if the text is not one."""
    try:
        return number_text.parse(typed)
    except InputError:
        raise InputError("step-number-invalid", "Type a number, such as 12.5 or 1/3, for {what}.", what=what) from None


@dataclass
class StepForm:
    """The texts of the step dialog. Each activity has its own, so that trying another activity loses no typing."""

    step: Fields
    """The step as it was before the dialog opened."""
    caption: str = ""
    notes: str = ""
    activity: Activity = Activity.NOTHING
    question: str = ""
    choices: list[AnswerRow] = field(default_factory=lambda: [AnswerRow(), AnswerRow(), AnswerRow()])
    numbers: list[AnswerRow] = field(default_factory=lambda: [AnswerRow(is_right=True), AnswerRow()])
    within: str = _number_as_text(DEFAULT_WITHIN)
    task_ask: str = "turn the rings until the model covers the {pink|pink target}."
    task_done: str = "That is the pose."
    tolerance: str = _number_as_text(pose_task.DEFAULT_TOLERANCE_DEGREES)

    @classmethod
    def from_step(cls, step: Fields) -> "StepForm":
        """Fill in a form from a step of a draft."""
        form = cls(step, step["text"], step.get("notes", ""))
        if "task" in step:
            form.activity = Activity.TASK
            form.task_ask, form.task_done = step["task"]["ask"], step["task"]["done"]
            tolerance = pose_task.tolerance_of(step)
            if tolerance is not None:
                form.tolerance = _number_as_text(tolerance)
        if "question" in step:
            question = step["question"]
            form.activity = Activity.CHOICE if question["answers"][0].get("text") else Activity.NUMBER
            form.question = question["ask"]
            form.within = _number_as_text(question.get("within", DEFAULT_WITHIN))
            form.rows.clear()
            for answer in question["answers"]:
                shown = _number_as_text(answer["number"]) if "number" in answer else answer.get("text", "")
                form.rows.append(AnswerRow(shown, answer["why"], answer.get("right", False)))
        return form

    @property
    def rows(self) -> list[AnswerRow]:
        """The answers of the kind of question that is chosen."""
        return self.numbers if self.activity is Activity.NUMBER else self.choices

    @property
    def has_other_task(self) -> bool:
        """Whether the step came with a task that is not a pose task. Only the texts of such a task can be edited."""
        return "task" in self.step and pose_task.tolerance_of(self.step) is None

    def _answers(self) -> list[Fields]:
        """Return the question's answers, passing over empty rows. Raise `InputError` at the first mistake."""
        answers = []
        row_numbers: dict[object, int] = {}
        for row_number, row in enumerate(self.rows, start=1):
            if not (row.answer.strip() or row.why.strip() or row.is_right):
                continue
            what = f"answer {row_number}"
            answer: Fields = {}
            if self.activity is Activity.CHOICE:
                answer["text"] = _required_text(row.answer, what)
            elif row.answer.strip() or row.is_right:
                answer["number"] = _required_number(row.answer, what)
            first = row_numbers.setdefault(tuple(answer.values()), row_number)
            if first != row_number:
                raise InputError(
                    "answers-repeat", "Answers {first} and {second} are the same.", first=first, second=row_number
                )
            if row.is_right:
                answer["right"] = True
            answers.append(answer | {"why": _required_text(row.why, f"the reason for {what}")})
        if self.activity is Activity.CHOICE and len(answers) < 2:
            raise InputError("too-few-choices", "Type at least two answers to choose from.")
        if not any(row.is_right for row in self.rows):
            raise InputError("no-right-answer", "Mark the right answer: click the circle beside it.")
        return answers

    def _question(self) -> Fields:
        """Return the step's question, with the fields that the form does not show kept as they were."""
        question: Fields = self.step.get("question", {}) | {"ask": _required_text(self.question, "the question")}
        question["answers"] = self._answers()
        question.pop("within", None)
        if self.activity is Activity.CHOICE:
            question.pop("unit", None)
            return question
        within = _required_number(self.within, "the allowed error")
        if within < 0:
            raise InputError("negative-tolerance", "The allowed error cannot be negative.")
        if within != DEFAULT_WITHIN:
            question["within"] = within
        return question

    def _with_task(self, step: Fields) -> Fields:
        """Return the step with its task's texts and tolerance as typed. A step with no task gets a pose task."""
        if "task" not in step:
            step = pose_task.added_to(step)
        texts = {
            "ask": _required_text(self.task_ask, "what the student must do"),
            "done": _required_text(self.task_done, "what to say when the task is done"),
        }
        # The texts come first for their place in the saved file, and last for their values.
        task = texts | step["task"] | texts
        if self.has_other_task:
            return step | {"task": task}
        degrees = _required_number(self.tolerance, "the allowed error")
        if degrees == pose_task.tolerance_of(self.step):
            return step | {"task": task}
        low, high = pose_task.TOLERANCE_RANGE_DEGREES
        if not low <= degrees <= high:
            raise InputError(
                "pose-tolerance-out-of-range",
                "The allowed error must be from {low}° to {high}°.",
                low=int(low),
                high=int(high),
            )
        step = step | {"task": task | {"checks": pose_task.checks_within(degrees)}}
        reports = checking.check_tasks(Draft(steps=(step,)).to_lesson())
        if reports[0].is_faulty:
            raise InputError(
                "pose-task-faulty", "With this allowed error, the task starts done or its solution does not pass."
            )
        return step

    def to_step(self) -> Fields:
        """Return the step with what was typed. Raise `InputError` at the first mistake, and leave the form as it is."""
        step = {name: value for name, value in self.step.items() if name not in ("question", "notes")}
        step["text"] = _required_text(self.caption, "the caption")
        if self.notes.strip():
            step["notes"] = _required_text(self.notes, "the notes")
        if self.activity is Activity.TASK:
            step = self._with_task(step)
        elif "task" in step:
            step = pose_task.removed_from(step)
        if self.activity in (Activity.CHOICE, Activity.NUMBER):
            step["question"] = self._question()
        try:
            Draft(steps=(step,)).to_lesson()
        except InputError as error:
            # The step is checked alone, so the step number in the error would be wrong.
            reason = error.notice.values.get("reason", error.notice)
            raise InputError("step-invalid", "The step cannot be kept: {reason}", reason=reason) from None
        return step
