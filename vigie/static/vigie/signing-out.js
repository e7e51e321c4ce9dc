// Signing out warns of unsent work. With none, it leaves nothing about a patient in the browser.
import { forget, isCrewDevice } from "./keeping.js";
import * as files from "./files.js";
import * as outbox from "./outbox.js";
import { check } from "./presence.js";
import { offerHandover } from "./shift.js";
import * as storage from "./storage.js";
import { caseLink, caseOfDraft, describe, make, word } from "./unsent.js";

const LAST_TRY = 1500;
const dialog = document.getElementById("leaving");
const otherTabs = new BroadcastChannel(`vigie:${storage.user}:sign-out`);

async function lastTry() {
  outbox.hurry();
  const until = Date.now() + LAST_TRY;
  while (Date.now() < until && outbox.entries().some((entry) => !entry.refusal)) {
    await new Promise((resolve) => setTimeout(resolve, 50));
  }
}

/** A draft is a text, or the values of a form. A signature has nothing to show. */
function describeDraft({ value }) {
  let text = value;
  try {
    if (value.startsWith("{")) text = Object.values(JSON.parse(value)).filter((one) => typeof one === "string").join(" ");
  } catch {
    // A text that starts with a brace.
  }
  return text ? `${word("draft")} ${word("quoted", { text: text.slice(0, 60) })}` : word("draft");
}

function unsentLines() {
  const items = [
    ...[...outbox.entries(), ...outbox.held()].map((entry) => ({ ...entry, text: describe(entry) })),
    ...storage.own("draft").map((draft) => ({ case: caseOfDraft(draft), text: describeDraft(draft) })),
  ];
  return [...Map.groupBy(items, (item) => item.case)].map(([reference, group]) => {
    const texts = new Set(group.map(({ text }) => text));
    return make("li", {}, ...(reference ? [caseLink(reference, group[0].page), " · "] : []), [...texts].join(", "));
  });
}

function warn() {
  dialog.querySelector("#cannot-keep").hidden = !storage.isOverflowing();
  dialog.querySelector("[value=keep]").hidden = storage.isOverflowing();
  dialog.showModal();
}

async function signOut(form, choice) {
  if (choice === "keep") {
    outbox.holdAll();
    if (storage.isOverflowing()) return warn();
  }
  if (!(await offerHandover())) return;
  if (choice === "discard") {
    for (const { attachment } of [...outbox.entries(), ...outbox.held()]) if (attachment) await files.remove(attachment);
    for (const kind of ["entry", "draft"]) {
      for (const { name } of storage.own(kind)) storage.write(kind, name, null);
    }
  }
  storage.write("seen", "left", null);
  await forget();
  // With no network the session stays open, so the next page that opens ends it.
  if (isCrewDevice) storage.write("signing-out", "owed", "yes");
  storage.close();
  sessionStorage.clear();
  otherTabs.postMessage("signed out");
  form.submit();
}

document.addEventListener("submit", async (event) => {
  const form = event.target;
  if (form.getAttribute("action") !== dialog.dataset.signOutUrl) return;
  event.preventDefault();
  await lastTry();
  const lines = unsentLines();
  if (!lines.length) return signOut(form, "discard");
  dialog.querySelector("ul").replaceChildren(...lines);
  dialog.onclick = ({ target }) => {
    if (!target.matches("button")) return;
    dialog.close();
    if (target.value !== "stay") signOut(form, target.value);
  };
  warn();
});

if (storage.read("signing-out", "owed")) {
  document.querySelector("main").hidden = true;
  await forget();
  document.querySelector(`form[action="${dialog.dataset.signOutUrl}"]`)?.submit();
}

// A live page would go on showing its patients. Any other blurs itself, and keeps what was typed.
otherTabs.onmessage = () => {
  if (!document.querySelector("#console, #connection, [data-state]")) return setTimeout(check, 1000);
  storage.close();
  sessionStorage.clear();
  location.replace(dialog.dataset.signInUrl);
};
