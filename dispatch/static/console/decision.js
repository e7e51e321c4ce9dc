// Deciding. What is sent is a level that the person saw, with the proposal that they saw beside it.
import * as outbox from "../vigie/outbox.js";
import { $, $$, config, isMine, messageOf, myEntries, patient, say, screen, send, word } from "./screen.js";

const levels = $$("[data-level]").map((button) => button.dataset.level);
const rank = (level) => (level === null ? levels.length : levels.indexOf(level));
const reason = $("#reason");
const DRAFT = `${config.case}:${patient}:reason`;
let awaitingReason = null;
let message = "";

const decisions = () => myEntries().filter((entry) => entry.kind === "decision");
const shownLevels = () => ({ proposed_level: screen.state.proposed_level, previous_level: screen.state.previous_level });

export function tell(text) {
  message = text;
  showDecision();
}

function decide(level, seen = shownLevels()) {
  const pending = decisions().at(-1);
  if (pending?.body.level === level) return;
  if (pending) seen.previous_level = pending.body.level;
  const lower = rank(level) > Math.min(rank(seen.proposed_level), rank(seen.previous_level));
  // A reason typed for one level is not carried over to another without a look at it.
  const abandoned = awaitingReason && awaitingReason.level !== level;
  if (lower && (!reason.value.trim() || abandoned)) {
    awaitingReason = { level, seen };
    tell([word("needs-reason", level), ...screen.state.warnings[level]].join(" "));
    reason.focus();
    return;
  }
  awaitingReason = null;
  message = "";
  send("decisions/", { patient, level, reason: abandoned ? "" : reason.value, seen }, { kind: "decision" });
}

/** Act on the proposal that is on the screen. */
async function fromProposal(pick, settled) {
  let seen = shownLevels();
  if (seen.proposed_level === null) {
    // The key may have come before the answer to the last one. Nothing outranks the top level.
    await settled();
    if (screen.state.proposed_level === levels[0]) seen = shownLevels();
    else if (screen.state.proposed_level !== null) return tell(word("changed"));
  }
  const level = pick(seen);
  if (level === null) tell(word("no-proposal"));
  else decide(level, seen);
}

function oneHigher(seen) {
  const highest = Math.min(rank(seen.proposed_level), rank(seen.previous_level));
  return highest === levels.length ? null : levels[Math.max(highest - 1, 0)];
}

export function noteDecision({ saved }) {
  if (saved?.kind !== "decision" || !isMine(saved)) return;
  screen.state.previous_level = saved.body.level;
  if (reason.value === saved.body.reason || !saved.body.reason) reason.value = "";
  outbox.keepDraft(DRAFT, reason.value);
}

export function showDecision() {
  for (const entry of decisions().filter((entry) => entry.refusal)) {
    message = messageOf(entry.refusal);
    outbox.discard(entry);
  }
  const pending = decisions().at(-1);
  say($("#decision-problem"), pending ? word("deciding", pending.body.level) : message);
}

export function startDecisions(settled) {
  reason.value = outbox.draft(DRAFT);
  reason.addEventListener("input", () => outbox.keepDraft(DRAFT, reason.value));
  reason.addEventListener("keydown", ({ key }) => {
    if (key === "Enter" && awaitingReason) decide(awaitingReason.level, awaitingReason.seen);
    if (key === "Escape") {
      awaitingReason = null;
      reason.value = "";
      outbox.keepDraft(DRAFT, "");
      tell("");
    }
  });
  $("#accept").addEventListener("click", () => fromProposal((seen) => seen.proposed_level, settled));
  $("#raise").addEventListener("click", () => fromProposal(oneHigher, settled));
  for (const button of $$("[data-level]")) button.addEventListener("click", () => decide(button.dataset.level));
}
