// After an upgrade, a live page reloads at a good moment, to take the new scripts and styles.
// /health/ names the set that its server has. See vigie/upgrading/static_sets.py.
import { shake } from "./forms.js";
import { OWN_SET, setIn } from "./keeping.js";
import { isGoodMoment, reload, unkeptField, wouldLoseWork } from "./reloading.js";

const MET = "vigie:sets-met";
const TIMEOUT = 4000;
const POLL = { usual: 15_000, afterNews: 5000 };
// While old and new machines both answer, the page stays as it is. All must agree for this long,
// and for much longer on a set that this tab has left or has failed to get, so that it cannot flap.
const AGREEMENT = { answers: 4, first: 12_000, again: 180_000 };
const RETRY = 60_000;
const offer = document.getElementById("upgrade");
let agreed = { set: OWN_SET, since: 0, answers: 0 };
let askedAt = 0;
let failedAt = -RETRY;
let isTrying = false;

const met = () => JSON.parse(sessionStorage.getItem(MET) ?? "[]");
/** Any other page may show a thing only once, and takes the new set when it is left. */
const isLive = () => Boolean(document.querySelector("main [data-live], #console"));

/** A page that polls for other reasons does it through here. Null if there is no answer. */
export async function askHealth() {
  askedAt = performance.now();
  const options = { credentials: "omit", cache: "no-store", signal: AbortSignal.timeout(TIMEOUT) };
  const response = await fetch(offer.dataset.url, options).catch(() => null);
  const set = response?.ok ? response.headers.get("X-Static-Set") : null;
  if (set !== agreed.set) agreed = { set, since: performance.now(), answers: 0 };
  agreed.answers += 1;
  if (OWN_SET && set) follow();
  return response?.json().catch(() => null) ?? null;
}

function follow() {
  const needed = met().includes(agreed.set) ? AGREEMENT.again : AGREEMENT.first;
  if (agreed.answers < AGREEMENT.answers || performance.now() - agreed.since < needed) return;
  // Reloading the answer to a form would send that form again.
  offer.hidden = agreed.set === OWN_SET || "posted" in offer.dataset;
  if (offer.hidden || !isLive() || performance.now() - failedAt < RETRY) return;
  const wanted = agreed.set;
  if (isGoodMoment()) reloadIf((set) => set === wanted && isGoodMoment());
}

/** The page is fetched first, since a reload that fails would leave nothing on the screen. */
async function reloadIf(isRight) {
  if (isTrying) return;
  isTrying = true;
  const set = await setOfThisPage();
  isTrying = false;
  if (!set || !isRight(set)) {
    failedAt = performance.now();
    return false;
  }
  sessionStorage.setItem(MET, JSON.stringify([...new Set([...met(), OWN_SET, set])]));
  agreed = { set: null };
  reload();
  return true;
}

async function setOfThisPage() {
  try {
    const options = { redirect: "error", cache: "no-store", signal: AbortSignal.timeout(TIMEOUT) };
    const response = await fetch(location.href, options);
    return response.ok ? setIn(await response.text()) : null;
  } catch {
    return null;
  }
}

function refuse(reason) {
  for (const line of offer.querySelectorAll("[data-reason]"))
    line.hidden = line.dataset.reason !== reason;
  shake(offer);
}

offer?.querySelector("button").addEventListener("click", async () => {
  if (wouldLoseWork()) {
    unkeptField()?.focus();
    refuse("typed");
  } else if ((await reloadIf(() => !wouldLoseWork())) === false) {
    refuse("no-answer");
  }
});

if (offer && OWN_SET) {
  setInterval(() => {
    const period = [OWN_SET, null].includes(agreed.set) ? POLL.usual : POLL.afterNews;
    if (isLive() && performance.now() - askedAt > period) askHealth();
  }, 1000);
}
