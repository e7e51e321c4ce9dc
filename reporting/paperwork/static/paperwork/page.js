// What the scripts of a form's page share.
export const paper = document.getElementById("paper");
export const rules = JSON.parse(document.getElementById("rules").textContent);

const words = document.getElementById("form-words").content;
export const word = (name) => words.querySelector(`[data-word="${name}"]`).textContent.trim();

export const named = (name) => paper.querySelector(`[data-name="${CSS.escape(name)}"]`);

/** Touching only what differs keeps the focus, and spares a screen reader. */
export function say(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

/** The same, for a list of elements. */
export function list(element, children) {
  const text = children.map((child) => child.textContent).join("");
  if (text !== element.textContent) element.replaceChildren(...children);
}

export function goTo(name) {
  named(name)?.scrollIntoView({ block: "center" });
  const controls = named(name)?.querySelectorAll("input, textarea, select, button") ?? [];
  [...controls].find((control) => control.checkVisibility())?.focus({ preventScroll: true });
}
