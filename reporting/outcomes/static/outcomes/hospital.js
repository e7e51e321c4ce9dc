// The hospital's list of arrivals, and the page of one patient.
import { keepDrafts } from "../room/drafts.js";
import { onNews, play } from "../room/sound.js";
import { live, showConnection } from "../vigie/live.js";

const coming = document.getElementById("coming");
const patient = document.getElementById("patient");
const title = document.title;

if (coming) {
  const chime = onNews(coming, () => play(660, 880, 660, 880));
  const refreshHandedOver = live(document.getElementById("handed-over"), 20_000);
  live(coming, 3000, (problem, html) => {
    showConnection(problem);
    if (html === undefined) return;
    chime();
    // A patient who has left this list may have moved to the other.
    refreshHandedOver();
    const unseen = Number(coming.querySelector("[data-to-acknowledge]").dataset.toAcknowledge);
    document.title = unseen ? `(${unseen}) ${title}` : title;
  });
} else {
  const showDrafts = keepDrafts(patient);
  live(patient, 3000, (problem) => {
    if (!problem) showDrafts();
    const isGone = problem === "missing";
    document.getElementById("gone").hidden = !isGone;
    if (isGone) patient.replaceChildren();
    showConnection(isGone ? null : problem);
  });
}
