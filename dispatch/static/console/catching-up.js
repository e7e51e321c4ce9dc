// Play the keys that were pressed while this console loaded. See vigie/type-ahead.js.
import { isTextField, typesCharacter } from "../vigie/shortcuts.js";
import { $, $$, word } from "./screen.js";

// Whoever presses a key this soon after the page has appeared may have been typing before it did.
const TOO_SOON = 400;

function write(box, text, erasing = false) {
  const start = erasing && box.selectionStart === box.selectionEnd ? box.selectionStart - 1 : box.selectionStart;
  box.setRangeText(text, Math.max(start, 0), box.selectionEnd, "end");
  box.dispatchEvent(new Event("input", { bubbles: true }));
}

function tab(from, step) {
  const all = $$("a[href], button, input, select, textarea, summary, [tabindex]");
  const stops = all.filter((stop) => stop.tabIndex >= 0 && stop.checkVisibility());
  stops[stops.indexOf(from) + step]?.focus();
}

/** A browser does nothing by itself with a key that a script presses, so its part is done here. */
function press(pressed) {
  const target = document.activeElement;
  if ("text" in pressed) return isTextField(target) && write(target, pressed.text);
  const event = new KeyboardEvent("keydown", { ...pressed, bubbles: true, cancelable: true });
  if (!target.dispatchEvent(event)) return;
  if (event.key === "Tab") {
    tab(target, event.shiftKey ? -1 : 1);
  } else if (!isTextField(target)) {
    if (["Enter", " "].includes(event.key) && target.matches("button, summary")) target.click();
  } else if (event.key === "Backspace") {
    write(target, "", true);
  } else if (typesCharacter(event)) {
    write(target, event.key);
  }
}

/** A dropped key turns house 128 into house 18, which nobody would notice. */
function warnOfDroppedKeys(box) {
  const shownAt = performance.getEntriesByType("paint")[0]?.startTime ?? performance.now();
  const field = box.closest("[data-field]");
  if (!field || (window.typeAhead.firstKeyAt ?? Infinity) > shownAt + TOO_SOON || $("#reread")) return;
  const warning = Object.assign(document.createElement("p"), { id: "reread", className: "review", role: "alert" });
  warning.textContent = word("reread");
  warning.onclick = () => warning.remove();
  box.addEventListener("focus", () => warning.remove());
  field.append(warning);
}

export function catchUp() {
  if (document.activeElement === document.body) $("[autofocus]").focus();
  const watching = new AbortController();
  const onInput = ({ target }) => {
    warnOfDroppedKeys(target);
    if (window.typeAhead.firstKeyAt !== null) watching.abort();
  };
  document.addEventListener("input", onInput, { signal: watching.signal });
  window.typeAhead.take().forEach(press);
}
