// Numbers and dates as people type them, and what is wrong with them, known with no network.
import { dayInWords, filled, known, localTime } from "./sheet.js";

const CLOCK_SLACK = 5 * 60_000;
// A pressure such as 12/7 is in centimetres of mercury.
const HIGHEST_IN_CM = 30;
const NUMBERS = ["number", "decimal"];

/** Half of one of these would be refused, or raise a false alarm, so they wait until they are whole. */
export const isChecked = (field) => [...NUMBERS, "date", "time"].includes(field.type);

/** By name, the values that a text stands for. What cannot be read is kept as it was typed. */
export function readTyped(sheet, name, text) {
  const field = sheet.fields.get(name);
  if (!text.trim()) return { [name]: null };
  if (field.type === "date") return { [name]: readDate(text, sheet.today) ?? text };
  if (!NUMBERS.includes(field.type)) return { [name]: text };
  const figures = text.trim().replaceAll(",", ".");
  const pair = field.key === "systolic" && figures.match(/^([\d.]+) *[/ -] *([\d.]+)$/);
  if (pair) {
    const [high, low] = [pair[1], pair[2]].map((n) =>
      Math.round(pair[1] <= HIGHEST_IN_CM ? n * 10 : n),
    );
    if (high && low) return { [name]: high, [name.replace(/systolic$/, "diastolic")]: low };
  }
  const amount = figures.match(/^(\d+(?:\.\d+)?) *(?:%|°C?)?$/)?.[1];
  return { [name]: amount ? Number((amount / field.scale).toFixed(4)) : text };
}

/** The day comes first, unless a year of four digits does. One of two digits is the latest past. */
function readDate(text, today) {
  const digits =
    text
      .trim()
      .match(/^(\d\d)(\d\d)(\d\d|\d{4})$/)
      ?.slice(1) ?? text.trim().split(/[-/., ]+/);
  if (digits.length !== 3 || !digits.every((part) => /^\d+$/.test(part))) return null;
  const [day, month, year] = digits[0].length === 4 ? digits.reverse() : digits;
  const written = (whole) => `${whole}-${month.padStart(2, "0")}-${day.padStart(2, "0")}`;
  if (year.length !== 2) return isDate(written(year)) ? written(year) : null;
  return [written(`20${year}`), written(`19${year}`)].find((date) => isDate(date) && date <= today);
}

const isDate = (date) => date >= "1900" && new Date(date).toJSON()?.slice(0, 10) === date;

/** A value as it stands in its box. */
export function inBox(sheet, field, value) {
  if (value === null || field.instead.includes(value)) return "";
  if (field.type === "time") return value.slice(0, 16);
  if (field.type === "date") return isDate(value) ? dayInWords(value) : value;
  return NUMBERS.includes(field.type) ? sheet.word(field, value) : String(value);
}

/** By name, what the server would refuse. */
export function faults(sheet, word) {
  const found = [...sheet.fields].map(([name, field]) => [name, faultOf(sheet, name, field, word)]);
  return Object.fromEntries(found.filter(([, fault]) => fault));
}

function faultOf(sheet, name, field, word) {
  const value = sheet.get(name);
  if (value === null || field.instead.includes(value) || !isChecked(field)) return null;
  const sibling = (key) => known(sheet.get(name.replace(/\w+$/, key)));
  if (!NUMBERS.includes(field.type)) {
    if (!isDate(value.slice(0, 10))) return word("unreadable");
    if (value.slice(0, 16) > localTime(sheet.now + CLOCK_SLACK, sheet.rules.zone))
      return word("future");
    const endsEarly =
      field.key === "ended_at" && value.slice(0, 16) < sibling("started_at")?.slice(0, 16);
    return endsEarly ? word("ends-early") : null;
  }
  const amount = Number(value);
  if (!/^[\d.]+$/.test(value) || Number.isNaN(amount)) return word("unreadable");
  const range = field.range ?? sheet.rules.limits.possible[field.key];
  if (amount < range[0] || amount > range[1]) {
    const [given, low, high] = [amount, ...range].map((n) => sheet.number(field, n));
    return filled(word("impossible"), { value: given, low, high: `${high} ${field.unit}`.trim() });
  }
  if (field.type === "number" && !Number.isInteger(amount)) return word("whole");
  const isAbove =
    field.key === "diastolic" && amount && amount >= (sibling("systolic") ?? Infinity);
  return isAbove ? word("diastolic") : null;
}
