// Parts of a page that keep themselves up to date. The server's side is dispatch/room/live.py.
import { passOnVersion } from "./api.js";
import { shake } from "./forms.js";
import { keep, kept } from "./keeping.js";
import { morph } from "./morph.js";

const TIMEOUT = 2500;
const CLOCK_DRIFT = 5000;
const STEADY = 500;
// A poll that names a version may get a reading of this age, made for another page.
const SHARED = 900;
// A slow answer shows a busy server or network: the next early poll waits so many times as long.
const REST = 3;
const CONTROLS = "a, button, summary";
const ticker = new Worker(new URL("ticker.js", import.meta.url));
// How far the server's clock is ahead. A crew's phone remembers it for when it has no network.
let offset = kept("clock") ?? 0;
let pointer = null;
let slid = { control: null, at: 0 };

/** The server's time. */
export const now = () => Date.now() + offset;

export function every(period, run) {
  let last = performance.now();
  ticker.addEventListener("message", () => {
    if (performance.now() - last < period - 100) return;
    last = performance.now();
    run();
  });
}

/**
 * Poll `element.dataset.url`, while it has one. `after` is told of any problem, and of any new HTML.
 * With `draw`, the server may leave out what the page has, and is asked at every tick while it has
 * time to spare. `draw` puts the nodes in place, or returns false to be sent everything.
 */
export function live(element, period, after = () => {}, draw = null) {
  let shown = { url: null, version: "" };
  let busy = null;
  let again = false;
  let askedAt = -SHARED;
  let vouchedUntil = 0;
  let earlyAt = Infinity;
  element.dataset.live = "";

  const isEarlyDue = () => !document.hidden && performance.now() > earlyAt;

  async function refresh(urgent = false) {
    const { url } = element.dataset;
    if (!url || element.hidden) return;
    if (busy === url) return void (again ||= urgent);
    if (!urgent && !isEarlyDue() && performance.now() - askedAt < SHARED) return;
    busy = url;
    askedAt = performance.now();
    const held = shown.url === url && element.firstChild ? shown : { version: "" };
    const result = await read(url, urgent ? "" : held.version, held.since);
    if (busy === url) busy = null;
    if (element.dataset.url !== url) return;
    // It was emptied while this was on its way.
    again ||= !result.problem && result.html === undefined && !element.firstChild;
    if (result.html !== undefined) show(url, result);
    earlyAt = result.soon && shown.since ? askedAt + (performance.now() - askedAt) * REST : Infinity;
    after(result.problem ?? null, result.html);
    if (!again) return;
    again = false;
    refresh(true);
  }

  function show(url, { html, version, since }) {
    let isWhole = true;
    steadily(() => {
      if (draw) isWhole = draw(element, nodesOf(html));
      else morph(element, html);
    });
    shown = isWhole ? { url, version, since: draw && since } : { url: null, version: "" };
    again ||= !isWhole;
    showClocks();
  }

  every(0, () => (isEarlyDue() || performance.now() > Math.max(vouchedUntil, askedAt + period - 100)) && refresh());
  // Another part's poll may give this part's version too, which saves asking.
  element.addEventListener("version", ({ detail }) => {
    vouchedUntil = detail === shown.version ? performance.now() + period * 1.5 : 0;
    if (vouchedUntil) after(null);
    else refresh();
  });
  document.addEventListener("written", () => refresh(true));
  for (const type of ["online", "offline"]) addEventListener(type, () => refresh(true));
  refresh();
  return () => refresh(true);
}

function nodesOf(html) {
  const template = document.createElement("template");
  template.innerHTML = html;
  return template.content;
}

async function read(url, version, since) {
  try {
    const asked = new URL(url, location.href);
    asked.searchParams.set("version", version);
    if (since) asked.searchParams.set("since", since);
    const response = await fetch(asked, { redirect: "manual", signal: AbortSignal.timeout(TIMEOUT) });
    if (response.type === "opaqueredirect" || response.status === 403) return { problem: "signed-out" };
    if (response.status === 404) return { problem: "missing" };
    // A proxy's own page is no answer from Vigie.
    if (!response.headers.has("X-Version")) return { problem: "offline" };
    offset = Date.parse(response.headers.get("X-Now")) - Date.now();
    if (Math.abs(offset - kept("clock")) > CLOCK_DRIFT) keep("clock", offset);
    passOnVersion(response);
    const soon = response.headers.has("X-Ask-Soon");
    if (response.status === 204) return { soon };
    return { soon, html: await response.text(), version: response.headers.get("X-Version"), since: response.headers.get("X-Since") };
  } catch {
    return { problem: "offline" };
  }
}

/** If another control slides under the pointer, a click that was already on its way only shakes it. */
export function steadily(change) {
  const under = () => pointer && document.elementFromPoint(...pointer)?.closest(CONTROLS);
  const before = under();
  change();
  if (under() && under() !== before) slid = { control: under(), at: performance.now() };
}

// A finger comes down without having moved.
for (const type of ["pointermove", "pointerdown"]) addEventListener(type, (event) => (pointer = [event.clientX, event.clientY]));
addEventListener(
  "click",
  (event) => {
    const button = event.detail && event.target.closest("[data-live] button");
    if (!button || (event.detail === 1 && (button !== slid.control || performance.now() - slid.at > STEADY))) return;
    event.preventDefault();
    if (event.detail === 1) shake(button);
  },
  { capture: true },
);

/** With its units, since 23:46 would read as a time of day. */
function lengthOf(seconds) {
  const two = (number) => String(number % 60).padStart(2, "0");
  const minutes = Math.floor(seconds / 60);
  if (minutes >= 60) return `${Math.floor(minutes / 60)} h ${two(minutes)}`;
  if (minutes >= 5) return `${minutes} min`;
  return minutes ? `${minutes} min ${two(seconds)}` : `${seconds} s`;
}

export function showClocks() {
  for (const clock of document.querySelectorAll("[data-time-of-day]")) {
    clock.textContent = new Date(now()).toLocaleTimeString("en-GB", { timeZone: clock.dataset.timeOfDay });
  }
  for (const clock of document.querySelectorAll("[data-clock]")) {
    const seconds = Math.floor(Math.abs(now() - Date.parse(clock.dateTime)) / 1000);
    const text = lengthOf(seconds);
    if (clock.textContent !== text) clock.textContent = text;
  }
}

export function showConnection(problem) {
  const shown = problem === "missing" ? "offline" : problem;
  document.body.classList.toggle("stale", Boolean(problem));
  for (const line of document.querySelectorAll("#connection [data-problem]")) line.hidden = line.dataset.problem !== shown;
}

every(1000, showClocks);
