// First-aid cards, one step at a time. One opens at once, whether or not the server can be told yet.
import { stopMetronome } from "../protocols/metronome.js";
import { isTextField } from "../vigie/shortcuts.js";
import { $, $$, myEntries, patient, say, screen, send, word } from "./screen.js";
import { box, goToStep } from "./step.js";

const MOVES = { Enter: 1, ArrowDown: 1, ArrowRight: 1, ArrowUp: -1, ArrowLeft: -1, Backspace: -1 };
let known = screen.state.cards;
/** Whether the open card's start has been sent. One that opened by itself waits for a first key. */
let begun = false;

const guideOf = (card) => $(`[data-guide="${card}"]`);
const openGuide = () => $("[data-guide]:not([hidden])");
const startBeat = (guide) => $('[data-metronome][aria-pressed="false"]', guide)?.click();
const isSameFamily = (one, other) => guideOf(one).dataset.family === guideOf(other).dataset.family;

function hide() {
  const hadFocus = openGuide()?.contains(document.activeElement);
  stopMetronome();
  for (const guide of $$("[data-guide]")) guide.hidden = true;
  if (hadFocus) goToStep();
}

function showLine(guide, line) {
  for (const other of $$("[data-step]", guide)) other.ariaCurrent = other === line ? "step" : null;
  $("[data-current]", guide).textContent = line?.textContent ?? "";
  line?.scrollIntoView({ block: "nearest" });
}

function reveal(card) {
  const guide = guideOf(card);
  if (!guide.hidden) return;
  hide();
  begun = false;
  guide.hidden = false;
  showLine(guide, $("[data-step]", guide));
}

function begin(card) {
  const isOnItsWay = myEntries().some((entry) => entry.body.card === card);
  if (!begun && !isOnItsWay) send("cards/", { patient, card }, { kind: "other" });
  begun = true;
}

function start(card) {
  reveal(card);
  guideOf(card).focus();
  begin(card);
}

/** The beat starts by itself on reaching the steps. */
function goTo(guide, line) {
  if (!line) return;
  const lines = $$("[data-step]", guide);
  const first = lines.indexOf($("[data-first]", guide));
  const wasPreparing = lines.indexOf($("[aria-current]", guide)) < first;
  showLine(guide, line);
  if (wasPreparing && lines.indexOf(line) >= first) startBeat(guide);
  begin(guide.dataset.guide);
}

function move(guide, by) {
  const lines = $$("[data-step]", guide);
  goTo(guide, lines[lines.indexOf($("[aria-current]", guide)) + by]);
}

/** To the same card for another age. The beat goes on, and a field keeps the focus. */
function switchTo(card) {
  const beating = $('[data-metronome][aria-pressed="true"]');
  const [hadFocus, hadBegun] = [document.activeElement.closest("[data-guide]"), begun];
  reveal(card);
  if (hadFocus) guideOf(card).focus();
  if (beating) startBeat(guideOf(card));
  if (hadBegun) begin(card);
}

/** Whoever is typing an address goes on typing it. */
function takeOver(card) {
  const focused = document.activeElement;
  const isTyping = isTextField(focused) && (focused.value !== "" || !box.contains(focused));
  reveal(card);
  if (!isTyping) guideOf(card).focus();
}

/** A card that falls due opens. Steps that the answers no longer call for are put away. */
function followAnswers() {
  const open = openGuide()?.dataset.guide;
  const [before, now] = [known, screen.state.cards];
  known = now;
  const isNew = (card) => !before.advised.includes(card);
  const forTheAge = open && now.advised.find((card) => isNew(card) && isSameFamily(card, open));
  const newlyDue = now.due.find((card) => !before.due.some((was) => isSameFamily(was, card)));
  if (forTheAge && forTheAge !== open) switchTo(forTheAge);
  // Once begun, first aid that was due stays until the call-taker puts it away.
  else if (begun && before.due.includes(open)) return;
  else if (newlyDue && newlyDue !== open) takeOver(newlyDue);
  else if (before.advised.includes(open) && !now.advised.includes(open)) hide();
}

export function showGuides() {
  followAnswers();
  const starts = Object.entries(screen.state.started);
  for (const guide of $$("[data-guide]")) {
    const ofFamily = starts.filter(([card]) => isSameFamily(card, guide.dataset.guide));
    const [time] = ofFamily.map(([, at]) => at).sort();
    say($("[data-started]", guide), time ? word("started", time) : "");
  }
}

document.addEventListener("click", ({ target }) => {
  const card = target.closest("[data-card]")?.dataset.card;
  const guide = target.closest("[data-guide]");
  if (card && guide) switchTo(card);
  else if (card) start(card);
  if (card) target.closest(".all-cards")?.removeAttribute("open");
  if (target.closest("[data-close-guide]")) hide();
  if (target.closest("[data-move]")) move(guide, Number(target.closest("[data-move]").dataset.move));
  if (guide && target.closest("[data-step]")) goTo(guide, target.closest("[data-step]"));
});

document.addEventListener("keydown", (event) => {
  const { key, target } = event;
  const guide = target.closest("[data-guide]");
  // Elsewhere, Esc may have work of its own.
  const isFree = !event.defaultPrevented && !target.closest("input, textarea, #desk, dialog");
  if (key === "Escape" && !guide && isFree) hide();
  if (!guide || event.altKey || event.ctrlKey || event.metaKey) return;
  if (key === "Escape") {
    hide();
  } else if (key in MOVES && !(key === "Enter" && target.matches("button"))) {
    if (!event.repeat) move(guide, MOVES[key]);
  } else {
    return;
  }
  event.preventDefault();
});
