// A key reaches the visible element whose `data-shortcut` names it. A combination that types a
// character is no shortcut in a text field: Option on a Mac, AltGr, and Alt with the keypad.
import { isLeaving } from "./leaving.js";

export const isMac = /Mac|iPhone|iPad/.test(navigator.platform);
// What the keys 1 to 0 give by themselves on a French or Belgian AZERTY.
const AZERTY_DIGITS = { 1: "&", 2: "é", 3: '"', 4: "'", 5: "(", 6: "-§", 7: "è", 8: "_!", 9: "ç", 0: "à" };
// On a Mac's AZERTY, by position and by what Option types there: the letter that is printed.
const AZERTY_OPTION = { "KeyQ æ": "A", "KeyA ‡": "Q", "KeyW Â": "Z", "KeyZ ‹": "W", "Semicolon µ": "M" };
const NOT_TEXT = "[type=checkbox], [type=radio], [type=submit], [type=button], [type=file]";

export const isTextField = (element) => element.matches?.(`textarea, input:not(${NOT_TEXT})`) ?? false;

/** The digit or the letter of a key that is pressed with Alt, and whether that types something. */
function altKeyOf({ key, code, shiftKey }) {
  const [, block, digit] = code.match(/^(Digit|Numpad)(\d)$/) ?? [];
  if (block === "Numpad") return key === digit ? { name: digit, types: true } : null;
  if (block === "Digit") {
    // Digits go by position, with or without the Shift that AZERTY needs for them.
    if (key === digit) return { name: digit, types: false };
    return shiftKey ? null : { name: digit, types: key.length > 1 || !AZERTY_DIGITS[digit].includes(key) };
  }
  if (shiftKey) return null;
  if (/^[a-z]$/i.test(key)) return { name: key.toUpperCase(), types: false };
  const name = AZERTY_OPTION[`${code} ${key}`] ?? code.match(/^Key(.)$/)?.[1];
  return name ? { name, types: true } : null;
}

function shortcutOf(event) {
  // Control with Option types nothing on a Mac. Elsewhere, Control with Alt is AltGr.
  const withControl = isMac && event.ctrlKey && event.altKey;
  if (event.metaKey || (event.ctrlKey && !withControl)) return null;
  if (!event.altKey) return /^F\d+$/.test(event.key) ? `${event.shiftKey ? "Shift+" : ""}${event.key}` : null;
  const pressed = altKeyOf(event);
  if (!pressed || (pressed.types && !withControl && isTextField(event.target))) return null;
  return `Alt+${pressed.name}`;
}

/** Whether a key that was no shortcut puts its character in a text field. */
export function typesCharacter(event) {
  if (event.key.length !== 1 || event.metaKey) return false;
  if (event.ctrlKey) return event.altKey && !isMac;
  return !event.altKey || (!event.code.startsWith("Numpad") && (altKeyOf(event)?.types ?? true));
}

document.addEventListener("keydown", (event) => {
  const name = event.code !== undefined && shortcutOf(event);
  const area = document.querySelector("dialog[open]") ?? document;
  const targets = name ? area.querySelectorAll(`[data-shortcut="${name}"]`) : [];
  const target = [...targets].find((element) => element.checkVisibility());
  if (!target) return;
  event.preventDefault();
  if (event.repeat || isLeaving()) return;
  if ("into" in target.dataset) {
    const part = target.dataset.into ? document.querySelector(target.dataset.into) : target.parentElement;
    (part.querySelector("button, input") ?? part).focus();
  } else if (target.matches("button, a, summary")) {
    if (target.matches("summary")) target.focus();
    // A shortcut gives an answer and never takes one back.
    if (!target.matches('[data-field] [aria-pressed="true"]')) target.click();
  } else {
    target.focus();
  }
});
