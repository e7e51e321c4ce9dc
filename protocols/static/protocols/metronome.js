// The beat for chest compressions, by sound and by sight.
let running = null;

export function stopMetronome() {
  if (!running) return;
  running.audio.close();
  running.pulse.cancel();
  running.button.setAttribute("aria-pressed", "false");
  running = null;
}

function start(button) {
  const seconds = 60 / Number(button.dataset.metronome);
  const audio = new AudioContext();
  // One looped beat on the audio clock keeps time even when the tab is busy or hidden.
  const buffer = audio.createBuffer(1, Math.round(audio.sampleRate * seconds), audio.sampleRate);
  const samples = buffer.getChannelData(0);
  for (let i = 0; i < audio.sampleRate * 0.06; i++) {
    const time = i / audio.sampleRate;
    samples[i] = 0.6 * Math.sin(2 * Math.PI * 880 * time) * Math.exp(-60 * time);
  }
  const source = new AudioBufferSourceNode(audio, { buffer, loop: true });
  source.connect(audio.destination);
  source.start();
  const timing = { duration: seconds * 1000, iterations: Infinity };
  const pulse = button.querySelector(".beat").animate({ opacity: [1, 0] }, timing);
  button.setAttribute("aria-pressed", "true");
  running = { button, audio, pulse };
}

document.addEventListener("click", (event) => {
  const button = event.target.closest("[data-metronome]");
  if (!button) return;
  const wasRunning = running?.button === button;
  stopMetronome();
  if (!wasRunning) start(button);
});
