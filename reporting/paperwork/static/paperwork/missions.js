// On the crew's page: keep each patient's file on the phone, and say how far their forms are.
import { keep, kept } from "../vigie/keeping.js";
import { every } from "../vigie/live.js";
import * as outbox from "../vigie/outbox.js";
import { make } from "../vigie/unsent.js";
import { destinationOf } from "./carrying.js";
import { fileOf, takeFile } from "./file.js";
import { known } from "./sheet.js";

const TIMEOUT = 10_000;
const fetching = new Set();
const words = document.getElementById("form-states").content;
const copyOf = (word) => words.querySelector(`[data-word="${word}"]`).cloneNode(true);
const warned = new Set();

async function refresh({ dataset: { file: url, stamp } }) {
  if (fetching.has(url) || kept(url)?.stamp >= Number(stamp)) return;
  fetching.add(url);
  try {
    const response = await fetch(url, { redirect: "error", signal: AbortSignal.timeout(TIMEOUT) });
    if (response.ok) takeFile(url, await response.json());
  } catch {
    // It is asked for again in a moment.
  }
  fetching.delete(url);
}

function stateOf(form, isRefused) {
  if (isRefused) return "refused";
  if (!form?.signed) return form && "started";
  if (form.obstacles.length) return "not-accepted";
  return form.waits ? "waiting" : "signed";
}

function show(patient) {
  const links = [...patient.querySelectorAll("[data-kind]")];
  const { file: url } = patient.dataset;
  const file = fileOf(
    url,
    links.map(({ dataset }) => dataset.kind),
  );
  if (!file) return;
  for (const link of links) {
    const { kind } = link.dataset;
    const isRefused = outbox.entries().some((e) => e.refusal && e.file === url && e.form === kind);
    warnOf(link, url, file.forms[kind]);
    const state = stateOf(file.forms[kind], isRefused);
    if (link.querySelector(".chip")?.dataset.word === state) continue;
    link.querySelector(".chip")?.remove();
    if (state) link.prepend(copyOf(state));
  }
  offerDestination(patient, file.forms.bilan?.values);
}

/** The mission's own lists start on the hospital that the bilan names. */
function offerDestination(patient, bilan) {
  const hospital = bilan?.outcome === "transported" && destinationOf(bilan);
  for (const select of patient.closest(".mission").querySelectorAll("select[name=hospital]")) {
    if (!hospital || select.offered === String(hospital)) continue;
    if (!select.value || select.value === select.offered) select.value = hospital;
    select.offered = String(hospital);
  }
}

/** What the server made of a signature that had waited, where the crew cannot have expected it. */
function warnOf(link, url, form) {
  if (!form?.late) return;
  const isOverruled = Object.keys(form.overruled).length > 0;
  const news = form.obstacles.length ? "overturned" : isOverruled && "overruled";
  const name = `${url}${form.kind} ${form.version} seen`;
  if (!news || warned.has(name) || kept(name)) return;
  warned.add(name);
  const [banner, seen] = [news, "seen"].map(copyOf);
  seen.onclick = () => {
    keep(name, true);
    banner.remove();
  };
  const open = make("a", { href: link.href });
  const { given_name: given, family_name: family } = form.values;
  const who = [given, family].filter(known).join(" ");
  const { reference } = link.closest(".mission").dataset;
  open.append([link.lastChild.textContent, who, reference].filter(Boolean).join(" · "));
  if (known(form.overruled.allergies))
    banner.append(" ", copyOf("allergy"), ` ${form.overruled.allergies}.`);
  banner.append(" ", open, " ", seen);
  document.querySelector(".crew-status").prepend(banner);
  navigator.vibrate?.([400, 200, 400]);
}

function update() {
  for (const patient of document.querySelectorAll("[data-file]")) {
    if (!document.body.classList.contains("stale")) refresh(patient);
    show(patient);
  }
}

document.addEventListener("missions-shown", update);
every(2000, update);
outbox.listen(update);
update();
