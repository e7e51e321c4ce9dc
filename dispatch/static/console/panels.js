// Put the server's HTML in place, without taking the focus or moving what is under the pointer.
import { added } from "./finder.js";
import { focusStop, stopsIn } from "./keys.js";
import { $, $$, screen } from "./screen.js";

const STEADY = 1200;
const shown = new Map();
let pointer = { panel: null, at: 0 };

for (const type of ["pointermove", "pointerdown"]) {
  document.addEventListener(type, ({ target }) => {
    pointer = { panel: target.closest?.('#open, [data-panel="suggestions"], [data-panel="advice"]'), at: Date.now() };
  });
}

const isCurrent = (name) => shown.get(name) === screen.state.panels[name];

function replace(panel, html) {
  const focused = panel !== document.activeElement && panel.contains(document.activeElement) && document.activeElement;
  const field = focused && focused.closest("[data-field]")?.dataset.field;
  panel.innerHTML = html;
  if (!focused) return;
  const same = field && $(`[data-field="${field}"] button[value="${focused.value}"]`, panel);
  // Never another row's button: the next Enter would answer a question that nobody read.
  if (!panel.hasAttribute("tabindex")) panel.tabIndex = -1;
  (same || panel).focus();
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
  const waiting = [added.from, document.body].includes(document.activeElement);
  if (waiting && !document.activeElement.matches("input:not(#find), textarea") && !$("#find").value) {
    focusStop(stopsIn(sheet)[0]);
  }
  sheet.scrollIntoView({ block: "start" });
  added.number = null;
}
