// A bilan as it is said on the radio, which matters most where there is no network.
// It follows rules/radio.py line by line.
import { alarms, isAlarming, message } from "./rules.js";
import { filled, known, readingIds, readingsOf } from "./sheet.js";

const ASSESSMENT = [
  "haemorrhage",
  "consciousness",
  "airway",
  "breathing",
  "circulation",
  "fainted",
  "drunk",
];
const HISTORY = ["illnesses", "hospital_stays", "treatments", "allergies"];
const unpunctuated = (typed) =>
  typed
    .trim()
    .replace(/\s+/g, " ")
    .replace(/[ .]+$/, "");

export const radioText = (sheet) => [...new Speaker(sheet).lines()].filter(Boolean).join("\n");

class Speaker {
  constructor(sheet) {
    this.sheet = sheet;
    this.sex = ["male", "female"].includes(sheet.get("sex")) ? sheet.get("sex") : "other";
  }

  say(key, values = {}) {
    const { speech } = this.sheet.rules;
    const [He, him, e] = ["He", "him", "e"].map((name) => speech[`${name}.${this.sex}`]);
    return filled(speech[key] ?? "", { He, him, e, ...values });
  }

  listing(key, parts) {
    const first = parts.filter(Boolean);
    const last = first.pop();
    const list = first.length ? first.join(", ") + this.say("and") + last : last;
    return list ? this.say(key, { list }) : "";
  }

  quoting(key) {
    const typed = known(this.sheet.get(key));
    return typed ? this.say(key, { text: unpunctuated(typed) }) : "";
  }

  *lines() {
    const { sheet } = this;
    const { ipops, words, units } = sheet.rules;
    const due = ipops ? message(sheet) : "plain";
    const [call] = due.split("_");
    yield this.say(`call.${call}`, {
      control: words.control,
      unit: units[sheet.get("unit")] ?? "…",
    });
    if (alarms(sheet).length) yield words.radio_alarm;
    const story = known(sheet.get("circumstances"));
    const opening = [this.person(), story ? `${unpunctuated(story)}.` : ""];
    yield* due === "simplified_trauma" ? opening.reverse() : opening;
    if (call !== "simplified") yield* this.assessment();
    yield this.listing(
      "injuries",
      sheet.injuries.map((injury) => this.injury(injury)),
    );
    if (call !== "simplified") yield* this.details();
    yield this.quoting("doctor_name");
    yield this.ending(call);
  }

  person() {
    const { age, rules } = this.sheet;
    const stage = age !== null && age < rules.limits.adult_age ? "child" : "adult";
    return this.say("person", { who: this.say(`${stage}.${this.sex}`), age: this.age() });
  }

  age() {
    const { ageInDays: days, birthDate, file } = this.sheet;
    if (days === null) return this.say("age.unknown");
    const isInYears = !birthDate && !/[MWDH]/.test(file.age ?? "");
    if (isInYears && this.sheet.age < 2) return this.say("age.baby");
    for (const [name, length] of Object.entries({ years: 365.25, months: 365.25 / 12, days: 1 })) {
      const count = Math.floor(days / length + 0.001);
      if (count >= 2) return this.say(`age.${name}`, { count });
    }
    return this.say("age.day");
  }

  *assessment() {
    const { sheet } = this;
    const causes = known(sheet.get("mechanism")) ?? [];
    yield this.listing(
      "mechanism",
      causes.map((key) => this.say(`mechanism.${key}`)),
    );
    const last = this.alarmingIn(readingIds(sheet.values).at(-1));
    const isBelied = (key) => sheet.rules.signsOf[key]?.some((sign) => known(last(sign)) !== null);
    const told = ASSESSMENT.filter(
      (key) => !isBelied(key) || !["normal", "alert"].includes(sheet.get(key)),
    );
    yield this.listing(
      "state",
      told.map((key) => this.say(`${key}.${sheet.get(key)}`)),
    );
    const unassessed = ASSESSMENT.filter((key) => sheet.get(key) === "not_assessable");
    yield this.listing(
      "unassessed",
      unassessed.map((key) => this.say(`unassessed.${key}`)),
    );
    yield this.say(`injured.${sheet.get("injured")}`);
  }

  injury(injury) {
    const [side, feminine, where] = ["side", "side_f", "where"].map((name) =>
      this.say(`${name}.${injury("side")}`),
    );
    const region = this.say(`region.${injury("region")}`, { side, side_f: feminine, where }) || "…";
    const words = this.say(`nature.${injury("nature") ?? "blank"}`, { region });
    return injury("complicated") === "yes" ? this.say("complicated", { injury: words }) : words;
  }

  *details() {
    const { sheet } = this;
    yield this.quoting("pain");
    const spoken = readingsOf(sheet.values).map((one) => this.listing("vitals", this.signs(one)));
    yield spoken.findLast(Boolean);
    const earlier = readingIds(sheet.values).slice(0, -1);
    yield this.listing(
      "earlier",
      earlier.flatMap((id) => this.signs(this.alarmingIn(id))),
    );
    const told = HISTORY.map((key) => [
      key,
      sheet.saysNone(sheet.get(key)) ? "none" : sheet.get(key),
    ]);
    if (told.every(([, value]) => value === "none")) yield this.say("history.none");
    else
      yield* told.map(([key, value]) =>
        known(value) ? this.quoting(key) : this.say(`${key}.${value}`),
      );
    const time = sheet.get("tourniquet_at")?.slice(11, 16) ?? "…";
    const done = known(sheet.get("actions")) ?? [];
    yield this.listing(
      "actions",
      done.map((key) => this.say(`actions.${key}`, { time })),
    );
    yield this.quoting("wish");
  }

  /** A reading with only its alarming signs. */
  alarmingIn(id) {
    return (key) => {
      const name = `vitals.${id}.${key}`;
      return this.sheet.fields.has(name) && isAlarming(this.sheet, name)
        ? this.sheet.get(name)
        : null;
    };
  }

  signs(reading) {
    return this.sheet.fields.get("vitals").fields.map((sign) => {
      if (sign.type === "time" || known(reading(sign.key)) === null) return "";
      let value = this.sheet.word(sign, reading(sign.key));
      if (sign.key === "systolic" && known(reading("diastolic")) !== null) {
        value = this.say("vitals.over", { high: value, low: reading("diastolic") });
      }
      return this.say(`vitals.${sign.key}`, { value, unit: sign.unit });
    });
  }

  ending(call) {
    const { sheet } = this;
    const outcome = sheet.get("outcome");
    if (["left", "refusal", "deceased"].includes(outcome)) return this.say(`outcome.${outcome}`);
    if (sheet.destination && (call !== "complete" || sheet.get("chosen_by") === "samu")) {
      return this.say(`outcome.${outcome}`, { hospital: sheet.rules.hospitals[sheet.destination] });
    }
    return call === "complete" ? this.say("outcome.waiting") : "";
  }
}
