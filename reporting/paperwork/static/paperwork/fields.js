// Draw a form's values into its fields, and read them back.
export const paper = document.getElementById("paper");

export const boxOf = (field) => field.querySelector("input, textarea, select");
export const named = (name) => paper.querySelector(`[data-name="${CSS.escape(name)}"]`);
export const fieldsIn = (element) => [...element.querySelectorAll(".field")];

/** As a `datetime-local` field holds it, in the centre's zone. */
export const localTime = (time) => new Date(time).toLocaleString("sv-SE", { timeZone: paper.dataset.zone }).replace(" ", "T").slice(0, 16);

export function addEntry(series, id) {
  const entry = series.querySelector("template").content.firstElementChild.cloneNode(true);
  entry.dataset.entry = `${series.dataset.series}.${id}.`;
  for (const field of fieldsIn(entry)) field.dataset.name = entry.dataset.entry + field.dataset.name;
  series.lastElementChild.before(entry);
  return entry;
}

/** The value of a field once this button is pressed. Pressing it again takes it back. */
export function pressed(field, button, before) {
  const { value, instead } = button.dataset;
  if (field.dataset.type !== "several" || instead !== undefined) return String(before) === value ? null : value;
  const chosen = Array.isArray(before) ? before : [];
  const after = chosen.includes(value) ? chosen.filter((key) => key !== value) : [...chosen, value];
  return after.length ? after : null;
}

function isAlarming(field, value, safe) {
  const range = safe[field.dataset.name.match(/^vitals\.\w+\.(\w+)$/)?.[1]];
  const amount = Number.parseFloat(String(value).replace(",", "."));
  return range ? amount < range[0] || amount > range[1] : field.dataset.alarming.split(" ").includes(value);
}

/** Alarms are worked out here as well, so that they show with no network. */
export function paint(values, errors, safe, typing) {
  for (const name of Object.keys(values).sort()) {
    const [series, id] = name.split(".");
    if (id && !named(name) && named(series)) addEntry(named(series), id);
  }
  for (const element of paper.querySelectorAll("[data-when]")) {
    const prefix = element.closest("[data-entry]")?.dataset.entry ?? "";
    const holds = ([key, wanted]) =>
      !named(prefix + key).closest("[hidden]") && [values[prefix + key]].flat().some((value) => wanted.includes(value));
    element.hidden = !Object.entries(JSON.parse(element.dataset.when)).every(holds);
  }
  for (const field of fieldsIn(paper)) {
    const { name, type } = field.dataset;
    const value = values[name] ?? "";
    for (const button of field.querySelectorAll("[data-value]")) button.ariaPressed = [value].flat().map(String).includes(button.dataset.value);
    const box = boxOf(field);
    if (box && box !== typing) {
      const text = field.querySelector('[aria-pressed="true"]') ? "" : String(value).slice(0, type === "time" ? 16 : undefined);
      if (box.value !== text) box.value = text;
    }
    const problem = errors[name] ?? (value !== "" && isAlarming(field, value, safe) ? paper.dataset.alarm : "");
    if (field.lastElementChild.textContent !== problem) field.lastElementChild.textContent = problem;
  }
}

export function goTo(name) {
  named(name)?.scrollIntoView({ block: "center" });
  named(name)?.querySelector("input, textarea, select, button")?.focus({ preventScroll: true });
}
