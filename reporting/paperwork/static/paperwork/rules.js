// The rules that a phone applies with no network. The server applies them again, and has the last
// word. tests/paperwork/test_phone_rules.py holds the two equal.
import { destinationOf } from "./carrying.js";
import { dayInWords, filled, isBlank, known, monthsBetween, readingsOf, Sheet } from "./sheet.js";

const BILANS = ["bilan", "bilan_medical"];

export function isAlarming(sheet, name) {
  const field = sheet.fields.get(name);
  const value = sheet.get(name);
  if (!name.startsWith("vitals.")) return field.alarming.includes(value);
  const { safe } = sheet.rules.limits;
  const ages = Object.keys(safe).map(Number);
  const range = safe[Math.max(...ages.filter((age) => (sheet.age ?? age) >= age))][field.key];
  return Boolean(range) && known(value) !== null && (value < range[0] || value > range[1]);
}

/** The names of the fields that are alarming. */
export const alarms = (sheet) =>
  BILANS.includes(sheet.rules.kind)
    ? [...sheet.fields.keys()].filter((name) => isAlarming(sheet, name))
    : [];

/** In words, what is alarming in the patient's other bilans. */
export function otherAlarms(sheet) {
  const rules = { ...sheet.rules, kind: "bilan", sections: sheet.rules.bilanSections };
  const signs = sheet.file.inForce
    .filter(({ kind }) => BILANS.includes(kind) && kind !== sheet.rules.kind)
    .map(({ values }) => new Sheet({ ...sheet.context, rules, empty: {} }, values))
    .flatMap((bilan) => alarms(bilan).map((name) => bilan.state(name)));
  return [...new Set(signs)];
}

export function hasGraveMechanism(sheet) {
  const causes = known(sheet.get("mechanism")) ?? [];
  return causes.some((cause) => sheet.rules.graveMechanisms.includes(cause));
}

export function hasOnlyMinorInjuries({ rules, injuries }) {
  const { minor_trauma: regions, minor_only_alone: alone } = rules.limits;
  return injuries.every(
    (injury) =>
      regions[injury("nature")]?.includes(injury("region")) &&
      injury("complicated") === "no" &&
      (injuries.length === 1 || !alone.includes(injury("nature"))),
  );
}

/** Which of IPOPS 11's messages is due. Unknown is not no. */
export function message(sheet) {
  const { reassuring, reassuringInTrauma, limits } = sheet.rules;
  const isTrauma = sheet.get("situation") === "trauma";
  const expected = { ...reassuring, ...(isTrauma ? reassuringInTrauma : { injured: "no" }) };
  const mechanism = sheet.get("mechanism");
  const isSimple =
    ["trauma", "social", "lift"].includes(sheet.get("situation")) &&
    Object.entries(expected).every(([key, value]) => sheet.get(key) === value) &&
    (mechanism === "none" || (known(mechanism) && !hasGraveMechanism(sheet))) &&
    !alarms(sheet).length;
  if (!isSimple) return "complete";
  if (!isTrauma) return "simplified_social";
  const { age } = sheet;
  const isOfAge = age !== null && age >= limits.small_child_under && age < limits.elderly_from;
  const isMinor = sheet.injuries.length && hasOnlyMinorInjuries(sheet);
  return isOfAge && isMinor ? "simplified_trauma" : "complete";
}

/** Why a refusal cannot be accepted, as keys of `rules.obstacles`. */
export function obstacles(sheet) {
  if (sheet.rules.kind !== "refusal" || sheet.get("care_needed") === "no") return [];
  const [day] = [sheet.get("refused_at")?.slice(0, 10) ?? sheet.today, sheet.today].sort();
  const isMinor = (born) =>
    Boolean(known(born)) && monthsBetween(born, day) < sheet.rules.limits.adult_age * 12;
  const bilans = sheet.file.inForce.filter(({ kind }) => BILANS.includes(kind));
  const found = [];
  if (sheet.get("birth_date") === "unknown") found.push("age_unknown");
  else if (isMinor(sheet.birthDate)) found.push("minor");
  else if (
    bilans.some(({ values, overruled }) =>
      [values, overruled].some((said) => isMinor(said?.birth_date)),
    )
  )
    found.push("bilan_minor");
  for (const key of ["guardianship", "impaired"]) {
    if (sheet.get(key) === "yes") found.push(key);
    if (sheet.get(key) === "unknown") found.push(`${key}_unknown`);
  }
  if (bilans.some((bilan) => isAltered(bilan, sheet.rules))) found.push("bilan");
  return found;
}

function isAltered({ values, overruled = {} }, rules) {
  const scores = readingsOf(values).flatMap((reading) => known(reading("gcs")) ?? []);
  const theirs = readingsOf(overruled).flatMap((reading) => known(reading("gcs")) ?? []);
  const isDull = [...scores.slice(-1), ...theirs].some((score) => score < rules.fullGlasgow);
  const saysSo = (said) => rules.altered.includes(said.consciousness) || said.drunk === "yes";
  return isDull || [values, overruled].some(saysSo);
}

/** The names of the fields that must be answered before signing. */
export function blanks(sheet) {
  // Nothing else is asked for, so that the doctor hears of it at once.
  return obstacles(sheet).length ? [] : unanswered(sheet);
}

export function unanswered(sheet) {
  const names = [...sheet.fields].filter(([name, field]) => {
    const isEmpty =
      field.type === "series" ? !sheet.entries(name).length : isBlank(sheet.get(name));
    // A restraint that is still on has no end yet.
    return isEmpty && field.asked && field.key !== "ended_at";
  });
  const isNeeded = (name) =>
    sheet.rules.kind !== "admission" || /^(procedure|restraints\.)/.test(name);
  return names.map(([name]) => name).filter(isNeeded);
}

/** By field, a rule that must be met before signing. */
export function problems(sheet) {
  const { rules } = sheet;
  const found = {};
  const role = sheet.get("author_role");
  if (role && role !== rules.signsAs) {
    const profession = sheet.fields.get("author_role").words[role];
    found.author_role = rules.problems.author_role.replace("%(profession)s", profession);
  }
  if (sheet.get("care_needed") === "no") found.care_needed = rules.problems.care_needed;
  if (rules.kind !== "bilan" || !rules.ipops) return found;
  if (sheet.get("escort") === "none" && (sheet.age ?? 0) < rules.limits.adult_age) {
    found.escort = rules.problems.escort;
  }
  const choseItself = sheet.get("hospital") && ![null, "samu"].includes(sheet.get("chosen_by"));
  if (choseItself && message(sheet) === "complete") found.chosen_by = rules.problems.chosen_by;
  return found;
}

/** What this form says that another, already signed, contradicts. */
export function contradictions(sheet) {
  const { rules, file } = sheet;
  if (obstacles(sheet).length) return [];
  const ours = claims(sheet, rules.kind, sheet.values);
  const signed = file.inForce.filter((form) => form.signed && !form.obstacles.length);
  return signed
    .filter((form) => form.kind !== rules.kind || !form.own)
    .flatMap((form) =>
      Object.entries(claims(sheet, form.kind, form.values))
        .filter(([topic, [theirs]]) => topic in ours && ours[topic][0] !== theirs)
        .map(([topic, [, there]]) => {
          const names = { form: rules.formNames[form.kind], topic: rules.topics[topic] };
          return filled(rules.contradiction, { ...names, there, here: ours[topic][1] });
        }),
    );
}

/** By topic: what is compared, and the same in words. */
function claims(sheet, kind, values) {
  const { fates, hospitals, restricted, noAllergy } = sheet.rules;
  const outcome = kind === "refusal" ? kind : restricted.includes(kind) ? "taken" : values.outcome;
  const fate = outcome && (outcome in fates ? outcome : "taken");
  const hospital = destinationOf(values);
  const { family_name: name, birth_date: born, allergies } = values;
  const found = {};
  if (fate) found.fate = [fate, fates[fate]];
  if (fate === "taken" && hospital) found.hospital = [Number(hospital), hospitals[hospital]];
  if (known(name)) found.family_name = [name.trim().toLowerCase(), name];
  if (known(born)) found.birth_date = [born, dayInWords(born)];
  if (sheet.saysNone(allergies)) found.allergies = [false, noAllergy];
  else if (known(allergies)) found.allergies = [true, allergies];
  return found;
}
