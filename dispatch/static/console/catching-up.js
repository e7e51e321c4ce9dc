// Play the keys that were pressed while this console loaded. See vigie/type-ahead.js.
import { isTextField, typesCharacter } from "../vigie/shortcuts.js";
import { $, $$ } from "./screen.js";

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

export function catchUp() {
  document.body.classList.remove("loading");
  if (document.activeElement === document.body) $("[autofocus]").focus();
  window.typeAhead.take().forEach(press);
}
