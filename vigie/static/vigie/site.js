// What every page does: keyboard shortcuts, forms, and sending whatever the console left unsaved.
import "./forms.js";
import { isLeaving, leave } from "./leaving.js";
import * as outbox from "./outbox.js";

function shortcutOf(event) {
  if (event.ctrlKey || event.metaKey || event.shiftKey) return null;
  if (!event.altKey) return /^F\d+$/.test(event.key) ? event.key : null;
  // Digits go by position, since AZERTY needs Shift for them. Letters go by what is printed.
  if (event.code.startsWith("Digit")) return `Alt+${event.code.slice(5)}`;
  if (/^[a-z]$/i.test(event.key)) return `Alt+${event.key.toUpperCase()}`;
  return event.code.startsWith("Key") ? `Alt+${event.code.slice(3)}` : null;
}

document.addEventListener("keydown", (event) => {
  const name = shortcutOf(event);
  const targets = name ? document.querySelectorAll(`[data-shortcut="${name}"]`) : [];
  const target = [...targets].find((element) => element.checkVisibility());
  if (!target) return;
  event.preventDefault();
  if (event.repeat || isLeaving()) return;
  if ("into" in target.dataset) {
    const area = target.dataset.into ? document.querySelector(target.dataset.into) : target.parentElement;
    (area.querySelector("button, input") ?? area).focus();
  } else if (target.matches("button, a, summary")) {
    if (target.matches("summary")) target.focus();
    // A shortcut gives an answer and never takes one back.
    if (!target.matches('[data-field] [aria-pressed="true"]')) target.click();
  } else {
    target.focus();
  }
});

// A second press while the page is on its way must not open a second case.
document.addEventListener("submit", (event) => {
  if (!("once" in event.target.dataset)) return;
  if (isLeaving()) event.preventDefault();
  else leave();
});

function showUnsaved() {
  const banner = document.getElementById("unsaved");
  const config = document.getElementById("console")?.dataset;
  const here = config ? outbox.pageOf(config) : location.pathname;
  const stuck = outbox.entries().filter((entry) => entry.refusal || outbox.trouble());
  const elsewhere = stuck.filter((entry) => entry.page !== here);
  const pages = new Map(elsewhere.map((entry) => [entry.page, entry.case]));
  if (banner.dataset.pages === [...pages.keys()].join()) return;
  banner.dataset.pages = [...pages.keys()].join();
  banner.hidden = pages.size === 0;
  const link = ([href, textContent]) => [Object.assign(document.createElement("a"), { href, textContent }), " "];
  banner.lastElementChild.replaceChildren(...[...pages].flatMap(link));
}

if (document.body.dataset.user) {
  outbox.listen(showUnsaved);
  showUnsaved();
  outbox.start();
}
