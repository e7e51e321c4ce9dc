// Optional sound. The choice is kept in this browser.
import { carry, holdWhile } from "../vigie/reloading.js";

const KEY = "vigie:sound";
// Whoever touched the page this recently is still there, and will see that the sound needs a touch.
const ATTENDED = 60_000;
const button = document.getElementById("sound");
let audio = null;
let isTouched = false;
/** The sound started before anyone touched the page, so it will after a reload too. */
let needsNoTouch = false;

const isOn = () => localStorage.getItem(KEY) === "on";

function show() {
  if (isOn() && !audio) {
    audio = new AudioContext();
    audio.onstatechange = show;
  }
  needsNoTouch ||= audio?.state === "running" && !isTouched;
  if (!button) return;
  button.ariaPressed = isOn();
  // A browser allows no sound until the page has been touched.
  document.getElementById("muted").hidden = !isOn() || audio.state === "running";
}

/** Play these pitches one after the other. */
export function play(...pitches) {
  if (!isOn() || audio?.state !== "running") return;
  pitches.forEach((frequency, n) => {
    const tone = new OscillatorNode(audio, { frequency });
    tone.connect(new GainNode(audio, { gain: 0.25 })).connect(audio.destination);
    tone.start(audio.currentTime + n * 0.22);
    tone.stop(audio.currentTime + n * 0.22 + 0.18);
  });
}

/** A function that calls `ring` when the area holds a `data-chime` word that it did not before. */
export function onNews(area, ring) {
  let known = carry(`news ${area.id}`, () => known);
  return () => {
    const words = [...area.querySelectorAll("[data-chime]")].flatMap((item) => item.dataset.chime.trim().split(" "));
    if (known && words.some((word) => !known.includes(word))) ring();
    known = words;
  };
}

button?.addEventListener("click", async () => {
  localStorage.setItem(KEY, isOn() ? "off" : "on");
  show();
  await audio?.resume();
  play(660);
});
for (const type of ["pointerdown", "keydown"]) {
  addEventListener(type, () => {
    isTouched = true;
    audio?.resume();
  });
}
// A screen that nobody is at must not fall silent.
holdWhile((idle) => isOn() && audio?.state === "running" && !needsNoTouch && idle > ATTENDED);
show();
