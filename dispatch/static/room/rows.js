// Draw a board of which the server sent only the rows that changed. See dispatch/room/drawing.py.
import { morphLike } from "../vigie/morph.js";

/** False, with nothing changed, if a row that was left out is not here as the server has it. */
export function drawBoard(board, wanted) {
  if (!wanted.querySelector("[data-same]")) {
    morphLike(board, wanted);
    return true;
  }
  const list = board.querySelector(".cases");
  const shown = new Map([...(list?.children ?? [])].map((row) => [row.dataset.key, row]));
  const rows = [...wanted.querySelector(".cases").children];
  const isMissing = ({ dataset }) =>
    dataset.same && shown.get(dataset.key)?.dataset.digest !== dataset.same;
  if (rows.some(isMissing)) return false;

  const focused = list.contains(document.activeElement) && document.activeElement;
  arrange(
    list,
    rows.map((row) => updated(shown.get(row.dataset.key), row)),
  );
  if (focused?.isConnected && focused !== document.activeElement)
    focused.focus({ preventScroll: true });
  morphLike(board.querySelector(".side"), wanted.querySelector(".side"));
  return true;
}

function updated(row, wanted) {
  if (!row) return wanted;
  if (wanted.dataset.same) return row;
  for (const name of row.getAttributeNames()) {
    if (name.startsWith("data-") && !wanted.hasAttribute(name)) row.removeAttribute(name);
  }
  for (const { name, value } of wanted.attributes) {
    if (row.getAttribute(name) !== value) row.setAttribute(name, value);
  }
  morphLike(row, wanted);
  return row;
}

function arrange(list, rows) {
  const staying = new Set(rows);
  for (const row of [...list.children]) if (!staying.has(row)) row.remove();
  let next = null;
  for (const row of rows.reverse()) {
    if (row.parentNode !== list || row.nextElementSibling !== next) list.insertBefore(row, next);
    next = row;
  }
}
