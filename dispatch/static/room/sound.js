// Optional sound. The choice is kept in this browser.
const KEY = "vigie:sound";
const button = document.getElementById("sound");
let audio = null;

const isOn = () => localStorage.getItem(KEY) === "on";

function show() {
  if (isOn() && !audio) {
    audio = new AudioContext();
    audio.onstatechange = show;
  }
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
  let known = null;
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
for (const type of ["pointerdown", "keydown"]) addEventListener(type, () => audio?.resume());
show();
