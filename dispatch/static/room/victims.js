// The table of victims.
import { live, showConnection } from "../vigie/live.js";
import { watchPartForLoss } from "../vigie/lost.js";
import { showCaseGone } from "../vigie/unsent.js";
import { autosave } from "./autosave.js";

const victims = document.getElementById("victims");
const showSaved = autosave(victims);

live(victims, 1500, (problem, html) => {
  showConnection(problem === "missing" ? null : problem);
  showCaseGone(problem === "missing");
  if (problem) return;
  watchPartForLoss(victims, html, ".victim-lines tbody tr");
  showSaved();
});

// Enter goes down a column, as in a spreadsheet.
victims.addEventListener("keydown", ({ key, target }) => {
  if (key !== "Enter" || !target.matches("input[data-save]")) return;
  const below = target.closest("tr").nextElementSibling?.querySelector(`[name="${target.name}"]`);
  if (below) below.focus();
  else target.blur();
});
