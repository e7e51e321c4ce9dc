// Addresses are suggested as they are typed. Enter takes the one in blue; Tab keeps the text.
import { givePlace } from "./fields.js";
import { $, $$, read } from "./screen.js";
import { goToComplaint, stopAtTown } from "./town.js";

const OPTIONS = "[data-source]";
const RETRY = 1000;
const list = $("#suggestions");
const address = $('[id="case.address"]');
const town = $('[id="case.municipality"]');
const inputs = [address, town];
/** Whether something was typed since the list was last put away. */
let wanted = false;
let searching = false;
/** The text for which the list was made. */
let listed = null;

const typed = () => ({ address: address.value, town: town.value });
const isCurrent = () => listed === JSON.stringify(typed());
const selected = () => $('[aria-selected="true"]', list);

function select(option) {
  for (const other of $$(OPTIONS, list)) other.ariaSelected = other === option;
  for (const input of inputs) {
    if (option) input.setAttribute("aria-activedescendant", option.id);
    else input.removeAttribute("aria-activedescendant");
  }
  option?.scrollIntoView({ block: "nearest" });
}

function show(html) {
  list.innerHTML = html;
  list.hidden = !$(OPTIONS, list);
  for (const input of inputs) input.ariaExpanded = !list.hidden;
  // Where there is any doubt, a person chooses.
  select($("[data-certain]", list));
}

function close() {
  wanted = false;
  listed = null;
  show("");
}

/** One search at a time, and always for the latest text. */
async function search() {
  if (searching) return;
  searching = true;
  while (wanted && !isCurrent()) {
    const query = typed();
    const html = await read(list.dataset.url, query);
    if (!wanted) break;
    show(html ?? "");
    if (html) listed = JSON.stringify(query);
    else await new Promise((resolve) => setTimeout(resolve, RETRY));
    if (!isCurrent()) select(null);
  }
  searching = false;
}

function fill(dataset) {
  const isTown = dataset.source === "town";
  // A town that was typed in its own field says nothing of the address beside it.
  if (!isTown || !town.value.trim()) address.value = dataset.address;
  town.value = dataset.municipality || town.value;
  givePlace(
    { "case.address": address.value, "case.municipality": town.value },
    {
      latitude: Number(dataset.latitude),
      longitude: Number(dataset.longitude),
      position_source: dataset.source,
      chosen_address: isTown ? "" : dataset.chosen,
    },
  );
  close();
}

function take({ dataset }) {
  const isInAddress = document.activeElement === address;
  const isTownKnown = "townTyped" in dataset || !("certain" in dataset);
  fill(dataset);
  if (isInAddress && !isTownKnown) stopAtTown(() => fill(dataset));
  else goToComplaint({ skippingTown: isInAddress });
}

function onKey(event) {
  if (list.hidden || event.altKey || event.ctrlKey || event.metaKey || event.isComposing) return;
  const options = $$(OPTIONS, list);
  if (event.key === "Enter" && selected()) {
    take(selected());
  } else if (event.key === "ArrowDown") {
    select(options[Math.min(options.indexOf(selected()) + 1, options.length - 1)]);
  } else if (event.key === "ArrowUp" && selected()) {
    select(options[options.indexOf(selected()) - 1] ?? null);
  } else if (event.key === "Escape") {
    close();
  } else {
    return;
  }
  event.preventDefault();
}

for (const input of list ? inputs : []) {
  Object.assign(input, { role: "combobox", ariaExpanded: false, ariaAutoComplete: "list" });
  input.setAttribute("aria-controls", list.id);
  input.addEventListener("keydown", onKey);
  input.addEventListener("blur", ({ relatedTarget }) => inputs.includes(relatedTarget) || close());
  input.addEventListener("input", () => {
    // Enter must never take a suggestion that was made for other text.
    select(null);
    listed = null;
    wanted = true;
    search();
  });
}
list?.addEventListener("mousedown", (event) => event.preventDefault());
list?.addEventListener("click", ({ target }) => {
  if (target.closest(OPTIONS)) take(target.closest(OPTIONS));
});
