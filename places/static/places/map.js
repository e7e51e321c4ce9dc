// A map that shows a list of markers, and on which a click offers to place a case.
// Pages load this late and apart, so that a map that fails takes nothing else with it.
import "../leaflet/leaflet.js";
import { baseLayer } from "./base-layer.js";

const { L } = window;
const CLOSE_ZOOM = 16;
const SITE_ZOOM = 15;
const SITE_METRES = 2000;
const FAR_KM = 0.25;
const ON_TOP = { case: 3000, phone: 2000, unit: 1000, busy: 1000 };

const positionOf = (item) => item.dataset.at.split(",").map(Number);

function iconOf({ dataset, textContent, title }) {
  const label = Object.assign(document.createElement("span"), { textContent, title });
  label.className = `marker marker-${dataset.kind}`;
  label.dataset.marker = dataset.key;
  label.dataset.style = dataset.colours;
  return L.divIcon({ html: label, className: "", iconSize: [0, 0] });
}

export class MapView {
  /** By key: the list's item as HTML, its position, and what Leaflet draws for it. */
  #shown = new Map();
  #followed = "";
  #wanted = null;
  #pin = null;
  /** The key of the marker that a click would move. */
  #placed = null;

  /** `element` is places/map.html. */
  constructor(element) {
    const view = element.querySelector(".map-view");
    this.settings = view.dataset;
    this.form = element.querySelector(".map-placing");
    this.map = L.map(view, {
      attributionControl: false,
      zoomControl: false,
      minZoom: 6,
      maxZoom: 19,
      // On a phone, one finger must still scroll the page.
      dragging: !L.Browser.mobile,
    });
    const { images, tiles, bounds, zoomIn, zoomOut } = this.settings;
    L.control.zoom({ zoomInTitle: zoomIn, zoomOutTitle: zoomOut }).addTo(this.map);
    if (images) L.tileLayer(images, { maxZoom: 19 }).addTo(this.map);
    else if (tiles) baseLayer(tiles).addTo(this.map);
    if (bounds) {
      const [south, west, north, east] = bounds.split(",").map(Number);
      this.#wanted = L.latLngBounds([south, west], [north, east]);
    }
    this.map.setView(this.#wanted?.getCenter() ?? [0, 0], SITE_ZOOM);
    // A map of one site may have only lanes, which are not drawn from further out.
    if (this.#wanted?.getSouthWest().distanceTo(this.#wanted.getNorthEast()) < SITE_METRES) {
      this.#wanted = null;
    }
    new ResizeObserver(() => this.#fit()).observe(view);
    this.map.on("click", ({ latlng }) => this.#offerToPlace(latlng));
    this.form.addEventListener("reset", () => this.#withdrawOffer());
  }

  /** `list` is places/markers.html. */
  show(list) {
    const items = new Map([...(list?.children ?? [])].map((item) => [item.dataset.key, item]));
    for (const [key, { html, layer }] of this.#shown) {
      if (items.get(key)?.outerHTML === html) continue;
      layer.remove();
      this.#shown.delete(key);
    }
    for (const [key, item] of items) if (!this.#shown.has(key)) this.#add(key, item);
    if (!this.settings.bounds && !this.#followed) this.follow([...items.keys()]);
  }

  #add(key, item) {
    const position = positionOf(item);
    const zIndexOffset = ON_TOP[item.dataset.kind] ?? 0;
    const layer = L.layerGroup([
      L.marker(position, { icon: iconOf(item), keyboard: false, zIndexOffset }),
    ]);
    const radius = Number(item.dataset.radius);
    if (radius) layer.addLayer(L.circle(position, { radius, interactive: false, weight: 1 }));
    layer.addTo(this.map);
    this.#shown.set(key, { html: item.outerHTML, position, radius, layer });
  }

  /** Bring these markers into view, but only when they have changed: the person may have panned. */
  follow(keys, maxZoom = CLOSE_ZOOM) {
    const markers = keys.map((key) => this.#shown.get(key)).filter(Boolean);
    const signature = markers.map(({ position }) => position).join(" ");
    if (!markers.length || signature === this.#followed || this.#pin) return;
    this.#followed = signature;
    const areas = markers.map(({ position, radius }) => L.latLng(position).toBounds(2 * radius));
    this.#wanted = areas.reduce((all, area) => all.extend(area));
    this.#fit(maxZoom);
  }

  /** A map that is hidden has no size, so it is fitted once it shows. */
  #fit(maxZoom = CLOSE_ZOOM) {
    if (!this.map.getContainer().clientHeight) return;
    this.map.invalidateSize({ animate: false });
    if (this.#wanted) {
      this.map.fitBounds(this.#wanted, { maxZoom, padding: [20, 20], animate: false });
    }
    this.#wanted = null;
  }

  /** A click then offers to place the case at this route of the API. With none, it does nothing. */
  placeAt(url, key, subject = "") {
    this.#placed = key;
    if ((this.form.dataset.post ?? "") === (url ?? "")) return;
    this.form.reset();
    this.form.dataset.post = url ?? "";
    this.form.querySelector("[data-subject]").textContent = subject;
  }

  /** A stray click must not move a patient, so it takes a second one. */
  async #offerToPlace(point) {
    if (!this.form.dataset.post) return;
    this.#withdrawOffer();
    const pin = L.circleMarker(point, { radius: 7, interactive: false, className: "map-pin" });
    this.#pin = pin.addTo(this.map);
    const query = { latitude: point.lat.toFixed(6), longitude: point.wrap().lng.toFixed(6) };
    for (const name in query) this.form.elements[name].value = query[name];
    const near = this.form.querySelector("[data-near]");
    near.textContent = "";
    const now = this.#shown.get(this.#placed)?.position;
    const kilometres = now ? point.distanceTo(now) / 1000 : 0;
    const moves = this.form.querySelector("[data-moves]");
    moves.hidden = kilometres < FAR_KM;
    const distance = kilometres.toLocaleString(document.documentElement.lang, {
      maximumFractionDigits: 1,
    });
    moves.textContent = moves.dataset.moves.replace("{}", distance);
    this.form.hidden = false;
    this.form.querySelector(".primary").focus({ preventScroll: true });
    const url = `${this.settings.nearest}?${new URLSearchParams(query)}`;
    const response = await fetch(url, { redirect: "error" }).catch(() => null);
    const html = response?.ok ? await response.text() : "";
    if (this.#pin === pin) near.innerHTML = html;
  }

  #withdrawOffer() {
    this.#pin?.remove();
    this.#pin = null;
    this.form.hidden = true;
  }
}
