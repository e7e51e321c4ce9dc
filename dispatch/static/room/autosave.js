// Fields that save themselves, in a part of a page that keeps itself up to date.
//   data-save      the route to PATCH, under the field's name
//   data-saved     what the server holds. The field shows it, unless it is being changed
//   data-seen      that value as the API writes it, where the field shows it otherwise
//   data-nullable  empty means null
// A change is a draft in this browser until the server has it, so it outlasts a reload.
import { messageOf, newId, request } from "../vigie/api.js";
import { shownAs } from "../vigie/forms.js";
import { every } from "../vigie/live.js";
import { losses } from "../vigie/lost.js";
import * as outbox from "../vigie/outbox.js";
import { holdWhile, outlastsReload } from "../vigie/reloading.js";

const PAUSE = 1500;
// So long, a poll that set out before a write may still bring the old value.
const SETTLING = 4000;
const status = document.getElementById("autosave");
/** By field: `seen`, which the change replaces, and how its saving stands. */
const changes = new Map();
const justSaved = new WeakMap();
let queue = Promise.resolve();

const nameOf = (field) => `autosave ${field.dataset.save} ${field.name}`;
const seenIn = (field) => field.dataset.seen ?? field.dataset.saved;

function forApi(field, text) {
  if (!("nullable" in field.dataset)) return text;
  if (text === "") return null;
  return field.options ? Number(text) : text;
}

function showStatus() {
  const all = [...changes.values()];
  let state = all.length ? "saving" : "saved";
  if (all.some((change) => change.failed)) state = "unsaved";
  if (all.some((change) => change.refused)) state = "refused";
  status.textContent = status.dataset[state];
  status.classList.toggle("problem", ["unsaved", "refused"].includes(state));
}

function keep(field) {
  const { seen, isLost } = changes.get(field);
  const page = location.pathname;
  outbox.keepDraft(
    nameOf(field),
    JSON.stringify({ text: field.value, from: { seen, page, isLost } }),
  );
}

function forget(field) {
  changes.delete(field);
  outbox.keepDraft(nameOf(field), "");
  clearProblem(field);
  showStatus();
}

const clearProblem = (field) => field.closest(".saved-field").querySelector(".problem")?.remove();

function changed(field) {
  const recent = justSaved.get(field);
  const seen = recent?.until > Date.now() ? recent.seen : (field.shownSeen ?? seenIn(field));
  const change = changes.get(field) ?? { seen };
  changes.set(field, Object.assign(change, { at: Date.now(), refused: false }));
  clearProblem(field);
  keep(field);
  showStatus();
}

function button(text, onclick) {
  return Object.assign(document.createElement("button"), {
    type: "button",
    className: "small",
    textContent: text,
    onclick,
  });
}

function saveOver(field, theirs) {
  changes.get(field).seen = theirs;
  changed(field);
  save(field);
}

/** The field keeps its text, and is not saved until its author has chosen. */
function ask(field, text, ...choices) {
  const drop = () => {
    forget(field);
    field.value = field.dataset.saved;
    field.shownSeen = seenIn(field);
  };
  const problem = Object.assign(document.createElement("p"), {
    className: "problem",
    role: "alert",
  });
  problem.append(text);
  for (const choice of [...choices, button(status.dataset.theirs, drop)]) {
    problem.append(" ", choice);
  }
  problem.dataset.keep = "";
  changes.get(field).refused = true;
  clearProblem(field);
  field.closest(".saved-field").append(problem);
}

function askWhoseStays(field, theirs, shown = theirs) {
  const { changed: byColleague, lost, emptied, mine, again, both } = status.dataset;
  const { isLost } = changes.get(field);
  const keepBoth = () => {
    field.value = `${theirs}\n${field.value}`;
    saveOver(field, theirs);
  };
  const choices = [button(isLost ? again : mine, () => saveOver(field, theirs))];
  const areApart = field.value && !field.value.includes(theirs);
  if (areApart && field.matches("textarea")) choices.unshift(button(both, keepBoth));
  const afterLoss = theirs ? lost : emptied;
  const message = (isLost ? afterLoss : byColleague).replace("{value}", () =>
    shownAs(field, shown),
  );
  ask(field, message, ...choices);
}

function refuse(field, result) {
  const current = result.answer.current?.[field.name];
  if (current === undefined) ask(field, messageOf(result));
  else askWhoseStays(field, String(current ?? ""));
}

/** The page may hold the only copy of what a failover lost. Or a colleague wrote meanwhile. */
function offerAgain(field) {
  changed(field);
  changes.get(field).isLost = true;
  keep(field);
  askWhoseStays(field, seenIn(field), field.dataset.saved);
  showStatus();
}

async function write(field) {
  const change = changes.get(field);
  if (!change || change.refused) return;
  // A write that got no answer may have been made. It goes again as it was, before any later text.
  change.sending ??= { id: newId(), text: field.value };
  const { id, text } = change.sending;
  const seen = { [field.name]: forApi(field, change.seen) };
  const body = { [field.name]: forApi(field, text), seen };
  const result = await request({ url: field.dataset.save, method: "PATCH", id, body });
  change.failed = Boolean(result.failure);
  if (result.failure) return showStatus();
  change.sending = null;
  if (!result.response.ok) {
    if (field.value === text) refuse(field, result);
    return showStatus();
  }
  change.seen = String(result.answer[field.name] ?? "");
  field.shownSeen = change.seen;
  justSaved.set(field, { seen: change.seen, until: Date.now() + SETTLING });
  if (field.value === text) forget(field);
  else keep(field);
  document.dispatchEvent(new CustomEvent("written", { detail: null }));
}

function save(field) {
  queue = queue.then(() => write(field));
  return queue;
}

/** Whether everything is saved, once it has been tried. */
export async function saveAll() {
  for (let round = 0; round < 2; round += 1) await Promise.all([...changes.keys()].map(save));
  return changes.size === 0;
}

const isAllSaved = () => changes.size === 0;

export function fill(field, text) {
  field.value = text;
  changed(field);
  save(field);
}

function show(field) {
  const draft = field.shownSeen === undefined && outbox.draft(nameOf(field));
  if (draft) {
    const { text, from } = JSON.parse(draft);
    field.value = text;
    field.shownSeen = from.seen;
    return from.isLost ? offerAgain(field) : changed(field);
  }
  const recent = justSaved.get(field);
  const change = changes.get(field);
  if ((change && !change.refused) || (recent?.until > Date.now() && recent.seen !== seenIn(field)))
    return;
  const isAfterLoss = field.lossesMet < losses;
  field.lossesMet = losses;
  if (isAfterLoss && field.shownSeen !== seenIn(field)) return offerAgain(field);
  if (change) return;
  // The server trims what it stores, which must not eat a space that was just typed.
  const isTyping = field === document.activeElement && field.shownSeen === seenIn(field);
  if (!isTyping && field.value !== field.dataset.saved) field.value = field.dataset.saved;
  field.shownSeen = seenIn(field);
}

/** Returns the function to call after each poll that was answered. Others leave old values. */
export function autosave(area) {
  outlastsReload((field) => field.dataset.save);
  holdWhile(() => !isAllSaved());
  area.addEventListener("input", ({ target }) => target.dataset.save && changed(target));
  for (const type of ["change", "focusout"]) {
    area.addEventListener(type, ({ target }) => changes.has(target) && save(target));
  }
  let isBusy = false;
  every(500, async () => {
    if (isBusy) return;
    isBusy = true;
    for (const [field, change] of changes) {
      // Half a name or half a date is not worth saving, unless the field was left.
      const isReady = field.matches("textarea, select") || field !== document.activeElement;
      if (isReady && Date.now() - change.at > PAUSE) await save(field);
    }
    isBusy = false;
  });
  // A link must not cut off the last words.
  document.addEventListener("click", async (event) => {
    const link = event.target.closest("a[href^='/']:not([target])");
    if (!link || isAllSaved() || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    if ((await saveAll()) || confirm(status.dataset.leave)) location.assign(link.href);
  });
  showStatus();
  return () => area.querySelectorAll("[data-save]").forEach(show);
}
