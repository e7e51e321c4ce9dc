// A form's values together with its layout, as in sheet.py. It touches no page, and changes nothing.
const DAY = 86_400_000;
const DAYS_IN = { Y: 365.25, M: 365.25 / 12, W: 7, D: 1 };
const STAND_INS = ["none", "unknown", "not_assessable", "not_measured", "normal", "at_injury"];

export const isBlank = (value) => value === undefined || value === null || value === "";
/** The value, or null where it is blank or something was said in its place. */
export const known = (value) => (isBlank(value) || STAND_INS.includes(value) ? null : value);
export const same = (one, other) => String(one ?? "") === String(other ?? "");
/** A null in `changes` clears its field. */
export const changed = (values, changes) =>
  Object.fromEntries(
    Object.entries({ ...values, ...changes }).filter(([, value]) => !isBlank(value)),
  );
export const filled = (words, values) =>
  words.replace(/{(\w+)}/g, (whole, name) => values[name] ?? whole);
export const dayInWords = (day) => day.split("-").reverse().join("/");

/** As a `datetime-local` field holds it. */
export const localTime = (time, timeZone) =>
  new Date(time).toLocaleString("sv-SE", { timeZone }).replace(" ", "T").slice(0, 16);

export function monthsBetween(born, day) {
  const [from, to] = [born, day].map((date) => date.slice(0, 10).split("-").map(Number));
  return Math.max((to[0] - from[0]) * 12 + to[1] - from[1] - (to[2] < from[2] ? 1 : 0), 0);
}

/** The ids of a series' entries, in the order in which they were made. */
export function entriesOf(values, series) {
  const names = Object.keys(values).filter((name) => name.startsWith(`${series}.`));
  const ids = new Set(names.map((name) => name.split(".")[1]));
  return [...ids].sort((a, b) => a.length - b.length || (a < b ? -1 : 1));
}

/** The ids of the readings of vital signs, oldest first. */
export function readingIds(values) {
  const timeOf = (id) => values[`vitals.${id}.at`]?.slice(0, 16) ?? "9";
  return entriesOf(values, "vitals").sort((a, b) => timeOf(a).localeCompare(timeOf(b)));
}

/** The same, each as a function from a sign to its value. */
export const readingsOf = (values) =>
  readingIds(values).map((id) => (key) => values[`vitals.${id}.${key}`]);

function daysOf(duration) {
  const parts = [...duration.split("T")[0].matchAll(/([\d.]+)([YMWD])/g)];
  return parts.reduce((sum, [, amount, unit]) => sum + amount * DAYS_IN[unit], 0);
}

export class Sheet {
  /** By name, the fields that apply. Those of a series are named `vitals.1.pulse`. */
  fields = new Map();

  /** `context` has the page's `rules`, the patient's `file`, the time `now`, and the `empty` entries shown. */
  constructor(context, values) {
    Object.assign(this, context, { context, values });
    for (const section of this.rules.sections) {
      if (this.holds(section.when)) this.#add(section.fields, "");
    }
  }

  #add(fields, prefix) {
    for (const field of fields) {
      if (!this.holds(field.when, prefix)) continue;
      this.fields.set(prefix + field.key, field);
      if (field.type !== "series") continue;
      for (const id of this.entries(field.key)) this.#add(field.fields, `${field.key}.${id}.`);
    }
  }

  with(changes) {
    return new Sheet(this.context, changed(this.values, changes));
  }

  /** Null for a field that is blank or does not apply. */
  get(name) {
    return this.fields.has(name) ? (this.values[name] ?? null) : null;
  }

  holds(when, prefix = "") {
    return Object.entries(when).every(([key, wanted]) =>
      [this.get(prefix + key) ?? ""].flat().some((value) => wanted.includes(value)),
    );
  }

  entries(series) {
    const field = this.fields.get(series);
    if (!field) return [];
    const ids = [...new Set([...entriesOf(this.values, series), ...(this.empty?.[series] ?? [])])];
    return ids.length || !field.starts ? ids : [this.firstEntry ?? "1"];
  }

  get injuries() {
    return this.entries("injuries").map((id) => (key) => this.get(`injuries.${id}.${key}`));
  }

  get today() {
    return localTime(this.now, this.rules.zone).slice(0, 10);
  }

  get birthDate() {
    return /^\d{4}-\d\d-\d\d$/.test(this.get("birth_date")) ? this.get("birth_date") : null;
  }

  /** Until a date of birth is given, the age on the form or the case counts. */
  get ageInDays() {
    if (this.birthDate) {
      const day = known(this.get("seen_at"))?.slice(0, 10) ?? this.today;
      const months = monthsBetween(this.birthDate, day);
      return months ? months * DAYS_IN.M : (Date.parse(day) - Date.parse(this.birthDate)) / DAY;
    }
    const onCase = this.file.age ? daysOf(this.file.age) : null;
    const stated = this.values.age;
    const repeatsCase = onCase !== null && same(stated, Math.floor(onCase / DAYS_IN.Y));
    if (isBlank(stated) || repeatsCase) return onCase;
    return known(stated) === null ? null : stated * DAYS_IN.Y;
  }

  get age() {
    return this.ageInDays === null ? null : Math.floor(this.ageInDays / DAYS_IN.Y + 1e-6);
  }

  get name() {
    return ["given_name", "family_name"].flatMap((key) => known(this.get(key)) ?? []).join(" ");
  }

  get destination() {
    return this.get("new_hospital") ?? this.get("hospital");
  }

  /** Whether "None" was pressed, or typed in other words. */
  saysNone(value) {
    const plain = String(value).normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
    const words = plain.match(/[a-z0-9]+/g)?.join(" ") ?? "";
    return !plain.includes("?") && new RegExp(`^(?:${this.rules.none})$`).test(words);
  }

  number(field, amount) {
    const style = { maximumFractionDigits: field.decimals, useGrouping: false };
    return (amount * field.scale).toLocaleString(this.rules.language, style);
  }

  word(field, value) {
    if (Array.isArray(value)) return value.map((key) => field.words[key]).join(", ");
    if (Object.hasOwn(field.words, value)) return field.words[value];
    if (field.type === "hospital") return this.rules.hospitals[value] ?? "";
    if (field.type === "date") return dayInWords(value);
    const isNumber = ["number", "decimal"].includes(field.type) && !Number.isNaN(Number(value));
    return isNumber ? this.number(field, Number(value)) : String(value);
  }

  /** Without the letter of XABCDE, or the hints after a colon. */
  label(name) {
    const { label } = this.fields.get(name);
    return label.replace(/^\w · /, "").split(/\s?:/)[0];
  }

  pair(before, after) {
    return `${before}${this.rules.language === "fr" ? "\u00a0:" : ":"} ${after}`;
  }

  state(name, value = this.get(name)) {
    return this.pair(this.label(name), this.word(this.fields.get(name), value));
  }
}
