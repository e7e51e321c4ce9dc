// Photos and scans. Each waits on the device, like any other entry, until the server has it.
import { newId } from "../vigie/api.js";
import * as files from "../vigie/files.js";
import { make } from "../vigie/unsent.js";
import { list, say, word } from "./page.js";
import { mine, send } from "./saving.js";

const MEGABYTE = 2 ** 20;
// A larger photo is reduced, so that it gets through a weak link and holds up nothing behind it.
const REDUCED_FROM = 1.5 * MEGABYTE;
const LONGEST_SIDE = 2400;
const ACCEPTED = /^(%PDF-|\xff\xd8\xff|\x89PNG|.{4}ftyp(hei|hev|mif1|msf1))/s;
const form = document.getElementById("scan");

async function reduced(file) {
  try {
    const picture = await createImageBitmap(file);
    const scale = Math.min(LONGEST_SIDE / Math.max(picture.width, picture.height), 1);
    const canvas = new OffscreenCanvas(picture.width * scale, picture.height * scale);
    const pen = Object.assign(canvas.getContext("2d"), { fillStyle: "white" });
    pen.fillRect(0, 0, canvas.width, canvas.height);
    pen.drawImage(picture, 0, 0, canvas.width, canvas.height);
    return await canvas.convertToBlob({ type: "image/jpeg", quality: 0.85 });
  } catch {
    // A PDF, or HEIC in a browser that cannot open it. The server converts that.
    return file;
  }
}

/** Returns what went wrong, if anything. */
async function attach(chosen, label) {
  const start = String.fromCharCode(...new Uint8Array(await chosen.slice(0, 12).arrayBuffer()));
  if (!ACCEPTED.test(start)) return word("wrong-file");
  const file = chosen.size > REDUCED_FROM ? await reduced(chosen) : chosen;
  if (file.size > form.dataset.megabytes * MEGABYTE) return word("too-large");
  const attachment = newId();
  try {
    await files.put(attachment, await file.arrayBuffer());
  } catch {
    return word("no-room");
  }
  send("attach", {
    url: form.action,
    body: { label, prefilled: false },
    attachment,
    label,
    keeps: null,
  });
}

export function showScans() {
  const waiting = mine().filter(({ step, refusal }) => step === "attach" && !refusal);
  const line = ({ label }) =>
    make(
      "p",
      { className: "row" },
      label,
      make("span", { className: "chip warn" }, word("not-sent")),
    );
  list(form.querySelector(".waiting"), waiting.map(line));
}

form?.addEventListener("submit", (event) => event.preventDefault());
form?.addEventListener("change", async ({ target }) => {
  if (target.type !== "file") return;
  const label = form.elements.label.value.trim() || word("photo");
  const problems = [];
  for (const file of [...target.files]) {
    const problem = await attach(file, label);
    if (problem) problems.push(`${file.name} · ${problem}`);
  }
  target.value = "";
  if (!problems.length) form.reset();
  say(form.querySelector(".problem"), problems.join(" "));
});
