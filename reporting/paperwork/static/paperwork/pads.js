// On-screen signatures. They stay on the device until the form is signed, and go with it.
// Each is kept with the values that were on the screen, and counts only while those are unchanged.
import * as outbox from "../vigie/outbox.js";
import { paper, rules, say, word } from "./page.js";
import { obstacles } from "./rules.js";
import { dayInWords, filled } from "./sheet.js";

const MAX_POINTS = 4000;
const SMALLEST = 20;
// The fields that only say who a signer is. Naming a witness late wipes no other signature.
const NAMING = { patient: /^patient_signs/, chief: /^chief/, witness: /^witness/ };
const DRAFT = `${paper.dataset.api}signatures`;
const area = document.getElementById("signatures");
const pads = [...paper.querySelectorAll(".pad")];
let sheet = null;
/** By signer: `strokes`, and the values that they were made `over`. */
let made = {};

const versionOf = (one) => one.file.forms[rules.kind]?.version ?? 1;

function signedOver(signer) {
  const isOthers = (name) =>
    Object.entries(NAMING).some(([who, names]) => who !== signer && names.test(name));
  const texts = [...sheet.fields]
    .filter(([name, field]) => field.asked && !isOthers(name))
    .map(([name, field]) =>
      String(sheet.get(name) ?? "")
        .trim()
        .slice(0, field.type === "time" ? 16 : undefined),
    );
  return JSON.stringify([versionOf(sheet), ...texts]);
}

const strokesOf = (signer) =>
  made[signer]?.over === signedOver(signer) ? made[signer].strokes : [];

function isMoreThanATouch(strokes) {
  const points = strokes.flat();
  const spans = [0, 1].map((axis) => points.map((point) => point[axis]));
  return (
    points.length > 2 && spans.some((span) => Math.max(...span) - Math.min(...span) >= SMALLEST)
  );
}

const signers = () =>
  pads.filter((pad) => !area.hidden && !pad.hidden).map((pad) => pad.dataset.signer);
export const missingSignatures = () => signers().filter((who) => !isMoreThanATouch(strokesOf(who)));

/** The entry that signs the form takes them over. */
export function handOver() {
  outbox.keepDraft(DRAFT, "");
  const signatures = Object.fromEntries(signers().map((who) => [who, strokesOf(who)]));
  return { signatures, pads: made };
}

function draw(pad) {
  const pen = pad.querySelector("canvas").getContext("2d");
  pen.reset();
  Object.assign(pen, { lineWidth: 3, lineCap: "round", lineJoin: "round", strokeStyle: "#14273d" });
  for (const stroke of strokesOf(pad.dataset.signer)) {
    pen.moveTo(...stroke[0]);
    for (const point of stroke) pen.lineTo(...point);
  }
  pen.stroke();
}

/** `signing` is the entry that signed the form, while it waits or if it was refused. */
export function showPads(current, signing) {
  if (!area) return;
  if (!sheet) made = JSON.parse(outbox.draft(DRAFT) || "null") ?? signing?.pads ?? {};
  if (sheet && versionOf(sheet) !== versionOf(current)) made = {};
  sheet = current;
  area.hidden = sheet.get("medium") !== "screen" || obstacles(sheet).length > 0;
  const signs = {
    patient: sheet.get("patient_signs") === "yes",
    chief: true,
    witness: ["person", "officer"].includes(sheet.get("witness")),
  };
  for (const pad of pads) {
    pad.hidden = !signs[pad.dataset.signer];
    draw(pad);
  }
  const statement = area.querySelector(".statement");
  statement.lang = sheet.get("language") ?? rules.language;
  const words = rules.declarations[statement.lang];
  const facts = {
    name: sheet.name || "…",
    born: sheet.birthDate ? dayInWords(sheet.birthDate) : "…",
  };
  const declaration = filled(
    sheet.get("patient_signs") === "no" ? words.attestation : words.declaration,
    facts,
  );
  say(statement, `${declaration}\n\n${words.not_final}`);
}

export function showPadErrors(errors) {
  for (const pad of pads) {
    const { signer, name } = pad.dataset;
    const isWiped = made[signer]?.strokes.length > 0 && !strokesOf(signer).length;
    say(pad.querySelector(".problem"), isWiped ? word("wiped") : (errors[name] ?? ""));
  }
}

for (const pad of pads) {
  const { signer } = pad.dataset;
  const canvas = pad.querySelector("canvas");
  let stroke = null;

  function set(strokes) {
    made[signer] = { strokes, over: signedOver(signer) };
    const isEmpty = Object.values(made).every((one) => !one.strokes.length);
    outbox.keepDraft(DRAFT, isEmpty ? "" : JSON.stringify(made));
    say(pad.querySelector(".problem"), "");
    draw(pad);
  }

  function extend({ offsetX, offsetY }) {
    const scale = canvas.width / canvas.clientWidth;
    const within = (offset, size) => Math.min(Math.max(Math.round(offset * scale), 0), size);
    stroke.push([within(offsetX, canvas.width), within(offsetY, canvas.height)]);
    const strokes = strokesOf(signer);
    set(strokes.includes(stroke) ? strokes : [...strokes, stroke]);
  }
  const takes = (event) => event.isPrimary && strokesOf(signer).flat().length < MAX_POINTS;

  canvas.onpointerdown = (event) => {
    if (!takes(event)) return;
    // A field that was still being typed in is settled first, or it would wipe this signature.
    document.activeElement?.blur();
    canvas.setPointerCapture(event.pointerId);
    stroke = [];
    extend(event);
  };
  canvas.onpointermove = (event) => stroke && takes(event) && extend(event);
  canvas.onlostpointercapture = () => {
    stroke = null;
  };
  pad.querySelector("[data-clear]").onclick = () => set([]);
}
