// What a form need not ask again: the case, the mission or another of the patient's forms says it.
import { isBlank } from "./sheet.js";

// A later one in this list is trusted over an earlier.
const SOURCES = ["admission", "without_consent", "refusal", "bilan_medical", "bilan"];

/** `mission` is what the crew has told the mission's page, and the server may not know yet. */
export function carried(rules, file, mission) {
  const values = { ...mission, ...file.known };
  for (const kind of SOURCES.filter((other) => other !== rules.kind)) {
    const other = file.forms[kind]?.values ?? {};
    for (const key of rules.carried) {
      // A refusal hangs on the date of birth, so it is worth asking for again.
      const isNeeded = key in values || (key === "birth_date" && rules.kind === "refusal");
      const isWeaker = other[key] === "unknown" && isNeeded;
      if (!isBlank(other[key]) && !isWeaker) values[key] = other[key];
    }
    if (other.outcome === "refusal") values.care_needed = "yes";
    values.hospital ??= destinationOf(other);
  }
  if (values.rescuer_name) values.signs_by = "name";
  // This form asks for the SAMU's choice, which the unit's destination may not be.
  if (rules.kind === "admission" && !values.chosen_by) values.hospital = null;
  const keys = rules.sections.flatMap(({ fields }) =>
    fields.filter((f) => f.asked).map((f) => f.key),
  );
  return Object.fromEntries(
    keys.filter((key) => !isBlank(values[key])).map((key) => [key, values[key]]),
  );
}

export function destinationOf(values) {
  if (["left", "refusal", "deceased"].includes(values.outcome)) return undefined;
  return (values.changed === "yes" && values.new_hospital) || values.hospital;
}
