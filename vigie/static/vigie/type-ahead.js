// Keys pressed while a console is on its way are kept for it, on the page that is left and on the
// console itself until its modules have run. This is no module, so that it runs before all else.
//
// Between the two pages the browser drops keys, and no script sees them. So leaving.js changes page
// only in a pause of the typing, and the console warns if typing may have met that gap all the same.
window.typeAhead = (() => {
  const STORED = "vigie:type-ahead";
  const FRESH = 30_000;
  const KEPT = /^(.|Enter|Tab|Backspace|Arrow.+|F[346-9]|F10)$/;
  const FIELDS = ["key", "code", "altKey", "ctrlKey", "shiftKey"];
  let keys = [];
  let listening = null;

  function stored(action, ...value) {
    try {
      return sessionStorage[action](STORED, ...value);
    } catch {
      return null;
    }
  }

  function keep(event, ...pressed) {
    event.preventDefault();
    event.stopImmediatePropagation();
    keys.push(...pressed);
    stored("setItem", JSON.stringify({ keys, from: location.href, at: Date.now() }));
    dispatchEvent(new CustomEvent("typed-ahead", { detail: event.key }));
  }

  function onKey(event) {
    const isCommand = event.metaKey || (event.ctrlKey && !event.altKey);
    // F1 and F2 would open yet another console.
    if (/^F[12]$/.test(event.key)) keep(event);
    else if (KEPT.test(event.key) && !isCommand) keep(event, Object.fromEntries(FIELDS.map((name) => [name, event[name]])));
  }

  function onPaste(event) {
    keep(event, { text: event.clipboardData.getData("text") });
  }

  function start() {
    if (listening) return;
    listening = new AbortController();
    addEventListener("keydown", onKey, { capture: true, signal: listening.signal });
    addEventListener("paste", onPaste, { capture: true, signal: listening.signal });
  }

  function pause() {
    listening?.abort();
    listening = null;
  }

  /** Stop, and give up the keys. */
  function take() {
    pause();
    stored("removeItem");
    return keys.splice(0);
  }

  function text() {
    const add = (typed, { key, text }) =>
      key === "Backspace" ? typed.slice(0, -1) : typed + (text ?? (key.length === 1 ? key : " "));
    return keys.reduce(add, "").trim();
  }

  const api = { start, pause, take, text, firstKeyAt: null };
  const left = JSON.parse(stored("getItem"));
  stored("removeItem");
  if ("wanted" in document.currentScript.dataset) {
    // After a reload, they were meant for another console than this one.
    const isForHere = left && left.from !== location.href && Date.now() - left.at < FRESH;
    keys = isForHere ? left.keys : [];
    addEventListener("keydown", ({ isTrusted, timeStamp }) => isTrusted && (api.firstKeyAt ??= timeStamp), { capture: true });
    start();
  }
  return api;
})();
