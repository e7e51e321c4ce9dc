// What the parts of the console share: the case, its state, and the way to the server.
import * as outbox from "../vigie/outbox.js";

export { messageOf } from "../vigie/api.js";

export const $ = (selector, root = document) => root.querySelector(selector);
export const $$ = (selector, root = document) => [...root.querySelectorAll(selector)];

export const config = $("#console").dataset;
export const patient = Number(config.patient);
const page = outbox.pageOf(config);

/** `state` is what the server last sent (see dispatch/console/state.py); `stale`, that we saved since. */
export const screen = { state: JSON.parse($("#state").textContent), receivedAt: performance.now(), stale: false };

export function word(name, value = "") {
  return $(`[data-word="${name}"]`, $("#words").content).textContent.replace("{}", () => value);
}

/** A live region is read out whenever it is written to, so write only what is new. */
export function say(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

export const isMine = (entry) => entry.page === page;
export const myEntries = () => outbox.entries().filter(isMine);

/** Whether the screen has yet to show the effect of an entry. */
export const isBehind = () => screen.stale || myEntries().some((entry) => !entry.refusal);

/** Keep the text of a box through a reload until it is sent. Returns the way to set it. */
export function keptText(box, name) {
  const set = (text) => outbox.keepDraft(name, (box.value = text));
  set(outbox.draft(name));
  box.addEventListener("input", () => outbox.keepDraft(name, box.value));
  // Another tab on this case may have cleared the draft.
  addEventListener("pagehide", () => box.value && outbox.keepDraft(name, box.value));
  return set;
}

/** The text of a reply, or null if the server does not give one. */
export async function read(url, query) {
  try {
    const options = { redirect: "error", signal: AbortSignal.timeout(4000) };
    const response = await fetch(`${url}?${new URLSearchParams(query)}`, options);
    return response.ok ? await response.text() : null;
  } catch {
    return null;
  }
}

export function send(route, body, extra = {}, replacing = []) {
  // With this header, an answer gets the new screen back. See dispatch/console/replying.py.
  const headers = { "X-Vigie-Console": config.call };
  const entry = { case: config.case, page, method: "POST", url: config.api + route, headers, body };
  outbox.add({ ...entry, ...extra }, replacing);
}
