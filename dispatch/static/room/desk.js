// The desk, on the board or over the console.
import { shake } from "../vigie/forms.js";
import { live } from "../vigie/live.js";
import * as outbox from "../vigie/outbox.js";
import { showCaseGone } from "../vigie/unsent.js";
import { keepDrafts } from "./drafts.js";

// So long, the first unit proposed takes the focus: the decision may still be on its way.
const PATIENCE = 4000;

export const desk = document.getElementById("desk");
const showDrafts = keepDrafts(desk);
let wantedAt = -PATIENCE;
let lastFound = null;

export const refreshDesk = live(desk, 1000, (problem) => {
  if (!problem) lastFound = desk.dataset.url;
  showCaseGone(problem === "missing" && lastFound === desk.dataset.url);
  desk.classList.toggle("stale", Boolean(problem));
  showDrafts();
  const choice = desk.querySelector("button.primary");
  const idle = [desk, document.body].includes(document.activeElement);
  if (problem || !choice || !idle || performance.now() - wantedAt > PATIENCE) return;
  choice.focus();
  wantedAt = -PATIENCE;
});

export function focusDesk() {
  desk.focus();
  wantedAt = performance.now();
  refreshDesk();
}

// Only after a unit was sent or the case taken: after any other form, Enter must not send one.
document.addEventListener("written", ({ detail: form }) => {
  wantedAt = form && "onward" in form.dataset ? performance.now() : -PATIENCE;
});
outbox.listen(({ saved }) => saved && refreshDesk());

desk.addEventListener("keydown", (event) => {
  if (event.key !== "Enter") return;
  // A key held down must not send one unit after another.
  if (event.repeat) event.preventDefault();
  else if (event.target === desk) shake(desk);
});
