// What every page does: keyboard shortcuts, forms, and sending whatever the console left unsaved.
import "./forms.js";
import { isLeaving, leave, leaveForConsole } from "./leaving.js";
import * as outbox from "./outbox.js";
import "./shortcuts.js";
import { user } from "./storage.js";
import { showUnsent } from "./unsent.js";

// A second press while the page is on its way must not open a second case.
document.addEventListener("submit", (event) => {
  if (!("once" in event.target.dataset)) return;
  if (isLeaving()) event.preventDefault();
  else if (event.target.dataset.once === "console") leaveForConsole();
  else leave();
});

if (user) {
  outbox.listen(showUnsent);
  showUnsent();
}
if (document.body.dataset.user) outbox.start();
