// Fields: save each as it is given, and show the server's value unless ours is still on its way.
import * as outbox from "../vigie/outbox.js";
import { $, $$, config, isMine, messageOf, myEntries, patient, say, screen, send, word } from "./screen.js";

const PAUSE = 900;
const TYPING = 4000;
/** What a fact or a row holds in place of a value when the caller cannot say. */
export const CANNOT_SAY = "?";
const ROUTES = { case: "", call: `calls/${config.call}/`, patient: `patients/${patient}/` };

/** By field, the stored value that the person was last shown. Changing another one is a conflict. */
const seen = new Map();
const typedAt = new WeakMap();
const answeredHere = new Set();
/** Each text that was typed on this page, with the name of its field. */
const typedHere = new Set();

/** The facts and rows that were answered on this page, the latest first. */
export const lastAnswers = () => [...answeredHere].reverse();

function split(name) {
  const [kind, ...key] = name.split(".");
  return [kind, key.join(".")];
}

/** The name under which the API knows a field. */
const apiName = (name) => (split(name)[0] in ROUTES ? split(name)[1] : name);
const entriesFor = (name, entries = myEntries()) => entries.filter((entry) => name in (entry.given ?? {}));
const isAlone = (entry) => Object.keys(entry.given).length === 1;

/** A held decision counts, since it may yet be confirmed. */
function hasDecisionAfter(entry) {
  const others = [...outbox.entries(), ...outbox.held()];
  return others.some((other) => other.kind === "decision" && other.case === entry.case && other.id > entry.id);
}

/** Save values by field name. Several go together only if they are all of one kind. */
export function give(given, { wait = 0, over = {}, also = {} } = {}) {
  const names = Object.keys(given);
  const [kind] = split(names[0]);
  const isAnswer = !(kind in ROUTES);
  const body = isAnswer ? { patient, facts: {}, rows: {}, unknown: [], seen: {} } : { ...also, seen: {} };
  const stored = {};
  const earlier = entriesFor(names[0]).filter((entry) => isAlone(entry) && (entry.refusal || !entry.tried));
  // A decision must reach the server after the answers on which it was made.
  const replacing = earlier.filter((entry) => entry.refusal || !hasDecisionAfter(entry));
  for (const name of names) {
    const [part, key] = split(name);
    const id = apiName(name);
    if (isAnswer && given[name] === CANNOT_SAY) body.unknown.push(key);
    else (isAnswer ? body[part] : body)[key] = given[name];
    if (!isAnswer) typedHere.add(`${name} ${given[name].trim()}`);
    answeredHere.delete(name);
    if (isAnswer) answeredHere.add(name);
    stored[id] = isAnswer ? [part, key] : [key];
    body.seen[id] = id in over ? over[id] : (seen.get(name) ?? null);
    // Text kept from before a reload still replaces what was on the screen back then.
    if (!(id in over) && name === names[0] && earlier.length) body.seen[id] = earlier[0].body.seen[id];
  }
  const extra = { method: isAnswer ? "POST" : "PATCH", given, stored, due: Date.now() + wait };
  send(isAnswer ? "answers/" : ROUTES[kind], body, extra, replacing);
}

/** The address and the town of a suggestion, with its position. They replace what was typed. */
export function givePlace(given, also) {
  for (const name in given) typedAt.delete($(`[id="${name}"]`));
  give(given, { also });
}

const unknownName = (name) => `unknown.${split(name)[1]}`;
const cannotSay = (name) => !(split(name)[0] in ROUTES) && screen.state.values[unknownName(name)];
const storedAnswer = (name) => screen.state.values[name] ?? (cannotSay(name) ? CANNOT_SAY : null);

export const hasEntry = (name) => entriesFor(name).length > 0;

/** An entry that was refused is no answer. */
export function isUnanswered(name) {
  const entry = entriesFor(name).at(-1);
  if (entry) return Boolean(entry.refusal) || (entry.given[name] ?? "") === "";
  return storedAnswer(name) === null;
}

export function noteSaved({ saved, values }) {
  if (!saved?.given || !isMine(saved)) return;
  for (const name in saved.given) {
    const value = values[apiName(name)];
    seen.set(name, value);
    screen.state.values[name] = value;
    screen.state.typed[name] = saved.given[name];
    if (saved.body.unknown) screen.state.values[unknownName(name)] = saved.given[name] === CANNOT_SAY;
    // A value that was refused while this one waited behind it would hide this one.
    entriesFor(name).filter((entry) => entry.refusal && isAlone(entry) && entry.id < saved.id).forEach(outbox.discard);
  }
}

export function showFields() {
  const { state } = screen;
  const entries = myEntries();
  const fields = $$("[data-field]");
  const typing = fields.find((field) => isTyping(controlOf(field)))?.dataset.field;
  for (const field of fields) {
    const name = field.dataset.field;
    const entry = entriesFor(name, entries).at(-1);
    const value = state.values[name] ?? null;
    const shown = entry ? entry.given[name] : storedAnswer(name);
    const control = controlOf(field);
    const changedElsewhere = seen.has(name) && seen.get(name) !== value;

    if (control) {
      const text = String((entry ? shown : (state.typed[name] ?? shown)) ?? "");
      const focused = control === document.activeElement;
      const leaveAlone = focused && seen.has(name) && (isTyping(control) || !changedElsewhere) && typedAt.has(control);
      if (!leaveAlone && control.value.trim() !== text.trim()) control.value = text;
    }
    for (const button of $$(":scope > .choices button", field)) {
      button.setAttribute("aria-pressed", button.value === String(shown));
    }
    if (changedElsewhere && !entry && name !== typing) flash(field);

    const [kind, key] = split(name);
    if (kind === "rows") field.dataset.holds = state.rows[key] ?? "";
    const echo = $(":scope > .echo, :scope > legend .echo", field);
    if (echo) say(echo, entry ? "" : (state.doubts[name] ?? state.echoes[name] ?? ""));
    echo?.classList.toggle("doubt", name in state.doubts);
    showRefusal(field, entry?.refusal ? entry : null);
  }
  for (const { dataset } of fields) {
    const held = dataset.field === typing || entriesFor(dataset.field, entries).length;
    if (!held || !seen.has(dataset.field)) seen.set(dataset.field, state.values[dataset.field] ?? null);
  }
}

const controlOf = (field) => (field.matches(".score") ? null : $("input, select, textarea", field));
const isTyping = (control) => control === document.activeElement && Date.now() - typedAt.get(control) < TYPING;
const flash = (field) => field.animate({ backgroundColor: ["#f5c46988", "transparent"] }, 3000);

function showRefusal(field, entry) {
  if ((field.dataset.refused ?? "") === (entry?.id ?? "")) return;
  field.dataset.refused = entry?.id ?? "";
  controlOf(field)?.setAttribute("aria-invalid", Boolean(entry));
  $(":scope > .problem", field)?.remove();
  if (!entry) return;

  const problem = Object.assign(document.createElement("p"), { className: "problem", role: "alert" });
  const offer = (name, onclick) =>
    problem.append(" ", Object.assign(document.createElement("button"), { type: "button", className: "small", textContent: word(name), onclick }));
  const { status, answer } = entry.refusal;
  const name = field.dataset.field;
  if (answer.current) {
    const theirs = answer.current[apiName(name)];
    const choice = $$("option, .choices button", field).find((option) => option.value === String(theirs));
    problem.append(word("conflict", choice?.textContent ?? (theirs === 0 ? 0 : theirs || "—")));
  } else {
    const kept = screen.state.typed[name] ?? screen.state.values[name];
    problem.append(messageOf(entry.refusal), kept && controlOf(field) ? ` ${word("kept", kept)}` : "");
  }
  if (status === 409) offer("keep-mine", () => give(entry.given, { over: answer.current }));
  offer("drop-mine", () => outbox.discard(entry));
  field.append(problem);
}

/** Another tab may send our text while we type on. What it stored is then no colleague's change. */
export function resendOverOwn() {
  for (const { given, refusal } of myEntries().filter((entry) => entry.given && entry.refusal?.answer.current)) {
    const [name] = Object.keys(given);
    const over = refusal.answer.current;
    const isLatest = entriesFor(name).at(-1).refusal;
    if (isLatest && over[apiName(name)] && typedHere.has(`${name} ${over[apiName(name)]}`)) give(given, { over });
  }
}

/** Rows denied together stand or fall together: if refused, they go back to being questions. */
export function dropRefusedBatches() {
  const isBatch = (entry) => entry.refusal && Object.keys(entry.given ?? {}).length > 1;
  const batches = myEntries().filter(isBatch);
  batches.forEach(outbox.discard);
  return batches.map((entry) => messageOf(entry.refusal))[0];
}

document.addEventListener("input", ({ target }) => {
  const field = target.closest("[data-field]");
  if (!field) return;
  typedAt.set(target, Date.now());
  give({ [field.dataset.field]: target.value }, { wait: target.matches("select") ? 0 : PAUSE });
});

// Leaving a field sends it at once.
document.addEventListener("focusout", ({ target }) => {
  if (typedAt.delete(target)) outbox.hurry();
});

/** Giving the same answer again keeps it. Only the pointer, and only in a form, takes it back. */
export function choose(button, byPointer = false) {
  const name = button.closest("[data-field]").dataset.field;
  if (button.getAttribute("aria-pressed") !== "true") give({ [name]: button.value });
  else if (byPointer && button.closest(".forms")) give({ [name]: null });
}

document.addEventListener("click", ({ target, detail }) => {
  // The second click of a double click would take the answer back, or land on a row that moved up.
  if (detail > 1) return;
  const button = target.closest(".choices button");
  if (button) choose(button, detail === 1);
  const ticked = target.closest("[data-untick]")?.dataset.untick;
  if (ticked) give({ [`rows.${ticked}`]: null });
});
