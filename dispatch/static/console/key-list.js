// The list of keys. Any key that acts on the call puts it away, and then acts.
import { isTextField } from "../vigie/shortcuts.js";
import { $ } from "./screen.js";

const list = $("#keys");

$("#open-keys").addEventListener("click", () => list.showModal());

addEventListener(
  "keydown",
  (event) => {
    const { key, target } = event;
    const isQuestionMark = key === "?" && !(isTextField(target) && target.value !== "");
    if (list.open && (isQuestionMark || event.altKey || /^F\d+$/.test(key))) list.close();
    else if (isQuestionMark && !target.closest(".forms input")) list.showModal();
    else return;
    if (isQuestionMark) event.preventDefault();
  },
  { capture: true },
);
