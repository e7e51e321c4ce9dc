// A crew shares its phone's position only once it has agreed to, and for one shift at most.
// A position that cannot be sent is dropped: the next one is better.
import { newId, request } from "../vigie/api.js";
import { every, now } from "../vigie/live.js";
import * as storage from "../vigie/storage.js";

const PERIOD = 15_000;
const SHIFT = 12 * 3_600_000;
const crew = document.getElementById("crew");
const template = document.getElementById("sharing");
/** By the unit's route: what became of the last position. */
const outcomes = new Map();

const holders = () => [...crew.querySelectorAll("[data-share]")];
const isShared = (url) => Date.now() < Number(storage.read("sharing", url));

const stateOf = (url) => (isShared(url) ? (outcomes.get(url) ?? "looking") : "off");

export function showSharing() {
  for (const holder of holders()) {
    const url = holder.dataset.share;
    if (!holder.firstElementChild) {
      holder.append(template.content.cloneNode(true));
      if (isShared(url)) report(url);
    }
    const state = outcomes.get(url) === "denied" ? "denied" : stateOf(url);
    for (const part of holder.querySelectorAll("[data-when]")) {
      part.hidden = !part.dataset.when.split(" ").includes(state);
    }
  }
}

const locate = () =>
  new Promise((resolve, reject) => {
    const options = { enableHighAccuracy: true, maximumAge: PERIOD / 2, timeout: PERIOD };
    navigator.geolocation.getCurrentPosition(resolve, reject, options);
  });

async function report(url) {
  try {
    const { coords, timestamp } = await locate();
    if (!isShared(url)) return;
    const { latitude, longitude, accuracy } = coords;
    const at = new Date(now() - (Date.now() - timestamp)).toISOString();
    const body = { latitude, longitude, accuracy, at };
    const { response, answer } = await request({ url, method: "POST", id: newId(), body });
    outcomes.set(url, !response?.ok ? "unsent" : answer.used ? "shared" : "no-fix");
    // The crew may have stopped while this was on its way.
    if (!isShared(url)) forget(url);
  } catch (error) {
    const isDenied = error.code === error.PERMISSION_DENIED;
    outcomes.set(url, isDenied ? "denied" : "no-fix");
    if (isDenied) storage.write("sharing", url, null);
  }
  showSharing();
}

const forget = (url) => request({ url, method: "DELETE", id: newId() });

crew.addEventListener("click", ({ target }) => {
  const url = target.closest("[data-share]")?.dataset.share;
  if (!url || !target.matches("button")) return;
  const agrees = target.name === "start";
  storage.write("sharing", url, agrees ? String(Date.now() + SHIFT) : null);
  outcomes.delete(url);
  if (agrees) report(url);
  else forget(url);
  showSharing();
});

every(PERIOD, () => {
  for (const { dataset } of holders()) if (isShared(dataset.share)) report(dataset.share);
});
