// Writes the name of a street or a river along it.
import { between, distance, heading, turn } from "./base-lines.js";
import { LINES } from "./base-style.js";
import { FAMILY, fromTheMiddle, isRepeat, remember, steps, write } from "./base-text.js";

const SHORT_FORMS = new Map([
  ["Avenue", "Av."],
  ["Boulevard", "Bd"],
  ["Chaussée", "Chée"],
  ["Chemin", "Ch."],
  ["Impasse", "Imp."],
  ["Place", "Pl."],
  ["Route", "Rte"],
  ["Rue", "R."],
]);
// In radians: between two letters, and between the first letter and any other.
const SHARPEST_BEND = 0.3;
const WIDEST_CURVE = 0.9;

function setNameFont(context, road, zoom) {
  const isWater = LINES[road.feature].colour === "water";
  const size = zoom >= 18 ? 13 : zoom >= 17 ? 12 : 11;
  context.font = `${isWater ? "italic " : ""}${size}px ${FAMILY}`;
  return { size, colour: isWater ? "waterText" : "text" };
}

function shorten(name) {
  return name.replace(/^\S+(?= )/, (word) => SHORT_FORMS.get(word) ?? word);
}

export function writeName(layer, road, zoom) {
  const { size, colour } = setNameFont(layer.context, road, zoom);
  for (const text of new Set([road.text, shorten(road.text)])) {
    const width = layer.context.measureText(text).width;
    // A name may overhang the ends of its street a little.
    for (const middle of fromTheMiddle(road.length, width - 12)) {
      if (isRepeat(layer, road.text, road.at(middle))) continue;
      const letters = layOut(layer.context, text, width, road, middle);
      if (!letters) continue;
      const spine = steps(width).map((step) => road.at(middle + step));
      if (!layer.room.claim(spine, size / 2)) continue;
      write(layer, letters, colour);
      remember(layer, road.text, road.at(middle));
    }
  }
}

// On two lines, astride the street, or level in the middle of a small square.
export function squeezeName(layer, road, zoom) {
  const { size, colour } = setNameFont(layer.context, road, zoom);
  const lines = halve(shorten(road.text));
  if (!lines) return;
  const width = Math.max(...lines.map((line) => layer.context.measureText(line).width));
  const spots = fromTheMiddle(road.length, width - 12)
    .map((middle) => [-0.5, 0, 0.5].map((share) => road.at(middle + share * width)))
    .filter(([first, middle, last]) => distance(middle, between(first, last, 0.5)) < 4)
    .map(([first, point, last]) => ({
      point,
      angle: first[0] <= last[0] ? heading(first, last) : heading(last, first),
    }));
  const [start, opposite] = [road.at(0), road.at(road.length / 2)];
  if (distance(start, road.at(road.length)) < 1 && distance(start, opposite) < width) {
    const [x, y] = between(start, opposite, 0.5);
    spots.push(...[0, -2.5, 2.5].map((rows) => ({ point: [x, y + rows * size], angle: 0 })));
  }
  for (const { point, angle } of spots) {
    const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
    const at = (along, down) => [
      point[0] + along * cos - down * sin,
      point[1] + along * sin + down * cos,
    ];
    const rows = [-size / 2 - 0.5, size / 2 + 0.5];
    const spines = rows.flatMap((down) => steps(width).map((along) => at(along, down)));
    if (!layer.room.claim(spines, size / 2)) continue;
    const texts = lines.map((text, i) => ({ text, point: at(0, rows[i]), angle }));
    write(layer, texts, colour);
    remember(layer, road.text, point);
    return;
  }
}

// Breaks a name at the space or hyphen nearest to its middle, if it has one.
function halve(name) {
  const breaks = [...name.matchAll(/[ -](?=.)/g)].map(({ index }) => index + 1);
  const [at] = breaks.sort((a, b) => Math.abs(2 * a - name.length) - Math.abs(2 * b - name.length));
  return at ? [name.slice(0, at).trim(), name.slice(at)] : null;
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
