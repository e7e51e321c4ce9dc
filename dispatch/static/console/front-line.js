// The front line takes a name, a number and a first priority. A top-level call needs it all.
import { $, screen } from "./screen.js";

const KEY = `vigie:${document.body.dataset.user}:full-console`;
const button = $("#front-line");
let full = !button || localStorage.getItem(KEY) === "true";
let shown = false;

export function showFrontLine() {
  // Once the fields have come, they stay: nothing vanishes under someone who is typing.
  full ||= screen.state.top_level;
  const hadFocus = document.activeElement;
  document.body.classList.toggle("front-line", !full);
  button?.setAttribute("aria-pressed", !full);
  if (!full && (hadFocus.id === "case.address" || (!shown && !$("#step").autofocus))) $('[id="case.complaint"]').focus();
  shown = true;
}

button?.addEventListener("click", () => {
  full = !full;
  localStorage.setItem(KEY, full);
  showFrontLine();
  if (full) $('[id="case.address"]').focus();
});
