// Deciding. What is sent is a level that the person saw, with the proposal that they saw beside it.
import * as outbox from "../vigie/outbox.js";
import { $, $$, config, isBehind, isMine, keptText, messageOf, myEntries, patient, say, screen, send, word } from "./screen.js";
import { goToStep } from "./step.js";

const levels = $$("[data-level]").map((button) => button.dataset.level);
const rank = (level) => (level === null ? levels.length : levels.indexOf(level));
const reason = $("#reason");
const setReason = keptText(reason, `${config.case}:${patient}:reason`);
/** The lower level that waits for its reason. Only Enter in the reason's box sends it. */
let lowering = null;
/** The low level that was held back, to show an urgent question first. */
let heldBack = null;
let message = "";

const decisions = () => myEntries().filter((entry) => entry.kind === "decision");
const pending = () => decisions().findLast((entry) => !entry.refusal);
const refused = () => decisions().filter((entry) => entry.refusal);

function shownLevels() {
  const { proposed_level, previous_level } = screen.state;
  return { proposed_level, previous_level: pending()?.body.level ?? previous_level };
}

export function tell(text) {
  message = text;
  showDecision();
}

function record(level, seen, extra = {}) {
  const text = reason.value;
  lowering = heldBack = null;
  message = "";
  setReason("");
  const overtaken = outbox.held().filter((entry) => entry.kind === "decision" && isMine(entry));
  send("decisions/", { patient, level, reason: text, seen }, { kind: "decision", ...extra }, [...refused(), ...overtaken]);
}

function decide(level) {
  const seen = shownLevels();
  const warn = (name) => tell([word(name, level), ...screen.state.warnings[level]].join(" "));
  const isLower = rank(level) > Math.min(rank(seen.proposed_level), rank(seen.previous_level));
  // Raising or repeating what is on the record skips nothing that was not skipped already.
  const isRaise = seen.previous_level !== null && rank(level) < rank(seen.previous_level);
  const repeated = level === seen.previous_level && (pending() || (screen.state.decided && !isBehind()));
  const isPremature = screen.state.premature_levels.includes(level) && !isRaise && !repeated;
  if (isPremature && heldBack !== level) {
    heldBack = level;
    lowering = { level, seen };
    warn("ask-first");
    goToStep();
    return;
  }
  if (isLower || isPremature) {
    lowering = { level, seen };
    warn(isLower ? "needs-reason" : "skipping");
    reason.focus();
    return;
  }
  // The reason for a lowering that was given up is not the reason for this level.
  if (lowering) setReason("");
  if (!repeated || reason.value.trim()) record(level, seen);
  else giveUp();
}

function giveUp() {
  lowering = heldBack = null;
  setReason("");
  refused().forEach(outbox.discard);
  tell("");
}

function accept() {
  const seen = shownLevels();
  if (seen.proposed_level !== null) decide(seen.proposed_level);
  else if (!isBehind()) tell(word("no-proposal"));
  // The key came before the answer to the last one. The server takes this only if it proposes
  // the top level, which nothing could outrank.
  else if (!pending()) record(levels[0], { ...seen, proposed_level: levels[0] }, { unseen: true });
}

function raise() {
  const seen = shownLevels();
  const highest = Math.min(rank(seen.proposed_level), rank(seen.previous_level));
  if (highest === levels.length) accept();
  else decide(levels[Math.max(highest - 1, 0)]);
}

export function noteDecision({ saved, refused }) {
  // The urgent question has been asked after all.
  if (heldBack && saved?.body.facts && isMine(saved) && document.activeElement !== reason) {
    lowering = heldBack = null;
    message = "";
  }
  if (saved?.kind === "decision" && isMine(saved)) {
    Object.assign(screen.state, { previous_level: saved.body.level, decided: true });
  }
  if (refused?.kind === "decision" && isMine(refused) && !reason.value) setReason(refused.body.reason);
}

/** A refused decision stays in the outbox, and so in view, until another is made or Esc drops it. */
export function showDecision() {
  const [sending, failed] = [pending(), refused().at(-1)];
  const waiting = sending && (sending.unseen ? word("confirming") : word("deciding", sending.body.level));
  say($("#decision-problem"), message || waiting || (failed ? `${messageOf(failed.refusal)} ${word("dismiss")}` : ""));
}

reason.addEventListener("keydown", ({ key }) => {
  if (key === "Enter" && lowering && reason.value.trim()) record(lowering.level, lowering.seen);
});

document.addEventListener("keydown", ({ key, target }) => {
  const elsewhere = target.closest("[data-guide], #find, #desk, dialog");
  if (key === "Escape" && !elsewhere && (target === reason || lowering || message || refused().length)) giveUp();
});

document.addEventListener("click", ({ target, detail }) => {
  const button = detail < 2 && target.closest("[data-accept], #raise, [data-level]");
  if (!button) return;
  if ("accept" in button.dataset) accept();
  else if (button.id === "raise") raise();
  else decide(button.dataset.level);
});
