// Finding, adding and removing protocols, and finding a grid's codes.
import { CANNOT_SAY, give } from "./fields.js";
import { $, $$, config, patient, read, send, word } from "./screen.js";

const CHOICES = "[data-add], [data-code]";
const RETRY = 1000;
const input = $("#find");
const results = $("#results");
let latest = Promise.resolve();
/** Goes up with each search and each closing of the list: only the last one counts. */
let turn = 0;
/** The turn whose result Enter is waiting for. Leaving the box does not call it off. */
let awaited = null;

/** The protocol that was just added, and where the focus was: it may follow unless it has moved. */
export const added = { number: null, from: null };

function open(isOpen) {
  results.hidden = !isOpen;
  input.setAttribute("aria-expanded", isOpen);
  if (!isOpen) input.removeAttribute("aria-activedescendant");
}

function select(option) {
  for (const other of $$(CHOICES, results)) other.setAttribute("aria-selected", other === option);
  if (option) input.setAttribute("aria-activedescendant", option.id);
}

/** Search until the server answers, or until the result is no longer wanted. */
async function search() {
  const query = input.value;
  const mine = ++turn;
  if (!query.trim()) return close();
  while (mine === turn) {
    const html = await read(config.search, { q: query });
    if (mine !== turn) return;
    showResults(html);
    if (html !== null) return;
    await new Promise((resolve) => setTimeout(resolve, RETRY));
  }
}

function showResults(html) {
  results.innerHTML = html ?? '<li role="option" aria-disabled="true"></li>';
  if (html === null) results.firstChild.textContent = word("search-failed");
  open(input === document.activeElement);
  // Enter must not take a code that merely begins with what was typed.
  const first = $(CHOICES, results);
  select(first && !("guess" in first.dataset) ? first : null);
}

/** Whatever the server has yet to answer is no longer wanted. */
function close() {
  turn += 1;
  select(null);
  open(false);
}

function add({ add: number, code, fact }) {
  input.value = "";
  close();
  if (code) return give({ [`facts.${fact}`]: code });
  Object.assign(added, { number, from: document.activeElement });
  send("answers/", { patient, protocols: [number] }, { kind: "other" });
}

input.addEventListener("input", () => (latest = search()));
input.addEventListener("focus", () => {
  input.select();
  if (awaited !== turn) latest = search();
});
input.addEventListener("blur", () => (awaited === turn ? open(false) : close()));
input.addEventListener("keydown", async (event) => {
  if (event.key === "Enter") {
    // Enter takes a result for all that was typed, however fast.
    const mine = turn;
    awaited = mine;
    await latest;
    if (mine !== turn) return;
    awaited = null;
    const chosen = $('[aria-selected="true"]', results);
    if (chosen) add(chosen.dataset);
  } else if (event.key === "Escape") {
    close();
  } else if (!results.hidden && ["ArrowDown", "ArrowUp"].includes(event.key)) {
    event.preventDefault();
    const options = $$(CHOICES, results);
    const at = options.indexOf($('[aria-selected="true"]', results));
    select(options.at((at + (event.key === "ArrowDown" ? 1 : -1)) % options.length));
  }
});
results.addEventListener("mousedown", (event) => event.preventDefault());

document.addEventListener("click", ({ target, detail }) => {
  if (detail > 1) return;
  if (target.closest(CHOICES)) add(target.closest(CHOICES).dataset);
  const remove = target.closest("[data-remove]")?.dataset.remove;
  if (!remove) return;
  // Its rows go with it, so the server must know which answers were in view.
  const answerOf = (row) => JSON.parse($(`[aria-pressed="true"]:not([value="${CANNOT_SAY}"])`, row)?.value ?? null);
  const rows = $$(`[data-sheet="${remove}"] .field.row`);
  const seen = Object.fromEntries(rows.map((row) => [row.dataset.field, answerOf(row)]));
  send("answers/", { patient, remove_protocols: [remove], seen }, { kind: "other" });
});
