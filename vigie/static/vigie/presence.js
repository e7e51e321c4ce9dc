// Tell the server that someone is here, and tell them if their session has ended. A form is then
// held back, with what was typed, until they have signed in again. See vigie/presence.py.
const MINUTE = 60_000;
const banner = document.getElementById("signed-out");
const csrf = () => document.cookie.match(/(?:^|; )csrftoken=([^;]*)/)?.[1] ?? "";
let toldAt = Date.now();
let heardAt = Date.now();
let released = null;

/** A GET only asks. With no answer, nothing is known and nothing changes. */
export async function check(method = "GET") {
  try {
    const options = { method, headers: { "X-CSRFToken": csrf() }, redirect: "manual", signal: AbortSignal.timeout(3000) };
    const response = await fetch(banner.dataset.url, options);
    if (response.ok || response.type === "opaqueredirect") banner.hidden = (await response.text()) === banner.dataset.username;
  } catch {
    // Live pages have a warning of their own for this.
  }
  if (method === "POST") heardAt = Date.now();
  // Signing in again changes the token that this page's forms were given.
  if (banner.hidden && csrf()) for (const input of document.getElementsByName("csrfmiddlewaretoken")) input.value = csrf();
}

export const knownSignedOut = () => !banner.hidden;

for (const type of ["keydown", "pointerdown", "wheel", "input"]) {
  const tell = () => {
    if (Date.now() - toldAt < MINUTE) return;
    toldAt = Date.now();
    check("POST");
  };
  addEventListener(type, tell, { capture: true, passive: true });
}
setInterval(check, MINUTE);
addEventListener("focus", () => check());

addEventListener(
  "submit",
  async (event) => {
    const { target: form, submitter } = event;
    const unsure = !banner.hidden || Date.now() - heardAt > 2 * MINUTE;
    // A new call waits for nothing, and the outbox looks after what goes to the API.
    if (!unsure || form === released || !form.matches('main form[method="post"], #content form[method="post"]')) return;
    event.preventDefault();
    event.stopImmediatePropagation();
    await check("POST");
    if (!banner.hidden) return banner.querySelector("a").focus();
    released = form;
    form.requestSubmit(submitter);
    released = null;
  },
  { capture: true },
);
