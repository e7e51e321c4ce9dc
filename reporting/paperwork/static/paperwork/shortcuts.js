// One tap that answers several fields, such as "All normal". It only ever fills blanks, its button
// lists what it will enter, and it leaves out whatever the rest of the form puts in doubt.
import { alarms, hasGraveMechanism, hasOnlyMinorInjuries, message, otherAlarms } from "./rules.js";
import { isBlank, known, readingsOf, same } from "./sheet.js";

const VITAL_FUNCTIONS = ["breathing", "circulation", "consciousness"];

function isCalm(sheet) {
  const asked = VITAL_FUNCTIONS.filter((key) => sheet.fields.has(key));
  const areNormal = asked.every((key) => sheet.get(key) === sheet.rules.reassuring[key]);
  return areNormal && !alarms(sheet).length && !otherAlarms(sheet).length;
}

function isMild(sheet) {
  const isAbnormal = ([name, field]) => field.abnormal.includes(sheet.get(name));
  const pain = known(readingsOf(sheet.values).at(-1)?.("pain")) ?? 0;
  return (
    isCalm(sheet) &&
    sheet.get("doubt") !== "yes" &&
    ["trauma", "social", "lift"].includes(sheet.get("situation")) &&
    ![...sheet.fields].some(isAbnormal) &&
    !hasGraveMechanism(sheet) &&
    hasOnlyMinorInjuries(sheet) &&
    pain < sheet.rules.limits.unbearable_pain
  );
}

/** Whether the crew goes to its commune's one priority department without asking. */
function goesToPriority(sheet) {
  const [only, ...others] = sheet.file.priority;
  const isThatOne = only && !others.length && same(sheet.values.hospital ?? only, only);
  return sheet.rules.ipops && isThatOne && message(sheet) !== "complete";
}

const TESTS = {
  calm: isCalm,
  not_calm: (sheet) => !isCalm(sheet),
  mild: isMild,
  not_mild: (sheet) => !isMild(sheet),
  adult: ({ age, rules }) => age !== null && age >= rules.limits.adult_age,
  not_small: ({ age, rules }) => age === null || age >= rules.limits.small_child_under,
  priority: goesToPriority,
};

const applies = (sheet, set) =>
  sheet.holds(set.when) && (!set.only_if || TESTS[set.only_if](sheet));

/** The pairs of name and value that a set stands for. */
function pairsOf(sheet, set) {
  return Object.entries(set.values).flatMap(([pattern, given]) => {
    const value = given === "priority" ? sheet.file.priority[0] : given;
    if (!pattern.includes("*")) return [[pattern, value]];
    return sheet.entries(pattern.split(".")[0]).map((id) => [pattern.replace("*", id), value]);
  });
}

/** The values that stand as this section's shortcut entered them. */
export function covered(sheet, section, onlyIfStillRight = true) {
  const sets = section.shortcuts[sheet.values[section.mark]]?.sets ?? [];
  return sets
    .filter((set) => !onlyIfStillRight || applies(sheet, set))
    .flatMap((set) => pairsOf(sheet, set))
    .filter(([name, value]) => sheet.fields.has(name) && same(sheet.get(name), value))
    .map(([name]) => name);
}

export const takenBack = (sheet, section) =>
  Object.fromEntries([section.mark, ...covered(sheet, section, false)].map((name) => [name, null]));

/** What pressing a shortcut would enter, and whether that is only "the rest". Null if not offered. */
export function plan(sheet, section, key) {
  const { sets, rest } = section.shortcuts[key];
  const pressed = sheet.values[section.mark];
  const undone = pressed && pressed !== key && !rest ? takenBack(sheet, section) : {};
  let after = sheet.with(undone);
  const compared = rest ? sets : sets.slice(0, 1);
  const isRest = compared
    .flatMap((set) => pairsOf(after, set))
    .some(([name, value]) => !isBlank(after.get(name)) && !same(after.get(name), value));
  if (!applies(after, sets[0]) || (isRest && !rest)) return null;

  const values = {};
  for (const set of sets) {
    if (!applies(after, set)) continue;
    for (const [name, value] of pairsOf(after, set)) {
      if (!after.fields.get(name)?.asked || !isBlank(after.get(name))) continue;
      values[name] = value;
      after = after.with({ [name]: value });
    }
  }
  return { values, isRest, after, changes: { ...undone, ...values, [section.mark]: key } };
}
