// Protocols are suggested while the complaint is typed.
import * as outbox from "../vigie/outbox.js";
import { $, $$, config, patient, read, screen, word } from "./screen.js";

const COMPLAINT = '[data-field="case.complaint"] textarea';
let asked = null;
let html = "";

async function suggest(text, query) {
  const found = JSON.parse(await read(config.suggest, { q: text, patient }));
  if (query !== asked) return;
  const failure = Object.assign(document.createElement("p"), {
    textContent: word("search-failed"),
  });
  html = found?.html ?? failure.outerHTML;
  if (!found) asked = null;
  // Words of danger change the next question, so they do not wait for a pause in the typing.
  if (found && String(found.dangers) !== String(screen.state.dangers)) outbox.hurry();
  paint();
}

const painted = new WeakMap();

function paint() {
  for (const list of $$("[data-matches]")) {
    if (painted.get(list) !== html) list.innerHTML = html;
    painted.set(list, html);
    for (const button of $$("[data-add]", list)) {
      button.setAttribute(
        "aria-pressed",
        screen.state.values.protocols.includes(button.dataset.add),
      );
    }
  }
}

export function showMatches() {
  const focused = document.activeElement;
  const text = (focused.matches(COMPLAINT) ? focused : $(COMPLAINT)).value.slice(0, 2000);
  const query = `${screen.state.values["facts.age"]} ${text}`;
  if (query !== asked) {
    asked = query;
    suggest(text, query);
  }
  paint();
}
