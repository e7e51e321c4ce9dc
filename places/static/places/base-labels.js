// Writes names, road numbers and one-way arrows over the whole view, the most important first.
// Whatever would cross the view's edge or touch an earlier label is left out.
import { between, clip, distance, heading, join, keyOf, measure, turn } from "./base-lines.js";
import { LINES } from "./base-style.js";

const FAMILY = 'system-ui, "Segoe UI", Roboto, "Liberation Sans", sans-serif';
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
const ARROWS_FROM = 16;
const SHORT_FORMS = {
  Avenue: "Av.",
  Boulevard: "Bd",
  Chaussée: "Chée",
  Chemin: "Ch.",
  Impasse: "Imp.",
  Place: "Pl.",
  Route: "Rte",
  Rue: "R.",
};
// In pixels: between two labels that say the same, and between two arrows.
const REPEAT = 320;
const ARROW_SPACING = 90;
// In radians: between two letters, and between the first letter and any other.
const SHARPEST_BEND = 0.3;
const WIDEST_CURVE = 0.9;
const CELL = 4;

export function drawLabels(context, tiles, size, zoom, colours) {
  const sheet = { context, colours, size, taken: new Set(), written: new Map() };
  context.textAlign = "center";
  context.textBaseline = "middle";
  context.lineJoin = "round";

  for (const kind of Object.keys(PLACES)) {
    for (const { places, toView } of tiles) {
      for (const place of places) {
        if (place.kind === kind) writePlace(sheet, place, toView(place.point));
      }
    }
  }
  const shapes = distinctLines(tiles);
  for (const road of roadsBy("name", NAMED_FROM, shapes, size, zoom)) writeName(sheet, road, zoom);
  for (const road of roadsBy("ref", NUMBERED_FROM, shapes, size, zoom)) writeNumber(sheet, road);
  for (const { oneWay, tunnel, feature, points } of zoom >= ARROWS_FROM ? shapes : []) {
    if (!oneWay || tunnel || (feature === "service" && zoom === ARROWS_FROM)) continue;
    for (const part of clip(points, size)) drawArrows(sheet, measure(part));
  }
}

// In the view's pixels. A line that touches several tiles comes with each of them.
function distinctLines(tiles) {
  const lines = new Map();
  for (const { shapes, toView } of tiles) {
    for (const shape of shapes) {
      if (!(shape.name || shape.ref || shape.oneWay)) continue;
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

function writePlace(sheet, { kind, name }, [x, y]) {
  const { weight, size, colour } = PLACES[kind];
  if (x < 0 || y < 0 || x > sheet.size.x || y > sheet.size.y) return;
  sheet.context.font = `${weight} ${size}px ${FAMILY}`;
  const half = sheet.context.measureText(name).width / 2;
  const inward = Math.min(Math.max(x, half + size), sheet.size.x - half - size);
  // Above the place if it can be, since a station's marker is often on it.
  for (const shift of [-size - 4, size + 4, 0]) {
    const point = [inward, y + shift];
    if (claim(sheet, row(point, half), size / 2 + 2)) {
      write(sheet, [{ text: name, point, angle: 0 }], colour);
      return;
    }
  }
}

function writeName(sheet, road, zoom) {
  const isWater = LINES[road.feature].colour === "water";
  const size = zoom >= 18 ? 13 : zoom >= 17 ? 12 : 11;
  sheet.context.font = `${isWater ? "italic " : ""}${size}px ${FAMILY}`;
  const short = road.text.replace(/^\S+(?= )/, (word) =>
    Object.hasOwn(SHORT_FORMS, word) ? SHORT_FORMS[word] : word,
  );
  for (const text of new Set([road.text, short])) {
    const width = sheet.context.measureText(text).width;
    // A name may overhang the ends of its street a little.
    for (const middle of fromTheMiddle(road.length, width - 12)) {
      if (isRepeat(sheet, road.text, road.at(middle))) continue;
      const letters = layOut(sheet.context, text, width, road, middle);
      if (!letters) continue;
      const spine = steps(width).map((step) => road.at(middle + step));
      if (!claim(sheet, spine, size / 2)) continue;
      write(sheet, letters, isWater ? "waterText" : "text");
      remember(sheet, road.text, road.at(middle));
    }
  }
}

// Where each letter goes, or null where the road bends too much for the name to be read.
function layOut(context, text, width, road, middle) {
  const [first, last] = [road.at(middle - width / 2), road.at(middle + width / 2)];
  const sense = first[0] <= last[0] ? 1 : -1;
  const at = (along) => road.at(middle + sense * (along - width / 2));
  const isStraight = [0.2, 0.35, 0.5, 0.65, 0.8].every(
    (share) => distance(road.at(middle + (share - 0.5) * width), between(first, last, share)) < 2,
  );
  // Written in one go, a name keeps its kerning and its ligatures.
  if (isStraight) {
    return [{ text, point: between(first, last, 0.5), angle: heading(at(0), at(width)) }];
  }
  const characters = [...text.normalize()];
  const widths = characters.map((character) => context.measureText(character).width);
  const letters = [];
  let along = 0;
  for (const [i, character] of characters.entries()) {
    const centre = along + widths[i] / 2;
    const [behind, ahead] = [at(centre - 9), at(centre + 9)];
    const angle = heading(behind, ahead);
    if (i && turn(letters[i - 1].angle, angle) > SHARPEST_BEND) return null;
    if (i && turn(letters[0].angle, angle) > WIDEST_CURVE) return null;
    letters.push({ text: character, point: between(behind, ahead, 0.5), angle });
    along += widths[i];
  }
  return letters;
}

function writeNumber(sheet, road) {
  const { context, colours } = sheet;
  context.font = `700 10px ${FAMILY}`;
  const half = context.measureText(road.text).width / 2 + 3;
  for (const middle of fromTheMiddle(road.length, 50)) {
    const [x, y] = road.at(middle).map(Math.round);
    if (isRepeat(sheet, road.text, [x, y]) || !claim(sheet, row([x, y], half), 9)) continue;
    remember(sheet, road.text, [x, y]);
    context.fillStyle = colours.rail;
    context.fillRect(x - half - 1, y - 8, 2 * half + 2, 16);
    context.fillStyle = colours.halo;
    context.fillRect(x - half, y - 7, 2 * half, 14);
    context.fillStyle = colours.quietText;
    context.fillText(road.text, x, y + 0.5);
  }
}

function drawArrows(sheet, { length, at }) {
  const { context, colours } = sheet;
  const arrow = new Path2D("M-6 -.6H1V-2.8L6 0L1 2.8V.6H-6Z");
  const count = length < 24 ? 0 : Math.ceil(length / ARROW_SPACING);
  context.fillStyle = colours.arrow;
  for (let i = 0; i < count; i++) {
    const share = length / count;
    const along = fromTheMiddle(share, 16)
      .map((step) => i * share + step)
      .find((step) => claim(sheet, [at(step - 4), at(step + 4)], 4));
    if (along === undefined) continue;
    placed(context, at(along), heading(at(along - 5), at(along + 5)), () => context.fill(arrow));
  }
}

// Halos first, so that none covers the letter before it.
function write({ context, colours }, letters, colour) {
  context.strokeStyle = colours.halo;
  context.fillStyle = colours[colour];
  context.lineWidth = 3;
  for (const draw of ["strokeText", "fillText"]) {
    for (const { text, point, angle } of letters) {
      placed(context, point, angle, () => context[draw](text, 0, 0.5));
    }
  }
}

function placed(context, point, angle, draw) {
  context.save();
  context.translate(...point);
  context.rotate(angle);
  draw();
  context.restore();
}

// Takes the room around some points, if all of it is free and in view.
function claim({ taken, size }, points, radius) {
  const cells = [];
  const cell = (pixel) => Math.floor(pixel / CELL);
  for (const [x, y] of points) {
    if (x < radius || y < radius || x > size.x - radius || y > size.y - radius) return false;
    for (let column = cell(x - radius); column <= cell(x + radius); column++) {
      for (let line = cell(y - radius); line <= cell(y + radius); line++) {
        const key = column * 10_000 + line;
        if (taken.has(key)) return false;
        cells.push(key);
      }
    }
  }
  for (const key of cells) taken.add(key);
  return true;
}

function isRepeat({ written }, text, point) {
  return written.get(text)?.some((other) => distance(other, point) < REPEAT);
}

function remember({ written }, text, point) {
  written.set(text, [...(written.get(text) ?? []), point]);
}

// Where the middle of a label can be along a line, the best first.
function fromTheMiddle(length, width) {
  const middles = length < width ? [] : [length / 2];
  for (let step = 12; step <= (length - width) / 2; step += 12) {
    middles.push(length / 2 - step, length / 2 + step);
  }
  return middles;
}

// Even steps across a width, measured from its middle.
function steps(width) {
  const count = Math.max(1, Math.ceil(width / 6));
  return Array.from({ length: count + 1 }, (_, i) => (i / count - 0.5) * width);
}

function row([x, y], half) {
  return steps(2 * half).map((step) => [x + step, y]);
}
