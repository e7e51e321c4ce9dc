// The base map, drawn on canvas from the vector tiles of places/basemap/tiles.py.
import { drawLabels } from "./base-labels.js";
import { drawShapes } from "./base-shapes.js";
import { onThemeChange, palette } from "./base-style.js";

const TILE_PIXELS = 256;
const RETRY_SECONDS = [1, 2, 4, 8, 15];
const RELABEL_ON = "moveend zoom layeradd layerremove";

export function baseLayer(url) {
  const { L } = window;
  const BaseLayer = L.GridLayer.extend({
    onAdd(map) {
      // From each tile's canvas to its coordinates, its request and, once loaded, its content.
      this.held = new Map();
      // Names have one canvas over all the tiles, so that no tile's edge cuts them.
      this.labels = L.DomUtil.create("canvas", "leaflet-layer leaflet-zoom-hide", this.getPane());
      this.labels.style.zIndex = this.options.zIndex + 1;
      this.labels.style.pointerEvents = "none";
      // Tiles come in bursts, and labelling a large view takes a few frames.
      this.relabelSoon = L.Util.throttle(this.relabel, 200, this);
      this.stopWatchingTheme = onThemeChange(() => this.repaint());
      this.on("tileunload", this.release, this);
      map.on("moveend", this.dropUnwanted, this);
      map.on(RELABEL_ON, this.relabel, this);
      // Zooming the page changes how many dots a pixel has.
      map.on("resize", this.repaint, this);
      this.repaint();
      L.GridLayer.prototype.onAdd.call(this, map);
    },

    onRemove(map) {
      L.GridLayer.prototype.onRemove.call(this, map);
      map.off("moveend", this.dropUnwanted, this);
      map.off(RELABEL_ON, this.relabel, this);
      map.off("resize", this.repaint, this);
      map.getContainer().style.background = "";
      this.off("tileunload", this.release, this);
      this.stopWatchingTheme();
      this.labels.remove();
    },

    createTile(coords, done) {
      const canvas = document.createElement("canvas");
      const tile = { coords, request: new AbortController() };
      const { signal } = tile.request;
      this.held.set(canvas, tile);
      fetchTile(L.Util.template(url, coords), signal)
        .then((json) => {
          signal.throwIfAborted();
          Object.assign(tile, decode(json));
          paint(canvas, tile);
          this.relabelSoon();
          done(null, canvas);
        })
        .catch((error) => signal.aborted || done(error, canvas));
      return canvas;
    },

    release({ tile: canvas }) {
      this.held.get(canvas)?.request.abort();
      this.held.delete(canvas);
    },

    // Leaflet itself lets go of old tiles only once a new one has loaded.
    dropUnwanted() {
      const view = this._map.getBounds();
      for (const { coords, shapes } of this.held.values()) {
        const isWanted =
          coords.z === this._tileZoom && view.intersects(this._tileCoordsToBounds(coords));
        if (!shapes && !isWanted) this._removeTile(this._tileCoordsToKey(coords));
      }
    },

    repaint() {
      // Leaflet's own grey would flash through a dark map while tiles load.
      this._map.getContainer().style.background = palette().land;
      for (const [canvas, tile] of this.held) if (tile.shapes) paint(canvas, tile);
      this.relabel();
    },

    relabel() {
      cancelAnimationFrame(this.frame);
      this.frame = requestAnimationFrame(() => this.paintLabels());
    },

    paintLabels() {
      const map = this._map;
      if (!map) return;
      const size = map.getSize();
      const zoom = Math.round(map.getZoom());
      const corner = map.getPixelBounds().min;
      L.DomUtil.setPosition(this.labels, map.containerPointToLayerPoint([0, 0]));
      this.labels.style.width = `${size.x}px`;
      this.labels.style.height = `${size.y}px`;
      const tiles = [...this.held.values()]
        .filter(({ coords, shapes }) => shapes && coords.z === this._tileZoom)
        .sort((a, b) => a.coords.y - b.coords.y || a.coords.x - b.coords.x)
        .map((tile) => {
          const scale = map.getZoomScale(map.getZoom(), tile.coords.z);
          const left = tile.coords.x * TILE_PIXELS * scale - corner.x;
          const top = tile.coords.y * TILE_PIXELS * scale - corner.y;
          return { ...tile, toView: ([x, y]) => [left + x * scale, top + y * scale] };
        });
      const view = {
        size,
        zoom,
        controls: boxesIn(map.getContainer(), ".leaflet-control"),
        markers: boxesIn(map.getContainer(), ".leaflet-marker-icon"),
      };
      drawLabels(clear(this.labels, size.x, size.y), tiles, view, palette());
    },
  });

  return new BaseLayer({
    minZoom: 6,
    maxZoom: 19,
    zIndex: 1,
    noWrap: true,
    // The zooms that an animation passes through are not worth the server's time.
    updateWhenZooming: false,
    keepBuffer: 1,
    attribution: "© OpenStreetMap",
  });
}

async function fetchTile(address, signal) {
  for (let attempt = 0; ; attempt++) {
    let worthRetrying = true;
    try {
      const response = await fetch(address, { signal });
      if (response.ok) return await response.json();
      worthRetrying = response.status >= 500 || response.status === 429;
      throw new Error(`${address}: ${response.status}`);
    } catch (error) {
      if (signal.aborted || !worthRetrying || attempt === RETRY_SECONDS.length) throw error;
    }
    // Spread out, so that the tiles that a busy server turned away do not all come back at once.
    const seconds = RETRY_SECONDS[attempt] * (0.5 + Math.random() / 2);
    await new Promise((resolve) => setTimeout(resolve, 1000 * seconds));
  }
}

// Gives every point in pixels from the tile's corner.
function decode({ extent, shapes, places }) {
  const unit = TILE_PIXELS / extent;
  return {
    shapes: shapes.map(([feature, marks, name, ref, steps]) => {
      const points = [];
      for (let i = 0, x = 0, y = 0; i < steps.length; i += 2) {
        x += steps[i];
        y += steps[i + 1];
        points.push([x * unit, y * unit]);
      }
      const [oneWay, bridge, tunnel] = [1, 2, 4].map((mark) => Boolean(marks & mark));
      return { feature, name, ref, points, oneWay, bridge, tunnel };
    }),
    places: places.map(([kind, name, x, y]) => ({ kind, name, point: [x * unit, y * unit] })),
  };
}

function boxesIn(container, selector) {
  const { left, top } = container.getBoundingClientRect();
  return [...container.querySelectorAll(selector)].map((element) => {
    const box = element.getBoundingClientRect();
    return [box.left - left, box.top - top, box.right - left, box.bottom - top];
  });
}

function paint(canvas, { coords, shapes }) {
  drawShapes(clear(canvas, TILE_PIXELS, TILE_PIXELS), shapes, coords.z, palette());
}

// Gives a blank context that is measured in CSS pixels and is as sharp as the screen.
function clear(canvas, width, height) {
  canvas.width = Math.round(width * devicePixelRatio);
  canvas.height = Math.round(height * devicePixelRatio);
  const context = canvas.getContext("2d");
  context.scale(canvas.width / width, canvas.height / height);
  return context;
}
