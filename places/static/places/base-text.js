// What every label needs. `layer` is the canvas being labelled, with what is on it so far.
import { distance } from "./base-lines.js";

export const FAMILY = 'system-ui, "Segoe UI", Roboto, "Liberation Sans", sans-serif';
// In pixels, between two labels that say the same.
const REPEAT = 320;

// Halos first, so that none covers the letter before it.
export function write({ context, colours }, letters, colour) {
  context.strokeStyle = colours.halo;
  context.fillStyle = colours[colour];
  context.lineWidth = 3;
  for (const draw of ["strokeText", "fillText"]) {
    for (const { text, point, angle } of letters) {
      placed(context, point, angle, () => context[draw](text, 0, 0.5));
    }
  }
}

export function placed(context, point, angle, draw) {
  context.save();
  context.translate(...point);
  context.rotate(angle);
  draw();
  context.restore();
}

export function isRepeat({ written }, text, point) {
  return written.get(text)?.some((other) => distance(other, point) < REPEAT);
}

export function remember({ written }, text, point) {
  written.set(text, [...(written.get(text) ?? []), point]);
}

// Where the middle of a label can be along a line, the best first.
export function fromTheMiddle(length, width) {
  const middles = length < width ? [] : [length / 2];
  for (let step = 12; step <= (length - width) / 2; step += 12) {
    middles.push(length / 2 - step, length / 2 + step);
  }
  return middles;
}

// Even steps across a width, measured from its middle.
export function steps(width) {
  const count = Math.max(1, Math.ceil(width / 6));
  return Array.from({ length: count + 1 }, (_, i) => (i / count - 0.5) * width);
}
