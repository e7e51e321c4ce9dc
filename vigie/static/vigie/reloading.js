// Whether this page can be reloaded with nothing lost and nobody disturbed. Each page's own
// scripts say what they keep, and when they must be left alone.
import { isLeaving } from "./leaving.js";
import * as outbox from "./outbox.js";
import { isOverflowing } from "./storage.js";

const CARRIED = "vigie:carried";
const QUIET = 10_000;
// With the cursor in some text, a pause may be only a thought.
const QUIET_IN_TEXT = 30_000;
// So long, the new page looks for the field that had the cursor.
const REFOCUSING = 5000;
const ACTIVITY = ["keydown", "pointerdown", "pointermove", "wheel", "input", "change"];
const TEXT = 'textarea, input:not([type="checkbox"], [type="radio"], [type="file"])';
const holds = [];
const keepers = [];
const givers = new Map();
const touched = new Set();
const before = takeCarried();
let activeAt = 0;
let isPickingFile = false;

/** No reload by itself while `isBusy` says so. It is told how long nobody has touched the page. */
export const holdWhile = (isBusy) => holds.push(isBusy);

/** The fields for which `isKept` is true are filled in again after a reload. */
export const outlastsReload = (isKept) => keepers.push(isKept);

/** Hand what `give` returns to the reloaded page. Returns what the page before this one gave. */
export function carry(name, give) {
  givers.set(name, give);
  return before[name] ?? null;
}

export function isChanged(control) {
  if (["checkbox", "radio"].includes(control.type))
    return control.checked !== control.defaultChecked;
  if (!control.options) return control.value !== control.defaultValue;
  const options = [...control.options];
  if (control.multiple) return options.some((one) => one.selected !== one.defaultSelected);
  return control.value !== (options.find((option) => option.defaultSelected) ?? options[0])?.value;
}

/** A field whose content a reload would lose, if there is one. */
export const unkeptField = () =>
  [...touched].find(
    (field) => field.isConnected && isChanged(field) && !keepers.some((isKept) => isKept(field)),
  );

export const wouldLoseWork = () =>
  Boolean(unkeptField() || document.querySelector('form[aria-busy="true"]')) || isOverflowing();

export function isGoodMoment() {
  const idle = performance.now() - activeAt;
  const focused = document.activeElement;
  const isInText = focused.matches("select") || (focused.matches(TEXT) && focused.value !== "");
  return !(
    idle < (isInText ? QUIET_IN_TEXT : QUIET) ||
    wouldLoseWork() ||
    isLeaving() ||
    isPickingFile ||
    // The word that something was not recorded stays until it has been read.
    document.querySelector("dialog[open], .problem[data-keep]") ||
    outbox.entries().some((entry) => !entry.refusal) ||
    holds.some((isBusy) => isBusy(idle))
  );
}

export function reload() {
  const given = Object.fromEntries([...givers].map(([name, give]) => [name, give()]));
  sessionStorage.setItem(CARRIED, JSON.stringify({ ...given, page: location.href }));
  location.reload();
}

function takeCarried() {
  try {
    const carried = JSON.parse(sessionStorage.getItem(CARRIED));
    sessionStorage.removeItem(CARRIED);
    return carried?.page === location.href ? carried : {};
  } catch {
    return {};
  }
}

function alike({ id, name }) {
  return [...document.querySelectorAll(TEXT)].filter((box) => box.id === id && box.name === name);
}

function cursor() {
  const box = document.activeElement;
  if (!box.matches(TEXT)) return null;
  const { id, name, value, selectionStart: start, selectionEnd: end } = box;
  return { id, name, length: value.length, start, end, place: alike(box).indexOf(box) };
}

/** Otherwise the next word would go to another field, or be taken for shortcuts. */
function putCursorBack(was, until = performance.now() + REFOCUSING) {
  if (activeAt || performance.now() > until) return;
  const box = alike(was)[was.place];
  const isFilled = box?.value.length >= was.length;
  box?.focus();
  if (!isFilled) return void setTimeout(putCursorBack, 100, was, until);
  if (was.start !== null) box.setSelectionRange(was.start, was.end);
}

const listen = (type, listener) =>
  addEventListener(type, listener, { capture: true, passive: true });

for (const type of ACTIVITY) {
  listen(type, (event) => {
    // A browser reports a pointer that rests over a page which has just been drawn.
    if (type !== "pointermove" || event.movementX || event.movementY) activeAt = performance.now();
  });
}
listen("input", ({ target }) => {
  for (const field of touched) if (!field.isConnected) touched.delete(field);
  touched.add(target);
});
// A phone's camera answers to the page that opened it.
for (const type of ["click", "change", "cancel"]) {
  listen(type, ({ target }) => {
    isPickingFile = type === "click" && target.type === "file";
  });
}

const cursorBefore = carry("cursor", cursor);
if (cursorBefore) addEventListener("load", () => putCursorBack(cursorBefore));
