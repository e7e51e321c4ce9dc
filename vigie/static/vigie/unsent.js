// The banners about work that has not reached the server: this person's, and what others left here.
import { isCrewDevice } from "./keeping.js";
import * as outbox from "./outbox.js";
import * as storage from "./storage.js";

export function make(tag, properties, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

export function word(name, values = {}) {
  const { content } = document.getElementById("unsent-words");
  return content.querySelector(`[data-word="${name}"]`).textContent.replace(/{(\w+)}/g, (_, key) => values[key]);
}

export const caseOfDraft = ({ name }) => storage.caseIn(name);
export const caseLink = (reference, href) =>
  make("a", { href: href ?? document.getElementById("leaving").dataset.caseUrl.replace("/-/", `/${reference}/`) }, reference);

function timeOf(entry) {
  const { timeZone } = document.getElementById("leaving").dataset;
  const style = { dateStyle: "short", timeStyle: "short", hourCycle: "h23", timeZone };
  return new Date(outbox.madeAt(entry)).toLocaleString(document.documentElement.lang.replace("en", "en-GB"), style);
}

/** Enough of an entry for its author to recognise it. */
export function describe(entry) {
  if (entry.kind === "decision") return word("decision", entry.body);
  const typed = Object.entries(entry.given ?? {}).filter(([name]) => !/^(facts|rows)\./.test(name));
  const text = entry.label ?? entry.body.text ?? typed.map(([, value]) => value).join(" ");
  return text ? word("quoted", { text: text.slice(0, 60) }) : word(entry.given ? "answer" : "entry");
}

/** Redrawn only when `signature` changes, so that no button is replaced under the pointer. */
function show(banner, signature, lines) {
  if (banner.dataset.signature === signature) return;
  banner.dataset.signature = signature;
  banner.hidden = !signature;
  banner.lastElementChild.replaceChildren(...lines());
}

/** For a page whose case was there, and is now not found: a failover or a restore has lost it. */
export function showCaseGone(isGone) {
  document.getElementById("case-gone").hidden = !isGone;
}

/** Entries for a case that is gone. No page is left on which to settle them. */
function showOrphans(orphans) {
  const line = ([reference, group]) => {
    const onclick = () => group.forEach(outbox.discard);
    const what = [...new Set(group.map(describe))].join(", ");
    return make("p", {}, `${reference} · ${what} `, make("button", { type: "button", className: "small", onclick }, word("discard")));
  };
  const lines = () => [...Map.groupBy(orphans, (entry) => entry.case)].map(line);
  show(document.getElementById("orphans"), orphans.map(({ id }) => id).join(), lines);
}

function showStuck() {
  const config = document.getElementById("console")?.dataset;
  const here = config ? outbox.pageOf(config) : location.pathname;
  // A crew is often without a network, and its pages say what waits.
  const stuck = outbox.entries().filter((entry) => entry.refusal || (outbox.trouble(entry.case) && !isCrewDevice));
  const elsewhere = stuck.filter((entry) => entry.page !== here);
  const isOrphan = (entry) => entry.refusal?.status === 404 && !isCrewDevice;
  showOrphans(elsewhere.filter(isOrphan));
  const pages = new Map(elsewhere.filter((entry) => !isOrphan(entry)).map((entry) => [entry.page, entry.case]));
  const links = () => [...pages].flatMap(([page, reference]) => [caseLink(reference, page), " "]);
  show(document.getElementById("unsaved"), [...pages.keys()].join(), links);
}

function heldLine(group) {
  const [first] = group;
  const button = (name, onclick) => make("button", { type: "button", className: "small", onclick }, word(name));
  const what = [...new Set(group.map(describe))].join(", ");
  const send = button("send", () => outbox.confirm(group));
  const discard = button("discard", () => group.forEach(outbox.discard));
  return make("p", {}, caseLink(first.case, first.page), ` · ${timeOf(first)} · ${what} `, send, " ", discard);
}

/** Each decision is confirmed by itself, and a case's other entries together. */
function showHeld() {
  const held = outbox.held();
  const groups = Map.groupBy(held, (entry) => (entry.kind === "decision" ? entry.id : entry.case));
  show(document.getElementById("held"), held.map(({ id }) => id).join(), () => [...groups.values()].map(heldLine));
}

function leftLine([owner, items]) {
  const entries = items.flatMap(({ entry }) => entry ?? []);
  const name = entries.find((entry) => entry.author)?.author ?? owner;
  const cases = new Set(items.map((item) => item.entry?.case ?? caseOfDraft(item)).filter(Boolean));
  const links = [...cases].flatMap((reference) => {
    const decision = entries.findLast((entry) => entry.case === reference && entry.kind === "decision");
    return [" ", caseLink(reference), decision ? ` (${describe(decision)}, ${timeOf(decision)})` : ""];
  });
  return make("p", {}, word("left", { name }), ...links);
}

/** It names the cases and any decision, and shows none of what was typed. */
function showLeftByOthers() {
  const entries = storage.everyones("entry").map((item) => ({ ...item, entry: JSON.parse(item.value) }));
  const left = [...entries, ...storage.everyones("draft")].filter(({ owner }) => owner !== storage.user);
  const signature = left.map(({ owner, name }) => `${owner}:${name}`).sort().join();
  const seen = () => {
    storage.write("seen", "left", signature);
    showLeftByOthers();
  };
  show(document.getElementById("left"), storage.read("seen", "left") === signature ? "" : signature, () => [
    ...[...Map.groupBy(left, ({ owner }) => owner)].map(leftLine),
    make("button", { type: "button", className: "small", onclick: seen }, word("seen")),
  ]);
}

/** A field that saves itself does so only while its page is open. */
function showUnfinished() {
  const drafts = storage.own("draft").filter(({ name }) => name.startsWith("autosave "));
  const pages = new Map(drafts.map((draft) => [JSON.parse(draft.value).from.page, caseOfDraft(draft)]));
  pages.delete(location.pathname);
  show(document.getElementById("unfinished"), [...pages.keys()].join(), () => [...pages].flatMap(([page, reference]) => [caseLink(reference, page), " "]));
}

export function showUnsent() {
  showUnfinished();
  showStuck();
  showHeld();
  showLeftByOthers();
}
