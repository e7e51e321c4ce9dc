// Writes names, road numbers and one-way arrows over the whole view, the most important first.
// Whatever would cross the view's edge or touch an earlier label is left out.
// Street names also keep clear of markers and bridges.
import { clip, heading, join, keyOf, measure } from "./base-lines.js";
import { squeezeName, writeName } from "./base-names.js";
import { Room } from "./base-room.js";
import { LINES } from "./base-style.js";
import { FAMILY, fromTheMiddle, isRepeat, placed, remember, steps, write } from "./base-text.js";

const PLACES = {
  city: { weight: 700, size: 15, colour: "text" },
  town: { weight: 700, size: 13, colour: "text" },
  village: { weight: 400, size: 12, colour: "text" },
  suburb: { weight: 400, size: 12, colour: "quietText" },
  hamlet: { weight: 400, size: 11, colour: "quietText" },
  station: { weight: 700, size: 11, colour: "quietText" },
};
// The zoom from which each line is named, the most important first.
const NAMED_FROM = {
  motorway: 14,
  primary: 14,
  secondary: 14,
  tertiary: 14,
  river: 14,
  street: 15,
  pedestrian: 16,
  service: 16,
  track: 16,
  stream: 16,
  path: 17,
};
const NUMBERED_FROM = { motorway: 10, primary: 10, secondary: 11, tertiary: 13 };
// From here, arrows are drawn, and a name that does not fit along its street is squeezed in.
const CLOSE_ZOOM = 16;
const ARROW_SPACING = 90;

export function drawLabels(context, tiles, { size, zoom, controls, markers }, colours) {
  const room = new Room(size);
  const layer = { context, colours, size, room, written: new Map() };
  context.textAlign = "center";
  context.textBaseline = "middle";
  context.lineJoin = "round";

  for (const box of controls) room.reserve(box);
  for (const kind of Object.keys(PLACES)) {
    for (const { places, toView } of tiles) {
      for (const place of places) {
        if (place.kind === kind) writePlace(layer, place, toView(place.point));
      }
    }
  }
  // After the towns, which are named even under a crowd of markers.
  for (const box of markers) room.reserve(box);
  const shapes = distinctLines(tiles);
  for (const { points } of shapes.filter(({ bridge }) => bridge)) {
    const { length, at } = measure(points);
    const [x, y] = at(length / 2);
    room.reserve([x - 6, y - 6, x + 6, y + 6]);
  }
  const named = roadsBy("name", NAMED_FROM, shapes, size, zoom);
  for (const road of named) writeName(layer, road, zoom);
  for (const road of zoom >= CLOSE_ZOOM ? named : []) {
    if (!layer.written.has(road.text)) squeezeName(layer, road, zoom);
  }
  for (const road of roadsBy("ref", NUMBERED_FROM, shapes, size, zoom)) writeNumber(layer, road);
  for (const { oneWay, tunnel, feature, points } of zoom >= CLOSE_ZOOM ? shapes : []) {
    if (!oneWay || tunnel || (feature === "service" && zoom === CLOSE_ZOOM)) continue;
    for (const part of clip(points, size)) drawArrows(layer, measure(part));
  }
}

// In the view's pixels. A line that touches several tiles comes with each of them.
function distinctLines(tiles) {
  const lines = new Map();
  for (const { shapes, toView } of tiles) {
    for (const shape of shapes) {
      if (!(shape.name || shape.ref || shape.oneWay || shape.bridge)) continue;
      const points = shape.points.map(toView);
      const key = [points[0], points[1], points.at(-1)].map(keyOf) + shape.name;
      lines.set(key, { ...shape, points });
    }
  }
  return [...lines.values()];
}

// The stretches in view that bear one name or one number: main roads first, then long ones.
function roadsBy(label, firstZooms, shapes, size, zoom) {
  const features = Object.keys(firstZooms);
  const groups = new Map();
  for (const { feature, points, tunnel, [label]: text } of shapes) {
    // The name of a tunnel would seem to be that of the street above it.
    if (!text || tunnel || !(zoom >= firstZooms[feature])) continue;
    const key = `${Boolean(LINES[feature].edge)} ${text}`;
    if (!groups.has(key)) groups.set(key, { text, rank: features.length, lines: [] });
    const group = groups.get(key);
    group.rank = Math.min(group.rank, features.indexOf(feature));
    group.lines.push(points);
  }
  return [...groups.values()]
    .flatMap(({ text, rank, lines }) =>
      join(lines)
        .flatMap((line) => clip(line, size))
        .map((part) => ({ text, rank, feature: features[rank], ...measure(part) })),
    )
    .sort((a, b) => a.rank - b.rank || b.length - a.length);
}

function writePlace(layer, { kind, name }, [x, y]) {
  const { weight, size, colour } = PLACES[kind];
  if (x < 0 || y < 0 || x > layer.size.x || y > layer.size.y) return;
  layer.context.font = `${weight} ${size}px ${FAMILY}`;
  const half = layer.context.measureText(name).width / 2;
  const inward = Math.min(Math.max(x, half + size), layer.size.x - half - size);
  // Above the place if it can be, since a station's marker is often on it.
  for (const shift of [-size - 4, size + 4, 0]) {
    const point = [inward, y + shift];
    if (layer.room.claim(row(point, half), size / 2 + 2)) {
      write(layer, [{ text: name, point, angle: 0 }], colour);
      return;
    }
  }
}

function writeNumber(layer, road) {
  const { context, colours } = layer;
  context.font = `700 10px ${FAMILY}`;
  const half = context.measureText(road.text).width / 2 + 3;
  for (const middle of fromTheMiddle(road.length, 50)) {
    const [x, y] = road.at(middle).map(Math.round);
    if (isRepeat(layer, road.text, [x, y]) || !layer.room.claim(row([x, y], half), 9)) continue;
    remember(layer, road.text, [x, y]);
    context.fillStyle = colours.rail;
    context.fillRect(x - half - 1, y - 8, 2 * half + 2, 16);
    context.fillStyle = colours.halo;
    context.fillRect(x - half, y - 7, 2 * half, 14);
    context.fillStyle = colours.quietText;
    context.fillText(road.text, x, y + 0.5);
  }
}

function drawArrows(layer, { length, at }) {
  const { context, colours } = layer;
  const arrow = new Path2D("M-6 -.6H1V-2.8L6 0L1 2.8V.6H-6Z");
  const count = length < 24 ? 0 : Math.ceil(length / ARROW_SPACING);
  context.fillStyle = colours.arrow;
  for (let i = 0; i < count; i++) {
    const share = length / count;
    const along = fromTheMiddle(share, 16)
      .map((step) => i * share + step)
      .find((step) => layer.room.claim([at(step - 4), at(step + 4)], 4));
    if (along === undefined) continue;
    placed(context, at(along), heading(at(along - 5), at(along + 5)), () => context.fill(arrow));
  }
}

function row([x, y], half) {
  return steps(2 * half).map((step) => [x + step, y]);
}
