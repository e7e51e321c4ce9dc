// The regulating doctor's page.
import { messageOf, newId, request } from "../vigie/api.js";
import { shake } from "../vigie/forms.js";
import { live, showConnection } from "../vigie/live.js";
import { watchPartForLoss } from "../vigie/lost.js";
import { showCaseGone } from "../vigie/unsent.js";
import { autosave, fill, saveAll } from "./autosave.js";
import { keepDrafts } from "./drafts.js";

const record = document.getElementById("record");
const showSaved = autosave(record);
const showDrafts = keepDrafts(record);
const results = Object.assign(document.createElement("div"), { className: "results" });
results.dataset.keep = "";
const box = () => document.getElementById("find-diagnosis");
let adding = Promise.resolve();
/** The form that has waited for the record to be saved. */
let ready = null;
let isFirst = true;

live(record, 1500, (problem, html) => {
  showConnection(problem === "missing" ? null : problem);
  showCaseGone(problem === "missing");
  if (problem) return;
  watchPartForLoss(record, html, ".saved-field, .diagnoses .chip");
  showSaved();
  showDrafts();
  if (!isFirst) return;
  isFirst = false;
  if (document.activeElement === document.body) record.querySelector("textarea")?.focus();
});

async function found(words) {
  const url = `${record.dataset.find}?${new URLSearchParams({ words })}`;
  const response = words ? await fetch(url, { redirect: "manual" }).catch(() => null) : null;
  const list = document.createElement("div");
  list.innerHTML = response?.ok ? await response.text() : "";
  return list;
}

function showResults(...nodes) {
  results.replaceChildren(...nodes);
  box().after(results);
}

/** The box is emptied at once, since the next diagnosis may be typed before this one is saved. */
function add(code) {
  const words = box().value.trim();
  box().value = "";
  box().focus();
  results.replaceChildren();
  adding = adding.then(async () => {
    const list = code ? null : await found(words);
    const body = { add_diagnosis: code ?? list.querySelector("button")?.value };
    const url = box().dataset.url;
    const result =
      body.add_diagnosis && (await request({ url, method: "PATCH", id: newId(), body }));
    document.dispatchEvent(new CustomEvent("written", { detail: null }));
    if (result?.response?.ok) return;
    const cause = result?.response ? messageOf(result) : (list?.textContent.trim() ?? "");
    const problem = document.createElement("p");
    problem.className = "problem";
    problem.textContent = `${box().dataset.failed} ${words}. ${result?.failure ? "" : cause}`;
    box().value ||= words;
    showResults(problem);
  });
}

record.addEventListener("input", async ({ target }) => {
  if (target !== box()) return;
  const words = target.value.trim();
  const list = await found(words);
  if (target.value.trim() === words) showResults(...list.childNodes);
});

record.addEventListener("keydown", (event) => {
  if (event.target !== box() && !results.contains(event.target)) return;
  const stops = [box(), ...results.querySelectorAll("button")];
  const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
  if (step) {
    event.preventDefault();
    stops[stops.indexOf(event.target) + step]?.focus();
  } else if (event.key === "Enter" && event.target === box() && box().value.trim()) {
    add();
  }
});

results.addEventListener("click", ({ target }) => {
  if (target.closest("button")) add(target.closest("button").value);
});

record.addEventListener("click", ({ target }) => {
  const field = target.dataset.fills && document.getElementById(target.dataset.fills);
  if (field) fill(field, [field.value.trim(), target.value].filter(Boolean).join("\n"));
});

// A conclusion rests on the record, so the last words typed go first. Help never waits for them.
record.addEventListener("submit", async (event) => {
  const { target: form, submitter } = event;
  const kind = form.elements.kind?.value;
  if (!kind || kind === "dispatch" || ready === form) return;
  event.preventDefault();
  event.stopPropagation();
  await adding;
  if (!(await saveAll())) return shake(document.getElementById("autosave"));
  // A form takes no second submission while its first is still being handled.
  await new Promise((resolve) => setTimeout(resolve));
  ready = form;
  form.requestSubmit(submitter);
  ready = null;
});
