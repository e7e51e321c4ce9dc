// What the parts of the console share: the case, its state, and the way to the server.
import * as outbox from "../vigie/outbox.js";

export const $ = (selector, root = document) => root.querySelector(selector);
export const $$ = (selector, root = document) => [...root.querySelectorAll(selector)];

export const config = $("#console").dataset;
export const patient = Number(config.patient);
const page = outbox.pageOf(config);

/** `state` is what the server last sent: see dispatch/console/state.py. */
export const screen = { state: JSON.parse($("#state").textContent), receivedAt: performance.now() };

export function word(name, value = "") {
  return $(`[data-word="${name}"]`, $("#words").content).textContent.replace("{}", () => value);
}

/** A live region is read out whenever it is written to, so write only what is new. */
export function say(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

export const isMine = (entry) => entry.page === page;
export const myEntries = () => outbox.entries().filter(isMine);

export function send(route, body, extra = {}, replacing = []) {
  outbox.add({ case: config.case, page, method: "POST", url: config.api + route, body, ...extra }, replacing);
}

export function messageOf({ answer }) {
  const flatten = (value) => (typeof value === "string" ? [value] : Object.values(value).flatMap(flatten));
  return answer.detail ?? flatten(answer).join(" ");
}
