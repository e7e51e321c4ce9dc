// The console's links to the room: the desk, repeat calls, and calls that ring or drop.
import { desk, focusDesk } from "../room/desk.js";
import { live } from "../vigie/live.js";
import * as outbox from "../vigie/outbox.js";
import { $, config, isMine, send } from "./screen.js";

const opener = $("#open-desk");
const refreshRepeats = live($("#repeats"), 4000);
let cameFrom = null;

function showDesk(open) {
  if (open) cameFrom = document.activeElement;
  desk.hidden = !open;
  opener.ariaExpanded = open;
  if (open) focusDesk();
  else if ([document.body, opener].includes(document.activeElement) || desk.contains(document.activeElement)) cameFrom?.focus();
}

opener.addEventListener("click", () => showDesk(desk.hidden));
desk.addEventListener("keydown", ({ key }) => key === "Escape" && showDesk(false));
// A shortcut to a field that the desk covers puts the desk away.
document.addEventListener("focusin", ({ target }) => {
  if (!desk.hidden && target.closest('[aria-labelledby="h-place"]')) showDesk(false);
});

$("#repeats").addEventListener("click", ({ target, currentTarget: list }) => {
  const grounds = target.closest("[data-unrelated]")?.dataset.unrelated;
  if (!grounds) return;
  const url = new URL(list.dataset.url, location.href);
  url.searchParams.append("unrelated", grounds);
  list.dataset.url = url;
  refreshRepeats();
});
outbox.listen(({ saved }) => saved?.method === "PATCH" && isMine(saved) && refreshRepeats());

document.addEventListener("click", ({ target, detail }) => {
  if (target.closest('[data-go="desk"]')) showDesk(true);
  if (detail < 2 && target.closest("[data-dropped]")) send(`calls/${config.call}/dropped/`, {}, { kind: "other" });
});

// A console may open by itself. Only a touch shows that someone is there to answer.
const ringing = $("#ringing");
const answered = new AbortController();
for (const type of ringing ? ["keydown", "pointerdown"] : []) {
  const answer = () => {
    answered.abort();
    ringing.requestSubmit();
  };
  $("main").addEventListener(type, answer, { signal: answered.signal });
}
