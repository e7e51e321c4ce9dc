// The call-taker's screen: keep it in step with the server, and say plainly when it is not.
import { passOnVersion } from "../vigie/api.js";
import { isLeaving, leaveForConsole } from "../vigie/leaving.js";
import * as outbox from "../vigie/outbox.js";
import { isMac } from "../vigie/shortcuts.js";
import { showCaseGone } from "../vigie/unsent.js";
import "./address.js";
import "./answering.js";
import { catchUp } from "./catching-up.js";
import { showMatches } from "./complaint.js";
import { noteDecision, showDecision, tell } from "./decision.js";
import { dropRefusedBatches, noteSaved, resendOverOwn, showFields } from "./fields.js";
import "./filter.js";
import { showFrontLine } from "./front-line.js";
import { showGuides } from "./guides.js";
import "./key-list.js";
import { showLoss } from "./losing.js";
import { showPanels, showSheets } from "./panels.js";
import { $, $$, config, isMine, keptText, messageOf, myEntries, patient, say, screen, send, word } from "./screen.js";
import { box, focusStep, showStep } from "./step.js";
import "./upgrading.js";

const POLL = 1500;
// So long, the page waits for a patient or a call to be added.
const ADDING = 3000;
const note = $("#note");
const setNote = keptText(note, `${config.case}:note`);
let connection = null;
let saves = 0;
let refreshing = null;
let askedAt = 0;
let showing = false;

function refresh() {
  refreshing ??= fetchState().finally(() => (refreshing = null));
}

async function fetchState() {
  const before = saves;
  askedAt = performance.now();
  const { revision, failover } = screen.state;
  const query = new URLSearchParams({ patient, call: config.call, revision, failover });
  try {
    const response = await fetch(`${config.state}?${query}`, { redirect: "manual", signal: AbortSignal.timeout(4000) });
    const state = response.status === 200 ? await response.json() : null;
    passOnVersion(response);
    // What was read before our last save would put old values back.
    if (saves !== before) return fetchState();
    if (state) Object.assign(screen, { state, receivedAt: performance.now() });
    if (response.ok) screen.stale = false;
    const signedOut = response.type === "opaqueredirect" || response.status === 403;
    connection = response.ok ? null : signedOut ? "signed-out" : "offline";
    if (response.status === 404) connection = "gone";
    showCaseGone(connection === "gone");
  } catch {
    connection = "offline";
  }
  show();
}

function show() {
  if (showing) return;
  showing = true;
  try {
    showLoss(screen.state);
    settleRefusals();
    showPanels();
    showStep();
    showSheets();
    showFields();
    showMatches();
    showDecision();
    showGuides();
    showFrontLine();
    showStatus();
  } finally {
    showing = false;
  }
}

/** Refusals that have no field to show them: a note goes back to its box, the rest are told. */
function settleRefusals() {
  resendOverOwn();
  const batch = dropRefusedBatches();
  if (batch) tell(batch);
  for (const entry of myEntries().filter((entry) => entry.refusal && ["note", "other"].includes(entry.kind))) {
    if (entry.kind === "note") {
      setNote([entry.body.text, note.value].filter(Boolean).join("\n"));
      say($("#note-problem"), messageOf(entry.refusal));
    } else {
      tell(messageOf(entry.refusal));
    }
    outbox.discard(entry);
  }
  // The field of a protocol that has been removed can no longer be mended.
  for (const entry of myEntries().filter((entry) => entry.refusal && entry.given)) {
    const [name] = Object.keys(entry.given);
    if (screen.state.revision && !$(`[data-field="${name}"]`)) {
      tell(messageOf(entry.refusal));
      outbox.discard(entry);
    }
  }
}

function showStatus() {
  const entries = myEntries();
  const waiting = entries.some((entry) => !entry.refusal);
  const problem =
    (waiting && (outbox.trouble(config.case) ?? (connection === "offline" && "retrying"))) ||
    connection ||
    (screen.state.closed && "closed") ||
    (entries.some((entry) => entry.refusal) && "refused") ||
    (outbox.held().some((entry) => entry.case === config.case) && "held");
  say($("#saving"), word(problem || (waiting ? "saving" : "saved")));
  $("#saving").classList.toggle("banner", Boolean(problem));
}

function showTimer() {
  const running = screen.state.closed ? 0 : (performance.now() - screen.receivedAt) / 1000;
  const seconds = Math.max(0, Math.floor(screen.state.seconds + running));
  const two = (number) => String(Math.floor(number)).padStart(2, "0");
  const hours = seconds >= 3600 ? `${Math.floor(seconds / 3600)}:` : "";
  say($("#timer"), `${hours}${two((seconds / 60) % 60)}:${two(seconds % 60)}`);
}

outbox.listen((news) => {
  noteSaved(news);
  noteDecision(news);
  if (news.saved?.case === config.case) {
    saves += 1;
    const state = isMine(news.saved) && news.answer.console;
    screen.stale = !state || state.revision < screen.state.revision;
    if (!screen.stale) Object.assign(screen, { state, receivedAt: performance.now() });
  }
  show();
  if ((news.saved?.case === config.case && screen.stale) || news.refused) refresh();
  if (news.saved?.opens && isMine(news.saved) && isLeaving()) {
    const query = new URLSearchParams({ patient, call: config.call, [news.saved.opens]: news.answer.number });
    leaveForConsole(() => (location.search = query));
  }
});

function addNote(marks = {}) {
  if (!note.value.trim()) return note.focus();
  send("notes/", { text: note.value, ...marks }, { kind: "note" });
  setNote("");
  say($("#note-problem"), "");
}

note.addEventListener("keydown", (event) => {
  if (event.key !== "Enter" || event.shiftKey || event.isComposing) return;
  event.preventDefault();
  addNote(event.ctrlKey || event.metaKey ? { danger: true } : {});
});
$("#danger-note").addEventListener("click", () => addNote({ danger: true }));

document.addEventListener("click", ({ target }) => {
  if (target.closest('[data-go="address"]')) $('[id="case.address"]').focus();
  const opens = target.closest("[data-new]")?.dataset.new;
  if (!opens || myEntries().some((entry) => entry.opens === opens)) return;
  leaveForConsole(null, ADDING);
  send(`${opens}s/`, {}, { kind: "other", opens });
});

document.body.classList.remove("loading");
$("#mac-keys").hidden = !isMac;
show();
if (box.autofocus) focusStep();
catchUp();
showTimer();
refresh();
// The reply to an answer brings the state too, and so puts the next poll off.
setInterval(() => performance.now() - Math.max(askedAt, screen.receivedAt) >= POLL && refresh(), 100);
setInterval(showTimer, 250);
