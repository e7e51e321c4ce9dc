// Which parts of the view are still free for a label, on a grid of small cells.
const CELL = 4;

export class Room {
  #size;
  #taken = new Set();

  constructor(size) {
    this.#size = size;
  }

  // A box is [left, top, right, bottom].
  reserve(box) {
    for (const cell of this.#cells(box)) this.#taken.add(cell);
  }

  // Takes the room around some points, if all of it is free and in view.
  claim(points, radius) {
    const boxes = points.map(([x, y]) => [x - radius, y - radius, x + radius, y + radius]);
    if (!boxes.every((box) => this.#isFree(box))) return false;
    for (const box of boxes) this.reserve(box);
    return true;
  }

  #isFree(box) {
    const [left, top, right, bottom] = box;
    const isInView = left >= 0 && top >= 0 && right <= this.#size.x && bottom <= this.#size.y;
    return isInView && !this.#cells(box).some((cell) => this.#taken.has(cell));
  }

  #cells([left, top, right, bottom]) {
    const { x: width, y: height } = this.#size;
    const first = (pixel) => Math.floor(Math.max(pixel, 0) / CELL);
    const cells = [];
    for (let column = first(left); column * CELL <= Math.min(right, width); column++) {
      for (let row = first(top); row * CELL <= Math.min(bottom, height); row++) {
        cells.push(column * height + row);
      }
    }
    return cells;
  }
}
