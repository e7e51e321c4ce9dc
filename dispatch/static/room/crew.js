// The crew's page. What they send waits in the outbox for as long as there is no network, and the
// phone keeps the missions, so that the page opens without one.
import { messageOf } from "../vigie/api.js";
import { valuesOf } from "../vigie/forms.js";
import { canKeepPages, keep, keepOnly, kept } from "../vigie/keeping.js";
import { live, now, showClocks, showConnection, steadily } from "../vigie/live.js";
import { morph } from "../vigie/morph.js";
import * as outbox from "../vigie/outbox.js";
import { outlastsReload } from "../vigie/reloading.js";
import { isMac } from "../vigie/shortcuts.js";
import { make } from "../vigie/unsent.js";
import { showSharing } from "./sharing.js";
import { onNews, play } from "./sound.js";

// Four forms for each of twenty patients.
const MOST_PAGES = 80;
const crew = document.getElementById("crew");
const waiting = document.getElementById("waiting");
const page = location.pathname;
const mine = () => outbox.entries().filter((entry) => entry.page === page);
const draftName = (box) => box.form.dataset.queue;
const all = (selector) => [...crew.querySelectorAll(selector)];

const maps = document.getElementById("mission-map") && import("./crew-map.js").catch(() => null);

const chime = onNews(crew, () => {
  play(880, 660, 880, 660);
  navigator.vibrate?.([400, 200, 400]);
  scrollTo(0, 0);
});

const refresh = live(crew, 1500, (problem, html) => {
  showConnection(problem);
  if (html !== undefined) keep("missions", html);
  if (html !== undefined || (problem === "offline" && !crew.firstChild)) showMissions();
  if (problem) return;
  chime();
  showSharing();
  maps?.then((module) => module?.showMaps(crew));
  keepMissions();
});

/** As the server last gave them, and then as the statuses that wait will leave them. */
function showMissions() {
  const holder = make("div", { innerHTML: kept("missions") ?? "" });
  const pressed = mine().filter((entry) => entry.body.status && !entry.refusal);
  for (const form of holder.querySelectorAll(".statuses")) {
    for (const entry of pressed) if (entry.url === form.dataset.queue) showPressed(form, entry);
  }
  steadily(() => morph(crew, holder.innerHTML));
  showClocks();
  for (const box of all("textarea")) box.value ||= outbox.draft(draftName(box));
  document.dispatchEvent(new Event("missions-shown"));
}

function showPressed(form, { body }) {
  const buttons = [...form.querySelectorAll("[name=status]")];
  const place = buttons.findIndex((button) => button.value === body.status);
  if (place < 0) return;
  const label = `${buttons[place].textContent} · ${waiting.dataset.unsent}`;
  form
    .closest(".mission")
    .querySelector(".steps")
    .append(make("span", { className: "chip warn" }, label));
  for (const passed of buttons.slice(0, place + 1)) passed.remove();
  buttons[place + 1]?.classList.add("primary");
  if (body.hospital) form.querySelector("select")?.remove();
}

async function keepMissions() {
  const references = all("[data-reference]").map(({ dataset }) => dataset.reference);
  const forms = all("a[data-offline]").map((link) => link.pathname);
  const pages = [page, ...forms.slice(0, MOST_PAGES)];
  const state = document.getElementById("kept");
  const show = (isReady) => {
    for (const chip of state.children) chip.hidden = chip.dataset.kept !== String(isReady);
  };
  if (state.dataset.pages !== pages.join()) show(null);
  const isReady = await keepOnly(references, pages);
  if (isReady === null && canKeepPages) return;
  state.dataset.pages = pages.join();
  show(Boolean(isReady));
}

function refusedLine(entry) {
  const { refused, dismiss } = waiting.dataset;
  const seen = make("button", { type: "button", onclick: () => outbox.discard(entry) }, dismiss);
  return make(
    "p",
    { className: "banner" },
    `${refused} ${entry.label}. ${messageOf(entry.refusal)} `,
    seen,
  );
}

function showWaiting() {
  const lines = mine()
    .filter((entry) => entry.refusal)
    .map(refusedLine);
  const unsent = outbox.entries().filter((entry) => !entry.refusal && outbox.trouble(entry.case));
  const labels = [...new Set(unsent.map((entry) => entry.label))].join(", ");
  if (labels)
    lines.push(make("p", { className: "review" }, `${waiting.dataset.waiting} ${labels}.`));
  const text = lines.map((line) => line.textContent).join("");
  if (text !== waiting.textContent) waiting.replaceChildren(...lines);
}

outlastsReload((field) => field.matches("#crew textarea"));
crew.addEventListener("input", ({ target }) => {
  if (target.matches("textarea")) outbox.keepDraft(draftName(target), target.value);
});

// Apple's devices do not open `geo:` links.
crew.addEventListener("click", ({ target }) => {
  if (isMac && target.matches('[href^="geo:"]'))
    target.href = `maps://?daddr=${target.href.split("?q=")[1]}`;
});

crew.addEventListener("submit", (event) => {
  const { target: form, submitter } = event;
  event.preventDefault();
  if (submitter.dataset.confirm && !confirm(submitter.dataset.confirm)) return;
  const body = valuesOf(form, submitter);
  const url = form.dataset.queue;
  if ("timed" in form.dataset) {
    if (
      mine().some(
        (entry) => !entry.refusal && entry.url === url && entry.body.status === body.status,
      )
    )
      return;
    body.at = new Date(now()).toISOString();
  }
  const chosen = [...form.querySelectorAll("option:checked")]
    .filter((option) => option.value)
    .map((option) => option.text.split(" · ")[0]);
  const what = [body.status && submitter.textContent, ...chosen, body.text];
  const label = what.filter(Boolean).join(" · ") || submitter.textContent;
  outbox.add({
    case: form.closest("[data-reference]").dataset.reference,
    page,
    method: "POST",
    url,
    body,
    label,
  });
  outbox.keepDraft(url, "");
  form.reset();
});

outbox.listen((news) => {
  showWaiting();
  if (news.saved) refresh();
  else if (
    crew.firstChild &&
    (news.refused || outbox.trouble() || document.body.classList.contains("stale"))
  )
    showMissions();
});
showWaiting();
