// The long lists of signs and red flags: opening one goes to its box, and typing there narrows it.
import { showFields } from "./fields.js";
import { $, $$ } from "./screen.js";

const plain = (text) =>
  text.toLowerCase().replaceAll("œ", "oe").normalize("NFD").replace(/\p{M}/gu, "");

for (const box of $$("[data-filter]")) {
  const list = box.closest("details");
  list.addEventListener("toggle", () => {
    if (!list.open) return;
    const waiting = $("template", list);
    waiting?.replaceWith(waiting.content);
    showFields();
    $("summary", list).scrollIntoView({ block: "start" });
    box.focus({ preventScroll: true });
  });
  box.addEventListener("input", () => {
    const words = plain(box.value).split(/\s+/);
    const lines = $$(":is(.question, .rows) > *", list);
    for (const line of lines) {
      line.hidden = !words.every((word) =>
        plain(`${line.dataset.name ?? ""} ${line.textContent}`).includes(word),
      );
    }
    $("[data-no-match]", list).hidden = lines.some((line) => !line.hidden);
  });
}
