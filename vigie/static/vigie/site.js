// What every page does: keyboard shortcuts, forms, and sending whatever the console left unsaved.
import "./forms.js";
import { forgetOthers } from "./keeping.js";
import { isLeaving, leave, leaveForConsole } from "./leaving.js";
import * as outbox from "./outbox.js";
import "./shortcuts.js";
import { clearEveryones, user } from "./storage.js";
import { showUnsent } from "./unsent.js";
import "./upgrading.js";

/** This page waits for the server, so that it can choose the moment at which it is replaced. */
async function openConsole(form) {
  leaveForConsole();
  const opened = await fetch(form.action, { method: "POST", body: new URLSearchParams(new FormData(form)) }).catch(() => null);
  // Where no case was opened, posting the form shows why.
  leaveForConsole(() => (opened?.url.includes("/console/") ? location.assign(opened.url) : form.submit()));
}

// A second press while the page is on its way must not open a second case.
document.addEventListener("submit", (event) => {
  if (!("once" in event.target.dataset)) return;
  const form = event.target;
  const toConsole = form.dataset.once === "console";
  if (isLeaving() || toConsole) event.preventDefault();
  if (isLeaving()) return;
  if (toConsole) openConsole(form);
  else leave();
});

// On the sign-in page there is no user, so every crew's missions are forgotten.
if (user || document.body.classList.contains("signing-in")) forgetOthers();
if (document.body.classList.contains("signing-in")) clearEveryones("signing-out");
if (user) {
  outbox.listen(showUnsent);
  showUnsent();
}
if (document.body.dataset.user) outbox.start();
