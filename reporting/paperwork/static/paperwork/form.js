// A form's page. It shows the server's values, overlaid with what still waits in the outbox.
import { messageOf } from "../vigie/api.js";
import { live, now } from "../vigie/live.js";
import * as outbox from "../vigie/outbox.js";
import { addEntry, boxOf, fieldsIn, goTo, localTime, named, paint, paper, pressed } from "./fields.js";
import { signatures, wipe } from "./pads.js";
import "./scans.js";

// Entries made within this time of each other are saved as one, which keeps the timeline short.
const PAUSE = 2000;
// The server may refuse these, so each travels alone and takes no other down with it.
const CHECKED = ["number", "decimal", "date", "time"];
const area = document.getElementById("state");
const bar = document.getElementById("saving");
const page = location.pathname;
const url = paper.dataset.api;
const polled = () => JSON.parse(area.querySelector("[data-state]").dataset.state);
const { stage } = polled();
let server = polled();
let offline = null;
let typing = null; // The box being typed in, which is not redrawn.

const mine = () => outbox.entries().filter((entry) => entry.page === page);
const edits = () => mine().filter((entry) => entry.url === url);
const signing = () => mine().some((entry) => entry.url !== url && !entry.refusal);
const make = (tag, properties) => Object.assign(document.createElement(tag), properties);

function shown() {
  const values = Object.assign({}, server.values, ...edits().map((entry) => entry.body.values));
  return Object.fromEntries(Object.entries(values).filter(([, value]) => value !== null));
}

function queue(given, alone = false, replacing = []) {
  // A value that was refused because of this field, as a systolic is for its diastolic, goes again.
  const held = edits().filter((entry) => entry.refusal?.status === 400 && Object.keys(given).some((name) => name in entry.refusal.answer));
  const values = Object.assign({}, ...held.map((entry) => entry.body.values), given);
  const names = Object.keys(values);
  const last = outbox.entries().at(-1);
  const sameNames = (entry) => Object.keys(entry.body.values).every((name) => names.includes(name));
  const joins = last?.url === url && !last.tried && !last.refusal && (alone || last.alone ? sameNames(last) : true);
  const body = {
    values: { ...(joins && last.body.values), ...values },
    seen: { ...Object.fromEntries(names.map((name) => [name, server.values[name] ?? null])), ...(joins && last.body.seen) },
  };
  const stored = Object.fromEntries(Object.keys(body.values).map((name) => [name, ["values", name]]));
  const outdated = mine().filter((entry) => entry.refusal && (entry.url !== url || sameNames(entry)));
  const entry = { case: paper.dataset.case, page, method: "PATCH", url, body, stored, alone, due: alone ? 0 : Date.now() + PAUSE };
  outbox.add(entry, [...(joins ? [last] : []), ...outdated, ...replacing]);
}

const same = (one, other) => JSON.stringify(one ?? null) === JSON.stringify(other ?? null);

/** Naming who signs, such as a witness found late, wipes that signature alone. */
function unsign(name) {
  const namesSigners = named(name)?.closest("section").nextElementSibling?.querySelector(".pad");
  wipe(namesSigners ? [name.split("_")[0]] : undefined);
}

/** Take the server's values. `ours` are those just saved; any other change is someone else's. */
function adopt(state, ours = {}) {
  const before = shown();
  server = { ...server, ...state };
  const after = shown();
  for (const name in { ...before, ...after }) if (!(name in ours) && !same(before[name], after[name])) unsign(name);
}

function set(field, value) {
  const { name, type } = field.dataset;
  if (same(value, shown()[name])) return;
  unsign(name);
  queue({ [name]: value }, CHECKED.includes(type));
}

const isChecked = (box) => CHECKED.includes(box.closest(".field").dataset.type);
const commit = (box) => set(box.closest(".field"), box.value.trim() ? box.value : null);

function finishTyping() {
  if (typing && isChecked(typing)) commit(typing);
  typing = null;
}

function refusalLine(entry) {
  const { status, answer } = entry.refusal;
  const line = make("p", { className: "banner" });
  const reasons = answer.detail ? [answer.detail] : Object.values(answer).flat();
  const typed = status === 409 ? Object.values(entry.body.values ?? {}).join(", ") : "";
  line.append(`${bar.dataset.refused} ${reasons.slice(0, 2).join(" ")}${reasons.length > 2 ? " …" : ""} ${typed}`, make("br"));
  if (answer.code === "changed_by_another") {
    const onclick = () => {
      Object.assign(server.values, answer.current);
      const later = edits().filter(({ id }) => id > entry.id).map(({ body }) => body.values);
      queue(Object.assign({}, entry.body.values, ...later), true, [entry]);
    };
    line.append(make("button", { textContent: bar.dataset.mine, onclick }));
  }
  line.append(make("button", { textContent: bar.dataset.discard, onclick: () => outbox.discard(entry) }));
  return line;
}

function show() {
  const refused = mine().filter((entry) => entry.refusal);
  const errors = {};
  for (const { refusal, body } of refused) {
    if (refusal.status === 400) for (const name in refusal.answer) errors[name] = messageOf({ answer: refusal.answer[name] });
    for (const name in refusal.answer.current ?? {}) if (name in body.values) errors[name] = refusal.answer.detail;
  }
  paint(shown(), errors, server.safe, typing);
  paper.inert = signing();

  const trouble = outbox.trouble() ?? offline;
  const words = trouble === "signed-out" ? "signedOut" : trouble ? "retrying" : mine().length > refused.length ? "saving" : "saved";
  const text = `${signing() ? bar.dataset.signing : ""} ${bar.dataset[words]}`.trim();
  const lines = refused.map(refusalLine);
  if (words !== "saved" || !lines.length) lines.unshift(make("p", { className: trouble ? "waiting" : "", textContent: text }));
  if (refused.length) bar.hidden = false;
  if (lines.map((line) => line.textContent).join("") !== bar.textContent) bar.replaceChildren(...lines);
}

const refresh = live(area, 2000, (problem) => {
  offline = problem;
  const state = polled();
  if (String(state.stage) !== String(stage) && !signing()) return reload();
  if (state.revision >= server.revision) adopt(state);
  show();
});

function reload() {
  finishTyping();
  wipe();
  history.scrollRestoration = "manual";
  area.dataset.url = "";
  location.reload();
}

outbox.listen(({ saved, refused, answer }) => {
  if (saved?.page === page) {
    if (answer.revision >= server.revision) adopt({ revision: answer.revision, values: answer.values }, saved.body.values);
    refresh();
  }
  show();
  if (refused?.page === page && refused.url !== url) {
    const { refusal } = mine().find(({ id }) => id === refused.id) ?? {};
    if (refusal) goTo(Object.keys(refusal.answer)[0]);
  }
});

paper.addEventListener("submit", (event) => event.preventDefault());
// Half a number would be refused, or raise a false alarm, so those wait until they are whole.
paper.addEventListener("input", ({ target }) => {
  typing = target;
  if (!isChecked(target)) commit(target);
});
paper.addEventListener("focusout", finishTyping);
// A phone's date picker leaves the focus where it is. A year under 1900 is still being typed.
paper.addEventListener("change", ({ target }) => {
  if (target.matches("[inputmode]") || (target.matches("[type^=date]") && target.value >= "1900")) commit(target);
});
document.addEventListener("visibilitychange", () => {
  finishTyping();
  outbox.hurry();
});

paper.addEventListener("click", ({ target }) => {
  if (!target.matches("button")) return;
  finishTyping();
  const field = target.closest(".field");
  const { dataset } = target;
  if ("instead" in dataset && boxOf(field)?.value && !confirm(paper.dataset.replace)) return;
  if ("value" in dataset) set(field, pressed(field, target, shown()[field.dataset.name]));
  if ("now" in dataset) set(field, localTime(now()));
  if ("add" in dataset) {
    const [first] = fieldsIn(addEntry(target.parentElement, Date.now().toString(36)));
    if (first.dataset.type === "time") set(first, localTime(now()));
    show();
  }
  if ("remove" in dataset && confirm(dataset.remove)) {
    const entry = target.closest("[data-entry]");
    queue(Object.fromEntries(fieldsIn(entry).map(({ dataset }) => [dataset.name, null])));
    entry.remove();
  }
});

area.addEventListener("click", ({ target, defaultPrevented }) => {
  if (target.dataset.go) goTo(target.dataset.go);
  if (!target.dataset.sign || defaultPrevented || signing()) return;
  finishTyping();
  const body = { seen: shown(), signatures: signatures() };
  // With no network, the server's objection would come after the patient has gone.
  const isBlank = ({ dataset }) => !(dataset.signer ? body.signatures[dataset.signer] : dataset.name in body.seen);
  const blank = [...paper.querySelectorAll(".field, .pad")].find((field) => field.checkVisibility() && isBlank(field));
  if (offline && blank && target.dataset.blank && confirm(target.dataset.blank)) return goTo(blank.dataset.name);
  outbox.add({ case: paper.dataset.case, page, method: "POST", url: target.dataset.sign, body }, mine().filter((entry) => entry.url !== url));
});

show();
