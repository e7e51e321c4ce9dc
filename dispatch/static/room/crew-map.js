// The map of each mission on the crew's page.
import { MapView } from "../places/map.js";

const template = document.getElementById("mission-map");
const views = new Map();

export function showMaps(crew) {
  for (const [holder, view] of views) {
    if (holder.isConnected) continue;
    view.map.remove();
    views.delete(holder);
  }
  for (const holder of crew.querySelectorAll("[data-map-of]")) {
    if (!views.has(holder)) {
      holder.prepend(template.content.querySelector(".map").cloneNode(true));
      views.set(holder, new MapView(holder.querySelector(".map")));
    }
    views.get(holder).show(holder.querySelector("[data-markers]"));
    views.get(holder).follow([holder.dataset.mapOf]);
  }
}
