// Draw a sheet into the page's fields.
import { paper, rules, say, word } from "./page.js";
import { isAlarming, unanswered } from "./rules.js";
import { isBlank, same } from "./sheet.js";
import { covered, plan } from "./shortcuts.js";
import { inBox } from "./typed.js";

export const boxOf = (element) => element.querySelector("input, textarea, select");
export const sectionOf = (element) =>
  rules.sections[element.closest("[data-section]").dataset.section];

/**
 * `view` has the `errors` by field, the box being `typed` in, the values `carried` from elsewhere,
 * and the fields to `keep` in sight.
 */
export function paint(sheet, view) {
  const open = unanswered(sheet);
  for (const element of paper.querySelectorAll("[data-section]")) {
    const section = sectionOf(element);
    element.hidden = !sheet.holds(section.when);
    for (const series of element.querySelectorAll("[data-series]"))
      paintSeries(sheet, series, view.errors);
    const folded = foldedIn(sheet, element, paintShortcuts(sheet, element));
    for (const field of element.querySelectorAll(".field")) {
      const { name } = field.dataset;
      const isFolded = folded(name) && !view.keep.has(name) && !view.errors[name];
      field.hidden = !isShown(sheet, name) || isFolded;
      if (!field.hidden) paintField(sheet, field, view);
    }
    const isOurs = (name) => section.fields.some(({ key }) => key === name.split(".")[0]);
    element.querySelector(".done").hidden = rules.kind === "admission" || open.some(isOurs);
  }
  paintChart(sheet);
}

function isShown(sheet, name) {
  const field = sheet.fields.get(name);
  return Boolean(field) && (field.asked || !isBlank(sheet.get(name)));
}

/** A function that says whether a field is out of sight, because a shortcut speaks for it. */
function foldedIn(sheet, element, plans) {
  const section = sectionOf(element);
  const standing = covered(sheet, section);
  const isOpen = element.classList.contains("open");
  return (name) => {
    if (isOpen || !sheet.fields.get(name)?.folded) return false;
    if (isBlank(sheet.get(name))) {
      return !sheet.values[section.mark] && plans.some(({ values }) => name in values);
    }
    // The body chart shows these.
    return standing.includes(name) || (sheet.injuries.length > 0 && name.startsWith("injur"));
  };
}

function paintShortcuts(sheet, element) {
  const section = sectionOf(element);
  return [...element.querySelectorAll("[data-shortcut-key]")].flatMap((button) => {
    const { shortcutKey: key, label } = button.dataset;
    const planned = plan(sheet, section, key);
    button.hidden = !planned;
    if (!planned) return [];
    const toEnter = Object.keys(planned.values);
    const isPressed = sheet.values[section.mark] === key && !toEnter.length;
    const names = isPressed ? covered(sheet, section) : toEnter;
    button.ariaPressed = isPressed;
    button.disabled = !isPressed && !toEnter.length;
    say(button.firstElementChild, planned.isRest ? section.shortcuts[key].rest : label);
    say(button.lastElementChild, caption(planned.after, names));
    return [planned];
  });
}

/** Fields that get the same answer are listed after it, as in "None: illnesses, allergies". */
function caption(sheet, names) {
  const groups = Map.groupBy(names, (name) => sheet.word(sheet.fields.get(name), sheet.get(name)));
  const parts = [...groups].map(([answer, group]) => {
    const labels = [...new Set(group.map((name) => sheet.label(name)))];
    return labels.length > 1 ? sheet.pair(answer, labels.join(", ")) : sheet.state(group[0]);
  });
  return parts.join(" · ");
}

function paintSeries(sheet, series, errors) {
  const key = series.dataset.series;
  const ids = sheet.entries(key);
  say(series.querySelector(":scope > .problem"), errors[key] ?? "");
  series.hidden = !sheet.fields.has(key);
  for (const entry of series.querySelectorAll("[data-entry]")) {
    if (!ids.includes(entry.dataset.entry)) entry.remove();
  }
  for (const id of ids) {
    const entry = series.querySelector(`[data-entry="${id}"]`) ?? addEntry(series, id);
    if (key !== "injuries") continue;
    const place = ["region", "side"].map((part) => `${key}.${id}.${part}`);
    const words = place
      .filter((name) => ![null, "middle"].includes(sheet.get(name)))
      .map((name) => sheet.word(sheet.fields.get(name), sheet.get(name)));
    say(entry.firstElementChild, words.join(" · ") || sheet.fields.get(key).label);
  }
}

function addEntry(series, id) {
  const entry = series.querySelector("template").content.firstElementChild.cloneNode(true);
  entry.dataset.entry = id;
  for (const field of entry.querySelectorAll(".field")) {
    field.dataset.name = `${series.dataset.series}.${id}.${field.dataset.name}`;
  }
  series.querySelector(":scope > .problem").before(entry);
  return entry;
}

function paintField(sheet, element, { errors, typed, carried }) {
  const { name } = element.dataset;
  const field = sheet.fields.get(name);
  const value = sheet.get(name);
  for (const button of element.querySelectorAll("[data-value]")) {
    const isPressed = [value].flat().some((one) => same(one, button.dataset.value));
    button.ariaPressed = isPressed;
    button.hidden = !isPressed && field.not_offered.includes(button.dataset.value);
  }
  const box = boxOf(element);
  const text = box && inBox(sheet, field, value);
  if (box && box !== typed && box.value !== text) box.value = text;

  const alarm = rules.kind === "refusal" ? word("unacceptable") : word("alarming");
  say(element.querySelector(".problem"), errors[name] ?? (isAlarming(sheet, name) ? alarm : ""));
  element.classList.toggle("wanting", value === null && name in errors);
  const isCarried = value !== null && same(value, carried[name]);
  const hasAge = name === "birth_date" && sheet.age !== null && !isCarried;
  const age = word("age").replace("{count}", sheet.age);
  say(element.querySelector(".origin"), isCarried ? word("carried") : hasAge ? age : "");
}

function paintChart(sheet) {
  const chart = paper.querySelector(".body-chart");
  if (!chart) return;
  chart.hidden = sheet.get("injured") === "no";
  for (const part of chart.querySelectorAll("button"))
    part.ariaPressed = injuriesAt(sheet, part).length > 0;
}

/** The ids of the injuries on a part of the chart. */
export function injuriesAt(sheet, { dataset: { region, side } }) {
  return sheet.entries("injuries").filter((id) => {
    const isOnSide = side === "middle" || sheet.get(`injuries.${id}.side`) === side;
    return isOnSide && sheet.get(`injuries.${id}.region`) === region;
  });
}
