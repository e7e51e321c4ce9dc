// The board's map. It follows the case on the desk, and a click on it offers to place that case.
import { MapView } from "../places/map.js";
import { live } from "../vigie/live.js";
import * as storage from "../vigie/storage.js";

// Wide enough to see the units around a case.
const ZOOM = 13;
const SIZES = ["small", "large", "hidden"];
const panel = document.getElementById("board-map");
const source = document.getElementById("board-markers");
const desk = document.getElementById("desk");
const view = new MapView(panel.querySelector(".map"));

function followDesk() {
  const { about, placeAt, serial } = desk.querySelector("[data-about]")?.dataset ?? {};
  view.placeAt(placeAt, about, serial);
  view.follow([about], ZOOM);
  for (const marker of panel.querySelectorAll(".marker-case")) {
    marker.ariaCurrent = marker.dataset.marker === about ? "true" : null;
  }
}

function resize(size) {
  panel.parentElement.dataset.map = size;
  storage.write("preference", "map", size);
}

live(source, 3000, () => {
  view.show(source.querySelector("[data-markers]"));
  followDesk();
});
new MutationObserver(followDesk).observe(desk, { childList: true });

panel.addEventListener("click", ({ target }) => {
  const key = target.dataset.marker ?? "";
  const unit = key.match(/^unit-(\d+)$/)?.[1];
  const row = unit ? `.unit[data-unit="${unit}"]` : `.case[data-case="${CSS.escape(key)}"]`;
  // As a click of the pointer, which unlike a key does not bring the focus to a unit to send.
  const click = new MouseEvent("click", { bubbles: true, cancelable: true, detail: 1 });
  document.querySelector(`#board ${row}`)?.dispatchEvent(click);
});
document.getElementById("resize-map").addEventListener("click", () => {
  resize(SIZES[(SIZES.indexOf(panel.parentElement.dataset.map) + 1) % SIZES.length]);
});
resize(storage.read("preference", "map") || "small");
