// The geometry of the lines that labels follow. A line is a list of [x, y].

// The parts of a line that are inside a view, after Liang and Barsky.
export function clip(points, size) {
  const parts = [];
  let part = null;
  for (let i = 1; i < points.length; i++) {
    const [from, to] = [points[i - 1], points[i]];
    let [enters, leaves] = [0, 1];
    for (const [axis, limit] of [size.x, size.y].entries()) {
      const step = to[axis] - from[axis] || 1e-9;
      const shares = [-from[axis] / step, (limit - from[axis]) / step];
      enters = Math.max(enters, Math.min(...shares));
      leaves = Math.min(leaves, Math.max(...shares));
    }
    if (enters < leaves) {
      if (!part) {
        part = [between(from, to, enters)];
        parts.push(part);
      }
      part.push(between(from, to, leaves));
    }
    if (enters >= leaves || leaves < 1) part = null;
  }
  return parts;
}

export const keyOf = ([x, y]) => `${Math.round(4 * x)},${Math.round(4 * y)}`;

// Lines that meet end to end become one.
export function join(lines) {
  const left = new Set(lines);
  const touching = new Map();
  for (const line of lines) {
    for (const key of [keyOf(line[0]), keyOf(line.at(-1))]) {
      touching.set(key, [...(touching.get(key) ?? []), line]);
    }
  }
  const extend = (points) => {
    for (;;) {
      const end = keyOf(points.at(-1));
      const next = touching.get(end).find((line) => left.has(line));
      if (!next) return points;
      left.delete(next);
      points.push(...(keyOf(next[0]) === end ? next : [...next].reverse()).slice(1));
    }
  };
  const joined = [];
  for (const line of left) {
    left.delete(line);
    joined.push(extend(extend([...line]).reverse()));
  }
  return joined;
}

// The length of a line, and the point at any distance along it.
export function measure(points) {
  const marks = [0];
  for (let i = 1; i < points.length; i++) {
    marks.push(marks[i - 1] + distance(points[i - 1], points[i]));
  }
  const at = (along) => {
    let i = 1;
    while (i < marks.length - 1 && marks[i] < along) i++;
    const share = (along - marks[i - 1]) / (marks[i] - marks[i - 1] || 1);
    return between(points[i - 1], points[i], share);
  };
  return { length: marks.at(-1), at };
}

export const distance = (a, b) => Math.hypot(b[0] - a[0], b[1] - a[1]);
export const heading = (a, b) => Math.atan2(b[1] - a[1], b[0] - a[0]);
export const turn = (from, to) => Math.abs(Math.atan2(Math.sin(to - from), Math.cos(to - from)));
export const between = (a, b, share) => [
  a[0] + (b[0] - a[0]) * share,
  a[1] + (b[1] - a[1]) * share,
];
