// Writes wait here, in the browser's storage, until the server has taken them.
//
// An entry is {id, case, page, method, url, body}. Its id is its Idempotency-Key, so sending it
// again is harmless, and sorts entries in the order in which they were made. An entry may have:
//   made       the time at which it was made; the time in its id is later if the clock went back
//   stored     {name: path in the answer}, the values that it sets; body.seen has their old values
//   due        a time before which it waits, because its field is still being typed in
//   tried      it may have reached the server, so it can no longer change
//   refusal    {status, answer}: the server said no, and a person must settle it
//   held       it is old, or was left at a sign-out: it goes only if a person confirms it
//   confirmed  the time at which they did
//   attachment the name of a file that goes with it: see files.js
//   keeps      the name under which a crew's phone keeps its answer: see keeping.js
//   settles    routes whose refused entries no longer matter once it is saved
//
// A case's entries go in order. Those of one case never wait for another's.
//
// A practice call's entries and drafts stay in its own tab, and only its console reads them. So no
// other page sends them or warns of them.

import { newId, request } from "./api.js";
import * as files from "./files.js";
import * as storage from "./storage.js";

const MINUTE = 60_000;
// How long an entry may wait and still be sent by itself. A crew may be long without a network.
const FRESH = { decision: 2 * MINUTE, console: 30 * MINUTE, crew: 12 * 60 * MINUTE };
const RETRY = 1000;
// In seconds: the most that the server reads.
const LONGEST_WAIT = 9_999_999;
// The clock may be set back by this much without putting a decision's age in doubt.
const CLOCK_SLIP = 5000;
const PREFIX = `vigie:${storage.user}:`;
const channel = new BroadcastChannel(PREFIX);
const listeners = [];
const practice = document.querySelector("#console[data-practice]")?.dataset.case;
const PRACTICE_PREFIX = `${PREFIX}${practice}:`;
// By case.
const problems = new Map();
const sending = new Map();
const timers = new Map();

function announce(news = {}) {
  channel.postMessage(news);
  for (const listener of listeners) listener(news);
}

channel.onmessage = ({ data }) => listeners.forEach((listener) => listener(data));

export const listen = (listener) => listeners.push(listener);
/** Why a case's entries are not getting through or, with no case, why any are not. */
export const trouble = (reference) => (reference ? problems.get(reference) : [...problems.values()][0]) ?? null;
export const pageOf = ({ page, patient, call }) => `${page}?patient=${patient}&call=${call}`;
const isPractice = (entry) => Boolean(practice) && entry.case === practice;
const inThisTab = {
  read: (kind, name) => sessionStorage.getItem(`${PRACTICE_PREFIX}${kind}:${name}`) ?? "",
  write(kind, name, value) {
    if (value === null) sessionStorage.removeItem(`${PRACTICE_PREFIX}${kind}:${name}`);
    else sessionStorage.setItem(`${PRACTICE_PREFIX}${kind}:${name}`, value);
  },
  own: (kind) => Object.entries(sessionStorage).flatMap(([key, value]) => (key.startsWith(`${PRACTICE_PREFIX}${kind}:`) ? [{ value }] : [])),
};
const storeOf = (entry) => (isPractice(entry) ? inThisTab : storage);
const drafts = practice ? inThisTab : storage;
export const draft = (name) => drafts.read("draft", name);
export const keepDraft = (name, text) => drafts.write("draft", name, text || null);
const timeInId = (entry) => Number(entry.id.split("-")[0]);
export const madeAt = (entry) => entry.made ?? timeInId(entry);

function all() {
  const parsed = [...storage.own("entry"), ...(practice ? inThisTab.own("entry") : [])].map(({ value }) => JSON.parse(value));
  return parsed.sort((a, b) => (a.id < b.id ? -1 : 1));
}

export const entries = () => all().filter((entry) => !entry.held);
export const held = () => all().filter((entry) => entry.held);
const waiting = () => entries().filter((entry) => !entry.refusal);
const save = (entry) => storeOf(entry).write("entry", entry.id, JSON.stringify(entry));

function remove(entry) {
  storeOf(entry).write("entry", entry.id, null);
  if (entry.attachment) files.remove(entry.attachment);
}

export function add(entry, replacing = []) {
  const last = all().at(-1);
  const made = Date.now();
  const at = Math.max(made, last ? timeInId(last) + 1 : 0);
  save({ ...entry, id: `${at}-${newId()}`, made, author: document.body.dataset.name });
  replacing.forEach(remove);
  announce();
  wake();
}

export function discard(entry) {
  remove(entry);
  announce();
}

export function holdAll() {
  for (const entry of waiting()) if (!isPractice(entry)) save({ ...entry, held: true });
  announce();
}

export function confirm(chosen) {
  for (const entry of chosen) save({ ...entry, held: false, confirmed: Date.now() });
  announce();
  wake();
}

/** Stop waiting for the typing to pause. */
export function hurry() {
  for (const entry of entries()) if (entry.due && !entry.tried) save({ ...entry, due: 0 });
  wake();
}

export function start() {
  addEventListener("online", () => wake());
  // This also finds what another tab left.
  setInterval(sendEach, RETRY);
  wake();
}

function wake(delay = 0, reference = null) {
  clearTimeout(timers.get(reference));
  timers.set(reference, setTimeout(sendEach, delay));
}

function sendEach() {
  for (const reference of new Set([...waiting().map((entry) => entry.case), ...problems.keys()])) sendCase(reference);
}

async function sendCase(reference) {
  if (sending.has(reference)) return sending.set(reference, "again");
  sending.set(reference, "once");
  const work = () => sendInOrder(reference);
  try {
    // One tab sends at a time, which keeps the order.
    await (navigator.locks ? navigator.locks.request(PREFIX + reference, work) : work());
  } finally {
    if (sending.get(reference) === "again" && !problems.has(reference)) wake();
    sending.delete(reference);
  }
}

const kindOf = (entry) => (entry.kind === "decision" ? "decision" : entry.kind || entry.given ? "console" : "crew");

function isStale(entry) {
  if (isPractice(entry)) return false;
  const kind = kindOf(entry);
  const age = Date.now() - (entry.confirmed ?? madeAt(entry));
  // Once the clock has gone back, nothing says how old a decision is.
  return age > FRESH[kind] || (kind === "decision" && age < -CLOCK_SLIP);
}

/** If the clock has gone back since the entry was made, its pause is over. */
const isBeingTyped = (entry) => madeAt(entry) <= Date.now() && Date.now() < entry.due;

async function sendInOrder(reference) {
  for (;;) {
    const queue = waiting().filter((entry) => entry.case === reference);
    // A patient's forms must arrive in order: a bilan can forbid the refusal that follows it.
    const isBehindHeld = ({ file, id }) => file && held().some((other) => other.file === file && other.id < id);
    const stale = queue.filter((entry) => isStale(entry) || isBehindHeld(entry));
    if (stale.length) {
      for (const entry of stale) save({ ...entry, held: true });
      announce();
      continue;
    }
    const [entry] = queue;
    if (!entry) return problems.has(reference) && report(reference, null);
    // Whatever comes after a field, a decision above all, has that field sent first.
    if (queue.length === 1 && isBeingTyped(entry)) return wake(entry.due - Date.now(), reference);
    if (!(await send(entry))) return;
  }
}

function report(reference, problem, news) {
  if (problem) problems.set(reference, problem);
  else problems.delete(reference);
  announce(news);
}

async function send(entry) {
  save({ ...entry, tried: true });
  // The record gets the time at which a crew did it, as well as that of its arrival.
  const waited = Math.min(Math.max(Math.round((Date.now() - madeAt(entry)) / 1000), 0), LONGEST_WAIT);
  const headers = kindOf(entry) === "crew" ? { ...entry.headers, "X-Vigie-Waited": waited } : entry.headers;
  const { response, answer, failure } = await request({ ...entry, headers });
  if (failure) {
    report(entry.case, failure === "no-answer" ? "retrying" : failure);
    return false;
  }
  if (!response.ok) {
    // A correction may have taken its place while it was on its way.
    if (storeOf(entry).read("entry", entry.id)) save({ ...entry, refusal: { status: response.status, answer } });
    report(entry.case, null, { refused: entry });
    return true;
  }

  const dig = (path) => path.reduce((value, key) => value?.[key], answer) ?? null;
  const values = Object.fromEntries(Object.entries(entry.stored ?? {}).map(([name, path]) => [name, dig(path)]));
  if (entry.keeps && document.body.dataset.serviceWorker) storage.write("kept", entry.keeps, JSON.stringify(answer));
  remove(entry);
  entries().filter((other) => other.refusal && other.id < entry.id && entry.settles?.includes(other.url)).forEach(remove);
  // Later entries for these fields now replace the value that this one stored.
  for (const later of entries()) {
    if (later.url !== entry.url || later.body.patient !== entry.body.patient || later.tried) continue;
    for (const name in values) if (name in (later.stored ?? {})) later.body.seen[name] = values[name];
    save(later);
  }
  report(entry.case, null, { saved: entry, values, answer });
  return true;
}
