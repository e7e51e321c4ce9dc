// A form's entries on their way to the server, and the bar that says how far they are.
import { messageOf } from "../vigie/api.js";
import * as outbox from "../vigie/outbox.js";
import { make } from "../vigie/unsent.js";
import { about, entriesFor, fileOf } from "./file.js";
import { list, paper, rules, word } from "./page.js";

// Entries made within this time of each other are saved as one, which keeps the timeline short.
const PAUSE = 2000;
// So that, with no network, each keeps about the time at which it was made.
const LONGEST_RUN = 60_000;
const bar = document.getElementById("saving");
const { api, file: fileUrl } = paper.dataset;

export const mine = () => entriesFor(fileUrl, rules.kind);
const edits = () => mine().filter(({ step }) => step === "fill");

export function send(step, entry, replacing = []) {
  const common = { case: paper.dataset.case, page: location.pathname, method: "POST" };
  const label = rules.formNames[rules.kind];
  outbox.add({ ...common, label, ...about(fileUrl, rules.kind, step), ...entry }, replacing);
}

/** Values that the server will refuse are `faulty`. They travel `alone`, so that they take no other down with them. */
export function queue(given, { faulty = false, alone = faulty, replacing = [], theirs = {} } = {}) {
  // A value that was refused because of this field, as a systolic is for its diastolic, goes again.
  const isBlamed = ({ refusal }) =>
    refusal?.status === 400 && Object.keys(given).some((name) => name in refusal.answer);
  const values = Object.assign(
    {},
    ...edits()
      .filter(isBlamed)
      .map(({ body }) => body.values),
    given,
  );
  const names = Object.keys(values);
  const isCovered = (entry) => Object.keys(entry.body.values).every((name) => names.includes(name));
  const last = outbox.entries().at(-1);
  const isOpen =
    last?.url === api && !last.tried && !last.refusal && Date.now() - last.begun < LONGEST_RUN;
  const joins = isOpen && (alone || last.alone ? isCovered(last) : true);

  const stored = { ...fileOf(fileUrl, [rules.kind], false).forms[rules.kind]?.values, ...theirs };
  const seen = Object.fromEntries(names.map((name) => [name, stored[name] ?? null]));
  const earlier = joins ? last.body : {};
  const body = {
    values: { ...earlier.values, ...values },
    seen: { ...seen, ...earlier.seen },
    prefilled: false,
  };
  const paths = Object.fromEntries(
    Object.keys(body.values).map((name) => [name, ["values", name]]),
  );
  const outdated = edits().filter((entry) => (entry.refusal || entry.faulty) && isCovered(entry));
  const entry = {
    method: "PATCH",
    url: api,
    body,
    stored: paths,
    begun: joins ? last.begun : Date.now(),
    alone,
    faulty,
    due: alone ? 0 : Date.now() + PAUSE,
  };
  send("fill", entry, [...(joins ? [last] : []), ...outdated, ...replacing]);
}

/** By field, what the server refused. */
export function refusedFields() {
  const errors = {};
  for (const { refusal, body } of mine().filter((entry) => entry.refusal)) {
    const { status, answer } = refusal;
    if (status === 400)
      for (const name in answer) errors[name] = messageOf({ answer: answer[name] });
    for (const name in answer.current ?? {}) if (name in body.values) errors[name] = answer.detail;
  }
  return errors;
}

function refusalLine(entry, sheet) {
  const { answer } = entry.refusal;
  const reasons = answer.detail ? [answer.detail] : Object.values(answer).flat();
  const shortened = reasons.slice(0, 2).join(" ") + (reasons.length > 2 ? " …" : "");
  const disputed = Object.entries(answer.current ?? {}).filter(
    ([name, value]) => sheet.fields.has(name) && value !== null,
  );
  const theirs = disputed.map(([name, value]) => sheet.state(name, value)).join(" · ");
  const text = [
    word("refused"),
    entry.step === "attach" && `${entry.body.label} ·`,
    shortened,
    theirs && `${word("theirs")} ${theirs}`,
  ];
  const line = make("p", { className: "banner" }, text.filter(Boolean).join(" "), make("br"));
  const button = (name, onclick) => make("button", { type: "button", onclick }, word(name));
  if (answer.code !== "changed_by_another") {
    line.append(button("discard", () => outbox.discard(entry)));
    return line;
  }
  const later = edits()
    .filter(({ id }) => id > entry.id)
    .map(({ body }) => body.values);
  const settle = (values) =>
    queue(Object.assign({}, entry.body.values, ...later, values), {
      alone: true,
      replacing: [entry],
      theirs: answer.current,
    });
  line.append(
    button("mine", () => settle({})),
    button("take-theirs", () => settle(answer.current)),
  );
  return line;
}

export function showSaving(sheet, offline) {
  const refused = mine().filter((entry) => entry.refusal);
  const trouble = outbox.trouble(paper.dataset.case) ?? offline;
  const state =
    trouble === "signed-out"
      ? trouble
      : trouble
        ? "retrying"
        : mine().length > refused.length
          ? "saving"
          : "saved";
  const lines = refused.map((entry) => refusalLine(entry, sheet));
  if (state !== "saved" || !lines.length)
    lines.unshift(make("p", { className: trouble ? "waiting" : "" }, word(state)));
  list(bar, lines);
}
