// While the next page is on its way, keys meant for it must not answer on this one.
const PATIENCE = 3000;
// What is being typed for a console must not go to this page just because the server is slow.
const CONSOLE_PATIENCE = 10_000;
// The pause that is waited for before the page changes: after a command, and after a character.
const PAUSE = { command: 350, character: 900 };
const LONGEST_WAIT = 8000;
const { typeAhead } = window;
const echo = document.getElementById("typed-ahead");
let timer = null;
let focused = null;
let quietAt = 0;
let thawed = new AbortController();

export const isLeaving = () => timer !== null;

/** Freeze the page. If no other has come in time, it works again: help is never held up. */
export function leave(patience = PATIENCE) {
  if (!isLeaving()) focused = document.activeElement;
  thawed.abort();
  document.querySelector("main").inert = true;
  clearTimeout(timer);
  timer = setTimeout(thaw, patience);
}

/** Keep the keys from now on. `go` changes the page, and is called once the typing pauses. */
export async function leaveForConsole(go, patience = CONSOLE_PATIENCE) {
  leave(patience);
  typeAhead.start();
  if (!go) return;
  const atLatest = performance.now() + LONGEST_WAIT;
  while (performance.now() < Math.min(quietAt, atLatest)) await new Promise((resolve) => setTimeout(resolve, 25));
  leave(patience);
  go();
}

/** The next page may still come, so its keys are kept until someone works here again. */
function thaw() {
  clearTimeout(timer);
  timer = null;
  typeAhead.pause();
  document.querySelector("main").inert = false;
  focused.focus();
  thawed = new AbortController();
  for (const type of ["keydown", "pointerdown"]) addEventListener(type, forgetKeys, { capture: true, signal: thawed.signal });
}

function forgetKeys() {
  thawed.abort();
  typeAhead.take();
  echo.hidden = true;
}

addEventListener("typed-ahead", ({ detail: key }) => {
  quietAt = performance.now() + (/^F\d/.test(key) ? PAUSE.command : PAUSE.character);
  echo.lastElementChild.textContent = typeAhead.text();
  echo.hidden = !isLeaving() || !typeAhead.text();
});
addEventListener("keydown", ({ key }) => key === "Escape" && isLeaving() && thaw());
