// The step of the interview: which one is on the screen, and which question in it is the current one.
import * as outbox from "../vigie/outbox.js";
import { hasEntry, isUnanswered, showFields } from "./fields.js";
import { $, $$, config, screen, word } from "./screen.js";

export const box = $("#step");
const centre = $(".centre");
const TEXT = "input, textarea";

let shownHtml = null;
let shownFor = null;
/** The field that is being corrected, in place of the server's step. */
let correcting = null;
/** Whether something is being typed in the step, which Enter has not yet ended. */
let typing = false;
/** The row that the arrows went to. Otherwise the current one is the first that is unanswered. */
let pointedAt = null;

const nameOf = (field) => field.dataset.field;
const fields = () => $$("[data-field]", box);
const questions = () => fields().filter((field) => nameOf(field) !== "case.complaint");
export const unanswered = () => questions().filter((field) => isUnanswered(nameOf(field)));
const isStuck = () => Boolean(outbox.trouble(config.case));

export function current() {
  if (correcting) return questions()[0];
  if (pointedAt?.isConnected) return pointedAt;
  return unanswered()[0];
}

export function point(step) {
  const all = questions();
  const from = current() ? all.indexOf(current()) : all.length;
  pointAt(all[from + step] ?? pointedAt);
}

export function pointAt(field) {
  pointedAt = field;
  mark();
}

const chosenProtocols = () => String(screen.state.values.protocols);

/** Once begun, rows stay until all are answered: a key meant for the next one must find it there. */
function isStillRight() {
  const left = unanswered().map(nameOf);
  if (shownHtml === null || questions().length < 2 || left.length === 0) return false;
  if (left.every((name, place) => screen.state.step[place] === name)) return true;
  const isBegun = left.length < questions().length;
  return isBegun && !screen.state.interrupts && shownFor === chosenProtocols();
}

export function showStep() {
  const html = screen.state.panels.step;
  const isSaving = questions().some((field) => hasEntry(nameOf(field)));
  if (html !== shownHtml && !correcting && !typing && !isSaving && !isStillRight()) {
    shownHtml = html;
    shownFor = chosenProtocols();
    put(html);
  }
  mark();
}

function put(html) {
  const hadFocus = box.contains(document.activeElement);
  typing = false;
  pointedAt = null;
  box.innerHTML = html;
  showFields();
  if (hadFocus) focusStep();
}

function mark() {
  const [before, now] = [$(".current", box), current()];
  for (const field of questions()) field.classList.toggle("current", field === now);
  // A small window may not hold every row.
  if (before && now && now !== before) now.scrollIntoView({ block: "nearest" });
  centre.classList.toggle("correcting", Boolean(correcting));
  centre.classList.toggle("stuck", isStuck());
}

/** A complaint that is typed already leaves the keys free to choose its protocol. */
export function focusStep() {
  const text = $(TEXT, box);
  (text && !(text.matches("textarea") && text.value) ? text : box).focus();
  if (correcting) text?.select();
}

export function showView(name) {
  centre.dataset.view = name;
  for (const button of $$("[data-show]")) {
    button.setAttribute("aria-pressed", button.dataset.show === name);
  }
}

export const isInterviewShown = () => centre.dataset.view === "interview";

export function goToStep() {
  showView("interview");
  focusStep();
}

/** Bring back the question behind an earlier answer. */
export function correct(earlier) {
  correcting = earlier.dataset.correct;
  shownHtml = null;
  put(`<h2 class="stage-name"></h2>${$("template", earlier).innerHTML}`);
  $("h2", box).textContent = word("correcting");
  mark();
  goToStep();
}

export const corrected = () => correcting;

/** The current question has its answer, or is left as it was. */
export function moveOn() {
  correcting = null;
  typing = false;
  pointedAt = null;
  outbox.hurry();
  showStep();
  // First aid comes before the next question, so its keys go back to the card.
  if (box.contains(document.activeElement)) $("[data-guide]:not([hidden])")?.focus();
}

// Before the field's own listener, which saves the text and would let the next step in.
box.addEventListener("input", () => {
  typing = true;
});

box.addEventListener("focusout", ({ target, relatedTarget }) => {
  // A click within the step must find its button still there.
  if (typing && target.matches(TEXT) && !box.contains(relatedTarget)) setTimeout(moveOn);
});

document.addEventListener("click", ({ target }) => {
  const earlier = target.closest("[data-correct]");
  if (earlier) correct(earlier);
});
