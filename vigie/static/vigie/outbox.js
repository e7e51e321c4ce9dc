// Writes wait here, in the browser's storage, until the server has taken them.
//
// An entry is {id, case, page, method, url, body}. Its id is its Idempotency-Key, so sending it
// again is harmless, and sorts entries in the order in which they were made. An entry may have:
//   stored   {name: path in the answer}, the values that it sets; body.seen has their old values
//   due      a time before which it waits, because its field is still being typed in
//   tried    it may have reached the server, so it can no longer change
//   refusal  {status, answer}: the server said no, and a person must settle it

import { newId, request } from "./api.js";

const PREFIX = `vigie:${document.body.dataset.user}:`;
const ENTRY = `${PREFIX}entry:`;
const channel = new BroadcastChannel(PREFIX);
const listeners = [];
const memory = new Map(); // Stands in where storage is full or forbidden.
let problem = null;
let timer = null;
let sending = false;

function write(key, value) {
  memory.delete(key);
  try {
    if (value === null) localStorage.removeItem(key);
    else localStorage.setItem(key, value);
  } catch {
    if (value !== null) memory.set(key, value);
  }
}

function everything() {
  try {
    return new Map([...Object.entries(localStorage), ...memory]);
  } catch {
    return memory;
  }
}

function announce(news = {}) {
  channel.postMessage(news);
  for (const listener of listeners) listener(news);
}

channel.onmessage = ({ data }) => listeners.forEach((listener) => listener(data));
addEventListener("beforeunload", (event) => memory.size && event.preventDefault());

export const listen = (listener) => listeners.push(listener);
export const trouble = () => problem;
export const pageOf = ({ page, patient, call }) => `${page}?patient=${patient}&call=${call}`;
export const draft = (name) => everything().get(`${PREFIX}draft:${name}`) ?? "";
export const keepDraft = (name, text) => write(`${PREFIX}draft:${name}`, text || null);

export function entries() {
  const mine = [...everything()].filter(([key]) => key.startsWith(ENTRY));
  return mine.map(([, text]) => JSON.parse(text)).sort((a, b) => (a.id < b.id ? -1 : 1));
}

const save = (entry) => write(ENTRY + entry.id, JSON.stringify(entry));

export function add(entry, replacing = []) {
  const last = Number(entries().at(-1)?.id.split("-")[0] ?? 0);
  save({ ...entry, id: `${Math.max(Date.now(), last + 1)}-${newId()}` });
  for (const old of replacing) write(ENTRY + old.id, null);
  announce();
  wake();
}

export function discard(entry) {
  write(ENTRY + entry.id, null);
  announce();
}

/** Stop waiting for the typing to pause. */
export function hurry() {
  for (const entry of entries()) if (entry.due && !entry.tried) save({ ...entry, due: 0 });
  wake();
}

export function start() {
  addEventListener("online", () => wake());
  wake();
}

function wake(delay = 0) {
  clearTimeout(timer);
  timer = setTimeout(async () => {
    if (sending) return;
    sending = true;
    let next = 1000;
    try {
      // One tab sends at a time, which keeps the order.
      next = await (navigator.locks ? navigator.locks.request(PREFIX, sendAll) : sendAll());
    } finally {
      sending = false;
      wake(next);
    }
  }, delay);
}

/** Send entries in order, and return how long to wait before looking again. */
async function sendAll() {
  for (;;) {
    const waiting = entries().filter((entry) => !entry.refusal);
    const entry = waiting[0];
    if (!entry) {
      if (problem) report(null);
      return 1000;
    }
    // Whatever comes after a field, a decision above all, has that field sent first.
    if (waiting.length === 1 && entry.due > Date.now()) return Math.min(entry.due - Date.now(), 1000);
    if (!(await send(entry))) return 1000;
  }
}

function report(newProblem, news) {
  problem = newProblem;
  announce(news);
}

async function send(entry) {
  save({ ...entry, tried: true });
  const { response, answer, failure } = await request(entry);
  if (failure) {
    report(failure === "signed-out" ? failure : "retrying");
    return false;
  }
  if (!response.ok) {
    save({ ...entry, refusal: { status: response.status, answer } });
    report(null, { refused: entry });
    return true;
  }

  const dig = (path) => path.reduce((value, key) => value?.[key], answer) ?? null;
  const values = Object.fromEntries(Object.entries(entry.stored ?? {}).map(([name, path]) => [name, dig(path)]));
  write(ENTRY + entry.id, null);
  // Later entries for these fields now replace the value that this one stored.
  for (const later of entries()) {
    if (later.url !== entry.url || later.body.patient !== entry.body.patient || later.tried) continue;
    for (const name in values) if (name in (later.stored ?? {})) later.body.seen[name] = values[name];
    save(later);
  }
  report(null, { saved: entry, values, answer });
  return true;
}
