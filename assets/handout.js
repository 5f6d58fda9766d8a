// Lets a handout's questions be answered in the page. Without it, the page still has every answer, folded away.
// It only moves and copies nodes that are already in the page, and never turns text into markup.
"use strict";

// Reading a typed answer, as lessons/typed_answers.py does. Every value is a quaternion [w, x, y, z].

const MAX_TYPED_LENGTH = 200;
const ZERO_TOLERANCE = 1e-9;
const PART_INDICES = { "": 0, i: 1, j: 2, k: 3 };
const CONSTANTS = new Map([
  ["i", [0, 1, 0, 0]],
  ["j", [0, 0, 1, 0]],
  ["k", [0, 0, 0, 1]],
  ["pi", [Math.PI, 0, 0, 0]],
  ["e", [Math.E, 0, 0, 0]],
]);
const TOKEN = /(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?|sqrt|pi|\S/g;
const TRIGONOMETRIC_CALL = /(sin|cos|tan)\s*(?:\(([^()]*)\)|(-?[\d.]*pi(?:\/[\d.]+)?|-?[\d.]+\s*(?:°|deg|rad)?))/g;
const TRAILING_UNIT = /\s*(°\/s|°|deg(?:rees?)?|rad(?:ians?)?|hz|s|x|\*)\s*$/;

/** Return a real number as a quaternion. */
const fromReal = (number) => [number, 0, 0, 0];

/** Return whether every part of q is zero, apart from the one at this index. */
const hasOnlyPart = (q, index) => q.every((part, other) => other === index || Math.abs(part) < ZERO_TOLERANCE);

/** Return a quaternion that has no vector part as a number, or NaN if it has one. */
const toReal = (q) => (hasOnlyPart(q, 0) ? q[0] : NaN);

/** Return the product of two quaternions. */
function multiply([a, b, c, d], [w, x, y, z]) {
  return [
    a * w - b * x - c * y - d * z,
    a * x + b * w + c * z - d * y,
    a * y - b * z + c * w + d * x,
    a * z + b * y - c * x + d * w,
  ];
}

/** Return the inverse of a quaternion. */
function inverse([w, x, y, z]) {
  const squaredLength = w * w + x * x + y * y + z * z;
  return [w, -x, -y, -z].map((part) => part / squaredLength);
}

/** Return q to a real power, which scales its angle from the real axis. */
function power(q, exponent) {
  if (hasOnlyPart(q, 0)) return fromReal(q[0] ** exponent);
  const [w, ...vector] = q;
  const vectorLength = Math.hypot(...vector);
  const angle = exponent * Math.atan2(vectorLength, w);
  const unit = [Math.cos(angle), ...vector.map((part) => (Math.sin(angle) * part) / vectorLength)];
  return unit.map((part) => part * Math.hypot(...q) ** exponent);
}

/** Return the value of a sum such as -1+0k or sqrt(2)/2, by recursive descent. Throw a SyntaxError if it has none. */
function evaluate(text) {
  const tokens = text.match(TOKEN) ?? [];
  const accept = (...symbols) => (symbols.includes(tokens[0]) ? tokens.shift() : null);
  const isNumberNext = () => /^\.?\d/.test(tokens[0] ?? "");
  const isAtomNext = () => isNumberNext() || CONSTANTS.has(tokens[0]) || ["(", "sqrt"].includes(tokens[0]);

  function readSum() {
    let value = readProduct();
    // The sign between two terms is read as part of the second.
    while (["+", "-"].includes(tokens[0])) {
      const term = readProduct();
      value = value.map((part, index) => part + term[index]);
    }
    return value;
  }

  function readProduct() {
    let value = readSigned();
    for (;;) {
      if (accept("/")) value = multiply(value, inverse(readSigned()));
      else if (accept("*") || isAtomNext()) value = multiply(value, readSigned());
      else return value;
    }
  }

  function readSigned() {
    if (accept("-")) return readSigned().map((part) => -part);
    if (accept("+")) return readSigned();
    const base = readAtom();
    return accept("^") ? power(base, toReal(readSigned())) : base;
  }

  function readAtom() {
    if (isNumberNext()) {
      const number = Number(tokens.shift());
      if (isNumberNext()) throw new SyntaxError("Two numbers have no operator between them.");
      return fromReal(number);
    }
    if (CONSTANTS.has(tokens[0])) return CONSTANTS.get(tokens.shift());
    if (accept("sqrt")) return power(readAtom(), 0.5);
    if (!accept("(")) throw new SyntaxError("A value is missing.");
    const value = readSum();
    if (!accept(")")) throw new SyntaxError("A closing bracket is missing.");
    return value;
  }

  const value = readSum();
  if (tokens.length || !value.every(Number.isFinite)) throw new SyntaxError("The text has no value.");
  return value;
}

/** Return typed text in lower case, with one spelling for each symbol. */
function normalise(text) {
  return text
    .replace(/⁻?[⁰¹²³⁴⁵⁶⁷⁸⁹]+/g, "^$&")
    .replace(/[º˚]/g, "°")
    .normalize("NFKC")
    .toLowerCase()
    .replace(/[−–—‒]/g, "-")
    .replace(/[·×]/g, "*")
    .replaceAll("**", "^")
    .replaceAll("π", "pi")
    .replaceAll("√", "sqrt")
    .replaceAll(",", ".");
}

/** Return the value of a sine, cosine or tangent, as text. The angle is in degrees unless it has π or "rad". */
function valueOfCall(_call, name, bracketedAngle, bareAngle) {
  const text = bracketedAngle ?? bareAngle;
  const unit = text.match(TRAILING_UNIT)?.[1];
  const isInRadians = unit ? unit.startsWith("rad") : text.includes("pi");
  const angle = toReal(evaluate(text.replace(TRAILING_UNIT, "")));
  return `(${Math[name](isInRadians ? angle : (angle * Math.PI) / 180).toFixed(15)})`;
}

/**
 * Return the number that a typed answer stands for, or null if it is a quaternion that answers something else.
 * With the unit "k", both 14 and 14k are 14. Throw a SyntaxError if the text cannot be read.
 */
function numberIn(text, unit) {
  const value = evaluate(normalise(text).replace(TRIGONOMETRIC_CALL, valueOfCall).replace(TRAILING_UNIT, ""));
  const index = [0, PART_INDICES[unit]].find((candidate) => hasOnlyPart(value, candidate));
  return index === undefined ? null : value[index];
}

// Answering. Each of a question's answers is a <template> that holds its verdict and reason.

/** Make an element with these properties and children. A child that is a string becomes plain text. */
function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

/** Unfold the pages that follow a question or task in its step, if there are any. */
function unfoldRest(activity) {
  const rest = activity.closest(".page").nextElementSibling;
  if (rest?.matches("details.rest")) rest.open = true;
}

/** Show a verdict under a question, where a screen reader announces it. A right one unfolds the rest of the step. */
function showFeedback(question, content, isRight) {
  const feedback = question.querySelector(".feedback");
  feedback.classList.toggle("right", isRight);
  feedback.replaceChildren(content);
  if (isRight) unfoldRest(question);
}

/** Show why an answer is right or wrong. */
function showReason(question, answer) {
  showFeedback(question, answer.content.cloneNode(true), "right" in answer.dataset);
}

/** Turn a question's list of choices into buttons. */
function addChoiceButtons(question, answers) {
  const buttons = [...question.querySelectorAll("li")].map((item, index) => {
    const button = element("button", { type: "button", ariaPressed: "false" }, ...item.childNodes);
    button.addEventListener("click", () => {
      for (const other of buttons) other.ariaPressed = String(other === button);
      showReason(question, answers[index]);
    });
    item.append(button);
    return button;
  });
}

/** Return the answer that matches a number, preferring the right one, or else the answer for any other number. */
function matchingAnswer(answers, number, within) {
  const matches = answers.filter((answer) => number !== null && Math.abs(answer.dataset.number - number) <= within);
  const rightMatch = matches.find((answer) => "right" in answer.dataset);
  return rightMatch ?? matches[0] ?? answers.find((answer) => !("number" in answer.dataset));
}

/** Give a question a box in which to type a number. */
function addNumberBox(question, answers) {
  const box = element("input", { maxLength: MAX_TYPED_LENGTH, autocomplete: "off", spellcheck: false });
  const form = element("form", {}, element("label", {}, "Your answer ", box), " ", element("button", {}, "Check"));
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    if (!box.value.trim()) return;
    try {
      const number = numberIn(box.value, question.dataset.unit);
      showReason(question, matchingAnswer(answers, number, Number(question.dataset.within)));
    } catch (error) {
      if (!(error instanceof SyntaxError)) throw error;
      showFeedback(question, "That is not a number. Type one such as 12.5, -1/3 or cos 60.", false);
    }
  });
  question.querySelector(".feedback").before(form);
}

for (const question of document.querySelectorAll(".question")) {
  const answers = [...question.querySelectorAll("template")];
  if ("within" in question.dataset) addNumberBox(question, answers);
  else addChoiceButtons(question, answers);
}
for (const answer of document.querySelectorAll("details.answer")) {
  answer.addEventListener("toggle", () => answer.open && unfoldRest(answer));
}
