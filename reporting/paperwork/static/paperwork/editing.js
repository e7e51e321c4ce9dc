// What each tap and each key on the form changes.
import { holdWhile, outlastsReload } from "../vigie/reloading.js";
import { boxOf, injuriesAt, sectionOf } from "./fields.js";
import { named, paper, rules, word } from "./page.js";
import { isBlank, localTime, same } from "./sheet.js";
import { plan, takenBack } from "./shortcuts.js";
import { isChecked, readTyped } from "./typed.js";

// Between two entries, a crew looks after the patient, and a patient reads what is to be signed.
const AT_WORK = 120_000;

export const newEntryId = () => Date.now().toString(36);

/** `form` has `sheet()`, `change(values)`, `show()` and the page's `view`. */
export function listen(form) {
  const { view } = form;
  const nameOf = (element) => element.closest(".field").dataset.name;
  const waits = (box) => isChecked(form.sheet().fields.get(nameOf(box)) ?? {});
  const timeNow = () => localTime(form.sheet().now, rules.zone);

  /** A reading takes the time of its first figure. */
  function change(values) {
    const sheet = form.sheet();
    const entered = Object.keys(values).filter(
      (name) => name.startsWith("vitals.") && !isBlank(values[name]),
    );
    const times = entered
      .map((name) => name.replace(/\w+$/, "at"))
      .filter((name) => !sheet.get(name));
    form.change({ ...Object.fromEntries(times.map((name) => [name, timeNow()])), ...values });
  }

  function commit(box) {
    const sheet = form.sheet();
    const name = nameOf(box);
    view.keep.add(name);
    if (sheet.fields.has(name)) change(readTyped(sheet, name, box.value));
  }

  function finishTyping() {
    const box = view.typed;
    view.typed = null;
    if (box?.isConnected && waits(box)) commit(box);
    else if (box) form.show();
  }

  /** Pressing a button again takes its answer back. */
  function press(button) {
    const name = nameOf(button);
    const sheet = form.sheet();
    const field = sheet.fields.get(name);
    const { value } = button.dataset;
    const before = sheet.get(name);
    const isInstead = field.instead.includes(value);
    const wouldErase = isInstead && boxOf(button.parentElement)?.value && !isChecked(field);
    if (wouldErase && !confirm(word("replace"))) return;
    view.keep.add(name);
    if (field.type !== "several" || isInstead)
      return change({ [name]: same(before, value) ? null : value });
    const chosen = Array.isArray(before) ? before : [];
    const after = Object.keys(field.words).filter(
      (key) => chosen.includes(key) !== (key === value),
    );
    change({ [name]: after.length ? after : null });
  }

  function suggest(button) {
    const sheet = form.sheet();
    const name = nameOf(button);
    const sentence = button.dataset[rules.language];
    const typed = sheet.fields.get(name).type === "long" ? (sheet.get(name) ?? "") : "";
    if (!typed.includes(sentence)) change({ [name]: `${typed} ${sentence}`.trim() });
  }

  function useShortcut(button) {
    const sheet = form.sheet();
    const section = sectionOf(button);
    if (button.ariaPressed === "true") return change(takenBack(sheet, section));
    change(plan(sheet, section, button.dataset.shortcutKey).changes);
  }

  function unfold(button) {
    button.ariaExpanded = button.closest("[data-section]").classList.toggle("open");
    form.show();
  }

  function addEntry(series) {
    const id = newEntryId();
    const [first] = form.sheet().fields.get(series).fields;
    view.empty[series] = [...(view.empty[series] ?? []), id];
    change(first.type === "time" ? { [`${series}.${id}.${first.key}`]: timeNow() } : {});
  }

  function removeEntry(series, id) {
    const sheet = form.sheet();
    const names = Object.keys(sheet.values).filter((name) => name.startsWith(`${series}.${id}.`));
    if (series === "injuries" && sheet.injuries.length === 1) names.push("injured");
    view.empty[series] = view.empty[series]?.filter((other) => other !== id);
    change(Object.fromEntries(names.map((name) => [name, null])));
  }

  /** A second tap takes back a place that has no injury described yet. */
  function markBody(part) {
    const sheet = form.sheet();
    const undescribed = injuriesAt(sheet, part).find((id) => !sheet.get(`injuries.${id}.nature`));
    if (undescribed) return removeEntry("injuries", undescribed);
    const entry = `injuries.${newEntryId()}`;
    const { region, side } = part.dataset;
    change({ injured: "yes", [`${entry}.region`]: region, [`${entry}.side`]: side });
    const behavior = matchMedia("(prefers-reduced-motion)").matches ? "auto" : "smooth";
    named(`${entry}.nature`).closest(".entry").scrollIntoView({ block: "nearest", behavior });
  }

  outlastsReload(
    (box) => box.matches("[data-section] .field *") && !(box === view.typed && waits(box)),
  );
  holdWhile((idle) => !paper.inert && idle < AT_WORK);
  paper.addEventListener("submit", (event) => event.preventDefault());
  paper.addEventListener("input", ({ target }) => {
    if (!target.closest(".field")) return;
    view.typed = target;
    if (!waits(target)) commit(target);
  });
  paper.addEventListener("focusout", finishTyping);
  // A phone's picker leaves the focus where it is. A year under 1900 is still being typed.
  paper.addEventListener("change", ({ target }) => {
    if (target.matches("[type=datetime-local]") && target.value >= "1900") commit(target);
  });
  paper.addEventListener(
    "keydown",
    ({ key, target }) => key === "Enter" && target.matches("input") && finishTyping(),
  );
  paper.addEventListener("click", ({ target }) => {
    const button = target.closest("[data-section] button");
    if (!button) return;
    finishTyping();
    const { dataset } = button;
    const series = button.closest("[data-series]")?.dataset.series;
    if ("value" in dataset) press(button);
    else if ("now" in dataset) change({ [nameOf(button)]: timeNow() });
    else if ("enters" in dataset) change({ [nameOf(button)]: dataset.enters });
    else if ("suggests" in dataset) suggest(button);
    else if ("shortcutKey" in dataset) useShortcut(button);
    else if ("unfolds" in dataset) unfold(button);
    else if ("region" in dataset) markBody(button);
    else if ("add" in dataset) addEntry(series);
    else if ("remove" in dataset && confirm(word("remove"))) {
      removeEntry(series, button.closest("[data-entry]").dataset.entry);
    }
  });
  return finishTyping;
}
