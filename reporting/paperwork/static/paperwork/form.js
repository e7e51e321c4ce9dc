// A form's page. It needs the network only to send what was entered, and to fetch the papers.
import { keep } from "../vigie/keeping.js";
import { live, now } from "../vigie/live.js";
import * as outbox from "../vigie/outbox.js";
import { carried } from "./carrying.js";
import { showConclusion } from "./conclusion.js";
import { listen, newEntryId } from "./editing.js";
import { paint } from "./fields.js";
import { fileOf, takeFile } from "./file.js";
import { handOver, missingSignatures, showPadErrors, showPads } from "./pads.js";
import { goTo, paper, rules, say, word } from "./page.js";
import { blanks, obstacles, problems } from "./rules.js";
import { mine, queue, refusedFields, send, showSaving } from "./saving.js";
import { showScans } from "./scans.js";
import { isBlank, localTime, Sheet, same } from "./sheet.js";
import { faults } from "./typed.js";
import { warnings } from "./warnings.js";

const NOT_STARTED = { version: 1, values: {}, obstacles: [], signed: false };
const OF_THE_SIGNER = ["rescuer_name", "chief", "author_name", "author_role"];
const area = document.getElementById("state");
const { api, file: fileUrl } = paper.dataset;
const firstEntry = newEntryId();
const view = { typed: null, keep: new Set(), empty: {} };
/** Values from elsewhere that the person has taken out. */
const dismissed = new Set();
let triedToSign = false;
let offline = null;

const polled = () => JSON.parse(area.querySelector("[data-state]").dataset.state);

/** What the crew has told the mission's page, and is still waiting to be sent. */
function unsentMission() {
  const values = {};
  for (const { case: reference, body, form, refusal } of outbox.entries()) {
    if (reference !== paper.dataset.case || form || refusal) continue;
    if (body.hospital) values.hospital = Number(body.hospital);
    if (body.status === "on_scene") values.seen_at = localTime(body.at, rules.zone);
  }
  return values;
}

function read() {
  // Storage may have been emptied under this page.
  takeFile(fileUrl, polled());
  const file = fileOf(fileUrl, Object.keys(rules.formNames));
  const form = file.forms[rules.kind] ?? NOT_STARTED;
  const elsewhere = form.signed ? {} : carried(rules, file, unsentMission());
  for (const name of dismissed) delete elsewhere[name];
  const context = { rules, file, firstEntry, now: now(), empty: view.empty };
  return { form, elsewhere, sheet: new Sheet(context, { ...elsewhere, ...form.values }) };
}

/** What was carried over is saved with the person's first own entry, never by merely looking. */
function change(given) {
  const { form, elsewhere, sheet } = read();
  if (form.signed) return;
  const changes = Object.entries(given).filter(([name, value]) => !same(sheet.values[name], value));
  for (const [name, value] of changes) if (isBlank(value)) dismissed.add(name);
  const lasting = Object.entries(elsewhere).filter(
    ([name, value]) => !(name in given || waitsForSigning(name, value)),
  );
  if (changes.length) saveCarried(form, Object.fromEntries(lasting), sheet.with(given));
  const before = faults(sheet, word);
  const after = Object.keys(faults(sheet.with(given), word));
  // A systolic pressure can be what makes the diastolic wrong.
  const breaksAnother = after.some((name) => !(name in before || name in given));
  const isFaulty = ([name]) => breaksAnother || after.includes(name);
  const faulty = changes.filter(isFaulty);
  const sound = changes.filter((pair) => !faulty.includes(pair));
  if (sound.length) queue(Object.fromEntries(sound));
  if (faulty.length) queue(Object.fromEntries(faulty), { faulty: true });
  if (changes.length) for (const entry of refusedSignings()) outbox.discard(entry);
  show();
}

/** Someone else may be the one who signs, and what is unknown may yet be found. */
const waitsForSigning = (name, value) =>
  value === "unknown" ||
  OF_THE_SIGNER.includes(name) ||
  (rules.kind === "bilan_medical" && ["unit", "seen_at"].includes(name));

function saveCarried(form, elsewhere, sheet) {
  const isNew = ([name]) => sheet.fields.has(name) && !(name in form.values);
  const values = Object.entries(elsewhere).filter(isNew);
  if (values.length) queue(Object.fromEntries(values));
}

const signings = () => mine().filter(({ step }) => ["sign", "issue"].includes(step));
const refusedSignings = () => signings().filter((entry) => entry.refusal);

/** By field, all that stands in the way of signing. */
function obstructions(sheet) {
  const marked = (names, key) => Object.fromEntries(names.map((name) => [name, word(key)]));
  return {
    ...faults(sheet, word),
    ...problems(sheet),
    ...marked(blanks(sheet), "blank"),
    ...marked(
      missingSignatures().map((who) => `signatures.${who}`),
      "unsigned",
    ),
  };
}

function show() {
  const { form, elsewhere, sheet } = read();
  const hasSummary = area.querySelector("[data-signed]")?.dataset.signed === String(form.version);
  paper.hidden = form.signed && hasSummary && !form.waits;
  paper.inert = form.signed;
  // What the server concluded is of other values than those on the screen.
  const isBehind =
    polled().stamp < sheet.file.stamp || mine().some(({ step }) => step !== "attach");
  area.classList.toggle("catching-up", isBehind && mine().every((entry) => !entry.refusal));
  area.classList.toggle("behind", Boolean(offline) && isBehind);

  showPads(sheet, signings().at(-1));
  const found = triedToSign ? obstructions(sheet) : { ...faults(sheet, word), ...problems(sheet) };
  const errors = form.signed ? {} : { ...refusedFields(), ...found };
  showPadErrors(errors);
  paint(sheet, { ...view, errors, carried: elsewhere });
  for (const name in errors) view.keep.add(name);
  showConclusion(sheet, form);
  if (rules.kind === "admission") {
    document.getElementById("unchecked").hidden = !offline;
    document.getElementById("issue-waits").hidden =
      !offline || signings().every((entry) => entry.refusal);
  }
  showSaving(sheet, offline);
  showScans();
  say(document.getElementById("version"), form.version > 1 ? ` · v${form.version}` : "");
}

function sign() {
  finishTyping();
  const before = read();
  if (before.form.signed) return;
  triedToSign = true;
  show();
  const found = obstructions(before.sheet);
  const first = [...paper.querySelectorAll("[data-name]")].find(
    ({ dataset }) => dataset.name in found,
  );
  if (first) return goTo(first.dataset.name);
  const doubts = warnings(before.sheet);
  if (doubts.length && !confirm([...doubts, word("sign-anyway")].join("\n\n"))) return;

  saveCarried(before.form, before.elsewhere, before.sheet);
  const { signatures, pads } = handOver();
  const body = { seen: read().form.values, signatures, obstacles: obstacles(before.sheet) };
  const entry = {
    url: `${api}sign/`,
    body,
    pads,
    settles: [api, `${api}versions/`],
  };
  triedToSign = false;
  send(rules.kind === "admission" ? "issue" : "sign", entry, refusedSignings());
  if (rules.kind !== "admission") scrollTo(0, 0);
}

function startNewVersion(event) {
  event.preventDefault();
  send("reopen", { url: `${api}versions/`, body: { reason: event.target.reason.value } });
  event.target.reset();
  scrollTo(0, 0);
}

const finishTyping = listen({ view, change, show, sheet: () => read().sheet });
const refresh = live(area, 2000, (problem) => {
  offline = problem;
  show();
});

outbox.listen(({ saved, refused, answer }) => {
  if (saved?.file === fileUrl) {
    if (saved.keeps) keep(saved.keeps, answer);
    refresh();
  }
  show();
  if (refused && refusedSignings().some(({ id }) => id === refused.id))
    goTo(Object.keys(refusedFields())[0]);
});
document.addEventListener("visibilitychange", () => {
  finishTyping();
  outbox.hurry();
});
document.addEventListener("click", ({ target }) => {
  if (!target.dataset.go) return;
  view.keep.add(target.dataset.go);
  show();
  goTo(target.dataset.go);
});
document.getElementById("sign").addEventListener("click", sign);
document.getElementById("new-version").addEventListener("submit", startNewVersion);
show();
