// The crew's page. What they send waits in the outbox for as long as there is no network.
import { messageOf } from "../vigie/api.js";
import { valuesOf } from "../vigie/forms.js";
import { live, now, showConnection } from "../vigie/live.js";
import * as outbox from "../vigie/outbox.js";
import { isMac } from "../vigie/shortcuts.js";
import { showSharing } from "./sharing.js";
import { onNews, play } from "./sound.js";

const crew = document.getElementById("crew");
const waiting = document.getElementById("waiting");
const page = location.pathname;
const mine = () => outbox.entries().filter((entry) => entry.page === page);
const draftName = (box) => box.form.dataset.queue;

const maps = document.getElementById("mission-map") && import("./crew-map.js");

const chime = onNews(crew, () => {
  play(880, 660, 880, 660);
  navigator.vibrate?.([400, 200, 400]);
  scrollTo(0, 0);
});

const refresh = live(crew, 1500, (problem) => {
  showConnection(problem);
  if (problem) return;
  chime();
  showSharing();
  maps?.then(({ showMaps }) => showMaps(crew));
  for (const box of crew.querySelectorAll("textarea")) box.value ||= outbox.draft(draftName(box));
});

function showWaiting() {
  const lines = mine()
    .filter((entry) => entry.refusal || outbox.trouble())
    .map((entry) => {
      const line = Object.assign(document.createElement("p"), { className: entry.refusal ? "banner" : "review" });
      line.append(`${entry.refusal ? waiting.dataset.refused : waiting.dataset.waiting} ${entry.label}. `);
      if (entry.refusal) {
        const dismiss = { type: "button", textContent: waiting.dataset.dismiss, onclick: () => outbox.discard(entry) };
        line.append(messageOf(entry.refusal), " ", Object.assign(document.createElement("button"), dismiss));
      }
      return line;
    });
  if (lines.map((line) => line.textContent).join("") !== waiting.textContent) waiting.replaceChildren(...lines);
}

crew.addEventListener("input", ({ target }) => target.matches("textarea") && outbox.keepDraft(draftName(target), target.value));

// Apple's devices do not open `geo:` links.
crew.addEventListener("click", ({ target }) => {
  if (isMac && target.matches('[href^="geo:"]')) target.href = `maps://?daddr=${target.href.split("?q=")[1]}`;
});

crew.addEventListener("submit", (event) => {
  const { target: form, submitter } = event;
  event.preventDefault();
  if (submitter.dataset.confirm && !confirm(submitter.dataset.confirm)) return;
  const body = valuesOf(form, submitter);
  const url = form.dataset.queue;
  if ("timed" in form.dataset) {
    if (mine().some((entry) => !entry.refusal && entry.url === url && entry.body.status === body.status)) return;
    body.at = new Date(now()).toISOString();
  }
  const chosen = [...form.querySelectorAll("option:checked")].filter((option) => option.value).map((option) => option.text);
  const label = [...chosen, body.text].filter(Boolean).join(" · ") || submitter.textContent;
  outbox.add({ case: form.closest("[data-reference]").dataset.reference, page, method: "POST", url, body, label });
  outbox.keepDraft(url, "");
  form.reset();
});

outbox.listen((news) => {
  showWaiting();
  if (news.saved) refresh();
});
showWaiting();
