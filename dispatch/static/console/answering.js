// Answering the step with one key. A key only ever reaches a button that is on the screen.
import { isTextField } from "../vigie/shortcuts.js";
import { CANNOT_SAY, give, lastAnswers } from "./fields.js";
import { focusStop, LETTERS, stopsIn } from "./keys.js";
import { $, $$ } from "./screen.js";
import * as step from "./step.js";

const { box } = step;
// These have keys of their own.
const ELSEWHERE = "select, #desk, #repeats, .forms, [data-guide], dialog";

/** Neither hidden, nor scrolled out of sight, nor covered. */
function isOnScreen(element) {
  const { left, top, width, height } = element.getBoundingClientRect();
  return element.contains(document.elementFromPoint(left + width / 2, top + height / 2));
}

/** By position, since an AZERTY needs Shift for its digits. */
const digitOf = ({ key, code }) => (/^\d$/.test(key) ? key : code.match(/^Digit(\d)$/)?.[1]);

function buttonFor(event) {
  const digit = digitOf(event);
  const question = step.current();
  if (digit) {
    const isChoosing = $("[data-add]", box);
    const area = isChoosing ? box : question;
    return area && $(`[data-digit="${digit}"]`, area);
  }
  const value = LETTERS[event.key.toLowerCase()];
  return value && question && $(`.choices [value="${value}"]`, question);
}

function goBack() {
  const names = lastAnswers().filter((name) => $(`[data-correct="${name}"]`));
  const from = names.indexOf(step.corrected());
  const name = names[from + 1];
  if (name) step.correct($(`[data-correct="${name}"]`));
}

function onKeyInText(event) {
  const { target, key } = event;
  const isEmpty = target.value === "";
  if (key === "Enter" && !event.shiftKey) {
    event.preventDefault();
    if (isEmpty) return;
    if (target.matches("textarea")) box.focus();
    step.moveOn();
  } else if (key === "Escape") {
    box.focus();
    step.moveOn();
  } else if (isEmpty && key === "Backspace" && !event.repeat && !target.dataset.touched) {
    event.preventDefault();
    goBack();
  } else if (isEmpty && key.toLowerCase() === "x" && !target.closest("textarea, .asked-text")) {
    event.preventDefault();
    if (!event.repeat) $(`[value="${CANNOT_SAY}"]`, box).click();
  }
}

function onKey(event) {
  const { key } = event;
  const isInStep = box.contains(event.target);
  const button = buttonFor(event);
  if (button) {
    // A key held down must not answer the questions that follow.
    if (!event.repeat && isOnScreen(button)) {
      box.focus();
      button.click();
    }
  } else if (key === "Backspace") {
    if (!event.repeat) goBack();
  } else if (key === "Escape" && step.corrected()) {
    step.moveOn();
  } else if (key === "Delete" && step.corrected()) {
    give({ [step.corrected()]: null });
    step.moveOn();
  } else if (isInStep && ["ArrowDown", "ArrowUp"].includes(key) && $(".asked-row", box)) {
    box.focus();
    step.point(key === "ArrowDown" ? 1 : -1);
  } else if (isInStep && key.startsWith("Arrow")) {
    const buttons = $$("button", $(".asked-row.current", box) ?? box);
    const forward = ["ArrowRight", "ArrowDown"].includes(key);
    buttons[buttons.indexOf(event.target) + (forward ? 1 : -1)]?.focus();
  } else {
    return;
  }
  event.preventDefault();
}

document.addEventListener("keydown", (event) => {
  const { target } = event;
  if (event.defaultPrevented || event.altKey || event.ctrlKey || event.metaKey) return;
  if (!step.isInterviewShown() || target.closest(ELSEWHERE) || event.isComposing) return;
  if (!isTextField(target)) onKey(event);
  else if (box.contains(target)) onKeyInText(event);
});

// Erasing a figure must not run on into the answer before it.
box.addEventListener("input", ({ target }) => {
  target.dataset.touched = "true";
});

// After the field's own listener, which has given the answer by then.
document.addEventListener("click", (event) => {
  const { target, detail } = event;
  if (detail > 1) return;
  if (target.closest("#none")) {
    const rows = step.unanswered().filter((row) => isOnScreen($(".choices", row)));
    if (rows.length) give(Object.fromEntries(rows.map((row) => [row.dataset.field, "false"])));
    box.focus();
  }
  if (event.composedPath().includes(box) && target.closest("#none, .choices button, [data-add]")) {
    step.moveOn();
  }
  if (target.closest("[data-find]")) $("#find").focus();

  const view = target.closest("[data-show]")?.dataset.show;
  if (view === "interview") step.goToStep();
  if (view === "all") {
    step.showView("all");
    focusStop(stopsIn($("#general"))[0]);
  }
});
