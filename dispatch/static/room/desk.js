// The desk, on the board or over the console.
import { live } from "../vigie/live.js";

export const desk = document.getElementById("desk");
let wantsFocus = false;
let justWrote = false;

export const refreshDesk = live(desk, 1000, (problem) => {
  desk.classList.toggle("stale", Boolean(problem));
  if (problem) return;
  // After a unit is sent its button is gone, and the next proposal takes the focus.
  if ((wantsFocus || justWrote) && [desk, document.body].includes(document.activeElement)) firstChoice()?.focus();
  wantsFocus = justWrote = false;
});

const firstChoice = () => desk.querySelector("button.primary");

export function focusDesk() {
  desk.focus();
  wantsFocus = true;
  refreshDesk();
}

document.addEventListener("written", () => {
  justWrote = !desk.querySelector(":scope > .problem");
});

// A key held down must not send one unit after another.
desk.addEventListener("keydown", (event) => event.repeat && event.key === "Enter" && event.preventDefault());
