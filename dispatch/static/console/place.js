// What the map knows of the case: its address, the caller's phone, defibrillators and markers.
import { live } from "../vigie/live.js";
import { morphLike } from "../vigie/morph.js";
import * as outbox from "../vigie/outbox.js";
import { hasEntry } from "./fields.js";
import { $, $$, config, isMine } from "./screen.js";

const source = $("#place");
const panel = $("#console-map");
const enlarger = $("#enlarge-map");
let view = null;
let cameFrom = null;

const isUnsaved = () => hasEntry("case.address") || hasEntry("case.municipality");

function showMarkers() {
  const list = $("[data-markers]", source);
  view?.show(list);
  const ours = $$('[data-kind="case"], [data-kind="phone"]', source);
  view?.follow(ours.map(({ dataset }) => dataset.key));
}

/** Until the server has the address that is typed, what it says is about the one before. */
function markOutdated() {
  document.body.classList.toggle("place-outdated", isUnsaved());
}

/** Each part is shown where it is needed, which is not all in one place. */
function showParts(problem) {
  if (problem) return;
  markOutdated();
  for (const target of $$("[data-shows]")) {
    const part = $(`[data-part="${target.dataset.shows}"]`, source);
    if (part) morphLike(target, part.cloneNode(true));
  }
  showMarkers();
}

function enlarge(isLarge) {
  if (isLarge) cameFrom = document.activeElement;
  panel.classList.toggle("large", isLarge);
  enlarger.ariaPressed = isLarge;
  if (isLarge) $(".map-view", panel).focus();
  else if (panel.contains(document.activeElement)) cameFrom?.focus();
}

const refresh = live(source, 2000, showParts);
outbox.listen(({ saved }) => {
  if (saved?.method === "PATCH" && isMine(saved)) refresh();
  else if (isUnsaved()) markOutdated();
});

if (panel) {
  enlarger.addEventListener("click", () => enlarge(!panel.matches(".large")));
  panel.addEventListener("keydown", (event) => {
    if (event.key !== "Escape") return;
    event.preventDefault();
    $(".map-placing", panel).reset();
    enlarge(false);
  });
  // The large map lies where the address and the desk are.
  document.addEventListener("focusin", ({ target }) => {
    if (target.closest('[aria-labelledby="h-place"], #desk')) enlarge(false);
  });
  import("../places/map.js").then(({ MapView }) => {
    view = new MapView($(".map", panel));
    view.placeAt(config.api, config.case);
    showMarkers();
  }, console.error);
}
