// On-screen signatures. They stay on the device until the form is recorded, and go with it.
import * as outbox from "../vigie/outbox.js";
import { paper } from "./fields.js";

const MAX_POINTS = 4000;
// By version: those left by a page closed before its form was sent must not sign the next.
const DRAFT = `${paper.dataset.api}signatures/${paper.dataset.version}`;
const pads = [...paper.querySelectorAll(".pad")];
const strokes = JSON.parse(outbox.draft(DRAFT) || "{}");

export const signatures = () => strokes;

function draw(pad) {
  const pen = pad.querySelector("canvas").getContext("2d");
  pen.reset();
  Object.assign(pen, { lineWidth: 3, lineCap: "round", lineJoin: "round", strokeStyle: "#14273d" });
  for (const stroke of strokes[pad.dataset.signer] ?? []) {
    pen.moveTo(...stroke[0]);
    for (const point of stroke) pen.lineTo(...point);
  }
  pen.stroke();
}

function changed(pad) {
  outbox.keepDraft(DRAFT, Object.keys(strokes).length ? JSON.stringify(strokes) : "");
  if (pad) draw(pad);
}

/** A signature is for what was on the screen when it was made. */
export function wipe(signers = Object.keys(strokes)) {
  for (const signer of signers) delete strokes[signer];
  changed();
  pads.forEach(draw);
}

for (const pad of pads) {
  const { signer } = pad.dataset;
  const canvas = pad.querySelector("canvas");
  let stroke = null;

  function extend({ offsetX, offsetY }) {
    const scale = canvas.width / canvas.clientWidth;
    const within = (offset, size) => Math.min(Math.max(Math.round(offset * scale), 0), size);
    stroke.push([within(offsetX, canvas.width), within(offsetY, canvas.height)]);
    changed(pad);
  }
  const hasRoom = () => (strokes[signer] ?? []).flat().length < MAX_POINTS;

  canvas.onpointerdown = (event) => {
    if (!event.isPrimary || !hasRoom()) return;
    canvas.setPointerCapture(event.pointerId);
    (strokes[signer] ??= []).push((stroke = []));
    extend(event);
  };
  canvas.onpointermove = (event) => stroke && event.isPrimary && hasRoom() && extend(event);
  canvas.onlostpointercapture = () => (stroke = null);
  pad.querySelector("[data-clear]").onclick = () => {
    delete strokes[signer];
    changed(pad);
  };
  draw(pad);
}
