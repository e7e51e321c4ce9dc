// What to look at again before signing. None of it prevents signing.
import { word } from "./page.js";
import { alarms, contradictions, obstacles, otherAlarms } from "./rules.js";
import { filled, known, readingIds, same } from "./sheet.js";

export function warnings(sheet) {
  if (obstacles(sheet).length) return [];
  return [
    ...contradictions(sheet),
    ...recordedAllergy(sheet),
    ...disagreements(sheet),
    ...bilanAlarms(sheet),
    ...underConstraint(sheet),
  ];
}

function recordedAllergy(sheet) {
  const text = known(sheet.file.known.allergies);
  const here = sheet.get("allergies");
  const isMissing = text && here && (!known(here) || sheet.saysNone(here));
  return isMissing ? [filled(word("recorded-allergy"), { text })] : [];
}

/** Above all, an "All normal" that a later finding has overtaken. */
function disagreements(sheet) {
  if (sheet.rules.kind !== "bilan") return [];
  const { altered, fullGlasgow, signsOf } = sheet.rules;
  const last = (sign) => `vitals.${readingIds(sheet.values).at(-1)}.${sign}`;
  const alarming = alarms(sheet).filter(
    (name) => !name.startsWith("vitals.") || name.startsWith(last("")),
  );
  const score = known(sheet.get(last("gcs")));
  const consciousness = sheet.get("consciousness");
  const pairs = [
    altered.includes(consciousness) && same(score, fullGlasgow) && ["consciousness", last("gcs")],
    consciousness === "alert" && alarming.includes(last("gcs")) && ["consciousness", last("gcs")],
    consciousness === "unconscious" &&
      sheet.get("answers") === "yes" && ["consciousness", "answers"],
    sheet.get("pain") === "none" && known(sheet.get(last("pain"))) > 0 && ["pain", last("pain")],
    sheet.get("severity") === "light" && alarming.length && ["severity", alarming[0]],
    ...Object.entries(signsOf).map(([key, signs]) => {
      const belying = signs.map(last).find((name) => alarming.includes(name));
      return sheet.get(key) === "normal" && belying && [key, belying];
    }),
  ];
  return pairs
    .filter(Boolean)
    .map(([one, other]) =>
      filled(word("agree"), { one: sheet.state(one), other: sheet.state(other) }),
    );
}

function bilanAlarms(sheet) {
  const signs = otherAlarms(sheet).join(" · ");
  const words = word(sheet.rules.kind === "refusal" ? "bilan-alarm" : "other-alarm");
  return signs ? [filled(words, { signs })] : [];
}

function underConstraint(sheet) {
  const { admission, without_consent: record } = sheet.file.forms;
  const isUnderWay =
    (admission?.values.procedure && !admission.values.lifted_at) || record?.values.ordered_by;
  if (sheet.rules.kind === "refusal") return isUnderWay ? [word("without-consent")] : [];
  const isStillOn = sheet
    .entries("restraints")
    .some((id) => !sheet.get(`restraints.${id}.ended_at`));
  return sheet.rules.kind === "without_consent" && isStillOn ? [word("restrained")] : [];
}
