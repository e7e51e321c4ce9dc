// What to look at again before signing. None of it prevents signing.
import { word } from "./page.js";
import { alarms, BILANS, contradictions, obstacles } from "./rules.js";
import { filled, known, readingIds, Sheet, same } from "./sheet.js";

export function warnings(sheet) {
  if (obstacles(sheet).length) return [];
  return [
    ...contradictions(sheet),
    ...recordedAllergy(sheet),
    ...disagreements(sheet),
    ...bilanAlarms(sheet),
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
  if (sheet.rules.kind !== "refusal") return [];
  const rules = { ...sheet.rules, kind: "bilan", sections: sheet.rules.bilanSections };
  const signs = sheet.file.inForce
    .filter(({ kind }) => BILANS.includes(kind))
    .map(({ values }) => new Sheet({ ...sheet.context, rules, empty: {} }, values))
    .flatMap((bilan) => alarms(bilan).map((name) => bilan.state(name)));
  return signs.length
    ? [filled(word("bilan-alarm"), { signs: [...new Set(signs)].join(" · ") })]
    : [];
}
