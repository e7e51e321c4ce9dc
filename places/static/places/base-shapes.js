// Draws the areas and lines of one tile.
import { LINES, widthAt } from "./base-style.js";

const AREAS = ["built", "wood", "park", "water", "building"];
const WATERWAYS = ["stream", "river", "coast"];
const WAYS = Object.keys(LINES).filter((feature) => !WATERWAYS.includes(feature));
const THINNEST_CASED = 1.5;

export function drawShapes(context, shapes, zoom, colours) {
  const paths = pathsOf(shapes);
  const stroke = (path, colour, width, { dash = [], cap = "round" } = {}) => {
    context.strokeStyle = colours[colour];
    context.lineWidth = width;
    context.lineCap = dash.length ? "butt" : cap;
    context.setLineDash(dash);
    context.stroke(path);
  };
  const each = (features, level, draw) => {
    for (const feature of features) {
      const path = paths.get(`${feature} ${level}`);
      if (path) draw(path, widthAt(feature, zoom), LINES[feature]);
    }
  };
  const casing = (path, width, line) => {
    if (!line.edge || width < THINNEST_CASED) return;
    stroke(path, line.edge, width + (zoom < 15 ? 1.5 : 1.8));
  };
  const surface = (path, width, { colour, edge, dash }) => {
    // Too thin for a casing, a white street would vanish.
    const isFaint = edge && width < THINNEST_CASED;
    stroke(path, isFaint ? "distantStreet" : colour, width, { dash });
    if (colour === "rail" && zoom >= 14) stroke(path, colour, width + 3.5, { dash: [1, 11] });
  };
  const parapets = (path, width, { edge }) => {
    if (zoom < 12) return;
    const deck = edge ? width : width + 3;
    stroke(path, "bridgeEdge", deck + (edge ? Math.min(4, zoom - 10) : 1.5), { cap: "butt" });
    stroke(path, "land", deck, { cap: "butt" });
  };

  context.lineJoin = "round";
  context.fillStyle = colours.land;
  context.fillRect(0, 0, 256, 256);
  for (const feature of AREAS) {
    const path = paths.get(`${feature} ground`);
    context.fillStyle = colours[feature];
    if (path) context.fill(path);
  }
  each(WATERWAYS, "ground", surface);
  each(WATERWAYS, "bridge", surface);

  context.globalAlpha = 0.55;
  each(WAYS, "tunnel", surface);
  context.globalAlpha = 1;
  each(WAYS, "ground", casing);
  each(WAYS, "bridge", casing);
  each(WAYS, "ground", surface);
  each(WAYS, "bridge", parapets);
  each(WAYS, "bridge", surface);
}

// One path for each feature and level. Holes and the pieces of an area only work in one path.
function pathsOf(shapes) {
  const paths = new Map();
  for (const { feature, bridge, tunnel, points } of shapes) {
    const key = `${feature} ${bridge ? "bridge" : tunnel ? "tunnel" : "ground"}`;
    if (!paths.has(key)) paths.set(key, new Path2D());
    const path = paths.get(key);
    path.moveTo(...points[0]);
    for (let i = 1; i < points.length; i++) path.lineTo(...points[i]);
  }
  return paths;
}
