// Whatever is entered in a form of the desk is kept until it is recorded, through a change of case
// or a reload.
import * as outbox from "../vigie/outbox.js";
import { isChanged, outlastsReload } from "../vigie/reloading.js";

// These hidden fields change as the case moves on, while their form stays the same.
const PASSING = /^(revision|up_to|patient|seen\..*)$/;
/** By form, the name of the draft that it shows. */
const names = new WeakMap();

const controlsOf = (form) => [...form.querySelectorAll('input:not([type="hidden"]), select, textarea')];
const isTick = (control) => ["checkbox", "radio"].includes(control.type);
const keyOf = (control) => (isTick(control) ? `${control.name}=${control.value}` : control.name || control.dataset.names);

function nameOf(form) {
  const parts = [form.dataset.post];
  for (let part = form.parentElement.closest("[data-key]"); part; part = part.parentElement.closest("[data-key]")) {
    parts.push(part.dataset.key);
  }
  const hidden = [...form.querySelectorAll('[type="hidden"]')].filter(({ name }) => !PASSING.test(name));
  return [...parts, ...hidden.map(({ value }) => value), ...controlsOf(form).slice(-1).map(keyOf)].join(" ");
}

function keep(form) {
  const changed = controlsOf(form).filter(isChanged);
  const values = changed.map((control) => [keyOf(control), isTick(control) ? control.checked : control.value]);
  outbox.keepDraft(names.get(form), values.length ? JSON.stringify(Object.fromEntries(values)) : "");
}

function restore(form, draft) {
  const values = JSON.parse(draft);
  for (const control of controlsOf(form)) {
    if (keyOf(control) in values) control[isTick(control) ? "checked" : "value"] = values[keyOf(control)];
  }
  for (let fold = form.closest("details"); fold; fold = fold.parentElement.closest("details")) fold.open = true;
}

/** Returns the function to call each time that the desk has been drawn. */
export function keepDrafts(desk) {
  const forms = () => [...desk.querySelectorAll("form[data-post]")];
  outlastsReload((control) => names.has(control.form));
  desk.addEventListener("input", ({ target }) => names.has(target.form) && keep(target.form));
  document.addEventListener("written", ({ detail: recorded }) => {
    if (!recorded || !names.has(recorded)) return;
    outbox.keepDraft(names.get(recorded), "");
    // The person may have left this case and come back while it was being recorded.
    for (const form of forms()) if (names.get(form) === names.get(recorded)) form.reset();
  });
  return () => {
    for (const form of forms().filter((form) => controlsOf(form).length)) {
      const name = nameOf(form);
      if (names.get(form) === name) continue;
      if (names.has(form)) form.reset();
      names.set(form, name);
      if (outbox.draft(name)) restore(form, outbox.draft(name));
    }
  };
}
