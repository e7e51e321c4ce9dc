// Where the keyboard goes once a suggestion has filled the town. People type without looking:
// some go on with the town, some with Enter, and some with the complaint.
import { $, read } from "./screen.js";

const town = $('[id="case.municipality"]');
const complaint = $('[id="case.complaint"]');
const PAUSE = 500;
/** Takes the suggestion again, while what is typed over its town may be the complaint. */
let retake = null;
let isEnterSpare = false;
let timer = null;

const plain = (text) =>
  text
    .normalize("NFD")
    .toLowerCase()
    .replace(/[^a-z0-9]/g, "");

/** A town that nobody typed is there to be confirmed or overruled. */
export function stopAtTown(takeAgain) {
  town.focus();
  town.select();
  retake = takeAgain;
}

export function goToComplaint({ skippingTown }) {
  retake = null;
  complaint.focus();
  isEnterSpare = skippingTown;
}

async function rescueComplaint() {
  const text = town.value;
  const answer = retake && (await read($("#suggestions").dataset.misplaced, { text }));
  if (!answer || !JSON.parse(answer).is_complaint) return;
  if (!retake || !town.value.startsWith(text.trim())) return;
  const hasFocus = document.activeElement === town;
  complaint.value = [town.value, complaint.value].filter(Boolean).join(" ");
  complaint.dispatchEvent(new Event("input", { bubbles: true }));
  retake();
  retake = null;
  if (hasFocus) complaint.focus();
}

town.addEventListener("input", () => {
  clearTimeout(timer);
  // A word is judged once it is finished.
  timer = setTimeout(rescueComplaint, town.value.endsWith(" ") ? 0 : PAUSE);
});
for (const box of [$('[id="case.address"]'), town]) {
  box.addEventListener("focus", () => {
    retake = null;
  });
}

complaint.addEventListener("keydown", (event) => {
  if (!isEnterSpare || event.key !== "Enter") return;
  isEnterSpare = false;
  if (!["", plain(town.value)].includes(plain(complaint.value))) return;
  // This Enter was meant for the town, which was skipped.
  event.preventDefault();
  if (!complaint.value) return;
  complaint.value = "";
  complaint.dispatchEvent(new Event("input", { bubbles: true }));
});
complaint.addEventListener("blur", () => {
  isEnterSpare = false;
});
