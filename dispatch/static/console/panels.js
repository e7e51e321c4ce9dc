// Put the server's HTML in place, without taking the focus or moving what is under the pointer.
import { added } from "./finder.js";
import { focusStop, stopsIn } from "./keys.js";
import { $, $$, screen } from "./screen.js";
import { focusStep, isInterviewShown } from "./step.js";

const STEADY = 1200;
const shown = new Map();
let pointer = { panel: null, at: 0 };

for (const type of ["pointermove", "pointerdown"]) {
  document.addEventListener(type, ({ target }) => {
    pointer = { panel: target.closest?.('[data-panel="answered"], [data-panel="suggestions"], [data-panel="advice"]'), at: Date.now() };
  });
}

const isCurrent = (name) => shown.get(name) === screen.state.panels[name];

function replace(panel, html) {
  const focused = panel !== document.activeElement && panel.contains(document.activeElement) && document.activeElement;
  panel.innerHTML = html;
  if (!focused) return;
  // Never another button: the next Enter would press one that nobody chose.
  if (!panel.hasAttribute("tabindex")) panel.tabIndex = -1;
  panel.focus();
}

export function showPanels() {
  for (const panel of $$("[data-panel]")) {
    const name = panel.dataset.panel;
    if (isCurrent(name) || (pointer.panel === panel && Date.now() - pointer.at < STEADY)) continue;
    shown.set(name, screen.state.panels[name]);
    replace(panel, screen.state.panels[name]);
  }
}

export function showSheets() {
  const { sheets, hidden } = screen.state;
  const numbers = sheets.map(([number]) => number);
  for (const sheet of $$("[data-sheet]")) {
    if (numbers.includes(sheet.dataset.sheet)) continue;
    if (sheet.contains(document.activeElement)) $("#find").focus();
    sheet.remove();
  }
  for (const [number, html] of sheets) {
    if (!$(`[data-sheet="${number}"]`)) $("#sheets").insertAdjacentHTML("beforeend", html);
  }
  $("#no-protocol").hidden = sheets.length > 0 || Boolean($(".verdict-of-code"));
  for (const prompt of $$("[data-prompt]")) prompt.hidden = hidden.includes(prompt.dataset.prompt);

  const sheet = $(`[data-sheet="${added.number}"]`);
  if (!sheet) return;
  const focused = document.activeElement;
  const waiting = [added.from, document.body].includes(focused) || focused.matches("[data-panel]");
  if (waiting && !focused.matches("input:not(#find), textarea") && !$("#find").value) {
    if (isInterviewShown()) focusStep();
    else focusStop(stopsIn(sheet)[0]);
  }
  if (!isInterviewShown()) sheet.scrollIntoView({ block: "start" });
  added.number = null;
}
