// Moving and answering without the mouse.
import { CANNOT_SAY, choose, give } from "./fields.js";
import { $, $$ } from "./screen.js";

// The step and the cards have keys of their own.
const FORMS = '.form, [aria-labelledby="h-place"]';
const STOPS = "input, select, textarea, summary, .choices";
// Yes in English, French and Dutch.
export const LETTERS = { y: "true", o: "true", j: "true", n: "false", x: CANNOT_SAY };

export function focusStop(stop) {
  (stop?.matches(".choices") ? ($('[aria-pressed="true"]', stop) ?? $("button", stop)) : stop)?.focus();
}

export const stopsIn = (area) => $$(STOPS, area).filter((stop) => stop.checkVisibility());

function move(from, step) {
  const stops = stopsIn(from.closest(FORMS));
  const here = from.closest(STOPS);
  const follows = (stop) => from.compareDocumentPosition(stop) & Node.DOCUMENT_POSITION_FOLLOWING;
  const at = here ? stops.indexOf(here) : stops.findIndex(follows) - (step > 0 ? 1 : 0);
  focusStop(stops[at + step]);
}

document.addEventListener("keydown", (event) => {
  const { target, key } = event;
  if (event.defaultPrevented || event.altKey || event.ctrlKey || event.metaKey) return;
  if (!target.closest(FORMS) || target.matches("[data-panel], #note, #repeats *")) return;
  const choices = target.closest(".choices");
  const sideways = { ArrowLeft: "previousElementSibling", ArrowRight: "nextElementSibling" }[key];
  const answer = choices && $(`[value="${LETTERS[key.toLowerCase()]}"]`, choices);

  if (["ArrowDown", "ArrowUp"].includes(key) && !target.matches("textarea")) {
    move(target, key === "ArrowDown" ? 1 : -1);
  } else if (key === "Enter" && !event.shiftKey && target.matches("[data-field] :is(input, textarea, select)")) {
    move(target, 1);
  } else if (choices && sideways) {
    target[sideways]?.focus();
  } else if (choices && key === "Delete") {
    give({ [choices.closest("[data-field]").dataset.field]: null });
  } else if (answer) {
    // A key held down must not answer the questions that follow.
    if (event.repeat) return;
    choose(answer);
    move(target, 1);
  } else {
    return;
  }
  event.preventDefault();
});
