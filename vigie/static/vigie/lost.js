// A failover may lose a case's last entries, of which an open page then holds the only copy.
// The server's side is `survival_of` in audit/failovers.py.
import { shownAs } from "./forms.js";
import { holdWhile } from "./reloading.js";

const banner = document.getElementById("lost");
const list = banner.querySelector("ul");
let last = null;

/** How many times this page has seen its case lose entries. */
export let losses = 0;

/**
 * Call it with each state that is shown. After a loss, the banner lists the lines that are gone.
 * `readLines` gives this state as lines of text, and is called only then.
 */
export function watchForLoss({ failover, kept, revision }, readLines) {
  // A practice call does not say, and nor does an older server during an upgrade.
  if (failover === undefined) return;
  // A standby may answer before its promotion, with a revision that has simply gone back.
  const left = failover === last?.failover ? revision : kept;
  if (last && Number(left) < Number(last.revision)) {
    losses += 1;
    const remaining = new Set(readLines());
    for (const line of last.readLines().filter((line) => !remaining.has(line))) {
      list.append(Object.assign(document.createElement("li"), { textContent: line }));
    }
    banner.hidden = false;
  }
  last = { failover, revision, readLines };
}

/** One line for each element that matches, with what the server holds in place of its fields. */
export function linesIn(html, selector) {
  const template = Object.assign(document.createElement("template"), { innerHTML: html });
  return [...template.content.querySelectorAll(selector)].map((element) => {
    for (const aside of element.querySelectorAll("button, .hint")) aside.remove();
    for (const field of element.querySelectorAll("[data-saved]")) {
      const { saved } = field.dataset;
      field.replaceWith(` · ${saved ? shownAs(field, saved) : "—"} `);
    }
    return element.textContent.replace(/\s+/g, " ").trim();
  });
}

/** For a live part of a page, just drawn from this HTML. */
export function watchPartForLoss(part, html, selector) {
  if (html === undefined) return;
  watchForLoss(part.firstElementChild.dataset, () => linesIn(html, selector));
}

holdWhile(() => !banner.hidden);
banner.querySelector("button").addEventListener("click", () => {
  banner.hidden = true;
  list.replaceChildren();
});
