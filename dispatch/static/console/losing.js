// What the console lists when a failover has lost the last entries of its case.
import { shownAs } from "../vigie/forms.js";
import { linesIn, watchForLoss } from "../vigie/lost.js";
import { $ } from "./screen.js";

const LINES_OF_PANELS = {
  chosen: ".chosen",
  answered: "button",
  notes: ".note",
  decided: ".recorded",
};

function detailLine([name, value]) {
  const field = $(`[aria-labelledby="h-place"] [id="${name}"]`);
  if (!field || !value) return [];
  return `${field.labels[0].textContent.trim()} · ${shownAs(field, value)}`;
}

function linesOf({ values, typed, panels }) {
  const details = Object.entries({ ...values, ...typed }).flatMap(detailLine);
  const others = Object.entries(LINES_OF_PANELS).flatMap(([name, selector]) =>
    linesIn(panels[name], selector),
  );
  return [...details, ...others];
}

export const showLoss = (state) => watchForLoss(state, () => linesOf(state));
