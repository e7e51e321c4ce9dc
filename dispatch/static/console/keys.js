// Moving and answering without the mouse.
import { choose } from "./fields.js";
import { $, $$ } from "./screen.js";

const STOPS = "input, select, textarea, summary, [data-step], .choices";
// Yes in English, French and Dutch.
const LETTERS = { y: "true", o: "true", j: "true", n: "false" };

export function focusStop(stop) {
  (stop?.matches(".choices") ? ($('[aria-pressed="true"]', stop) ?? $("button", stop)) : stop)?.focus();
}

export const stopsIn = (area) => $$(STOPS, area).filter((stop) => stop.checkVisibility());

function move(from, step) {
  const stops = stopsIn(from.closest("#open, .column"));
  const here = from.closest(STOPS);
  const follows = (stop) => from.compareDocumentPosition(stop) & Node.DOCUMENT_POSITION_FOLLOWING;
  const at = here ? stops.indexOf(here) : stops.findIndex(follows) - (step > 0 ? 1 : 0);
  focusStop(stops[at + step]);
}

document.addEventListener("keydown", (event) => {
  const { target, key } = event;
  if (event.defaultPrevented || event.altKey || event.ctrlKey || event.metaKey) return;
  if (!target.closest(".column") || target.matches("[data-panel]:not(#open), #note, #repeats *")) return;
  const choices = target.closest(".choices");
  const sideways = { ArrowLeft: "previousElementSibling", ArrowRight: "nextElementSibling" }[key];
  const answer = choices && $(`[value="${LETTERS[key.toLowerCase()]}"]`, choices);

  if (["ArrowDown", "ArrowUp"].includes(key) && !target.matches("textarea")) {
    move(target, key === "ArrowDown" ? 1 : -1);
  } else if (key === "Enter" && !event.shiftKey && target.matches("[data-field] :is(input, textarea, select), [data-step]")) {
    move(target, 1);
  } else if (choices && sideways) {
    target[sideways]?.focus();
  } else if (answer) {
    // A key held down must not answer the questions that follow.
    if (event.repeat) return;
    if (answer.getAttribute("aria-pressed") !== "true") choose(answer);
    move(target, 1);
  } else {
    return;
  }
  event.preventDefault();
});
