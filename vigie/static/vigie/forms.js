// A form with `data-post` writes to the API at once, or says that it could not. Unlike an entry
// in the outbox it is never sent later by itself: by then, the unit may be needed elsewhere.
//   data-method      in place of POST
//   data-then        the page to go on to; {name} is filled from the answer
//   data-when-saved  waits until the outbox is empty for this console
//   data-stays       the fold that it is in stays open
//   data-values      on a checkbox, the JSON of the fields that it adds
//   data-list        names the checkboxes that make a list
import { messageOf, newId, request } from "./api.js";
import { leave, leaveForConsole } from "./leaving.js";
import * as outbox from "./outbox.js";

/** By form, the request that got no answer. Sent again, it keeps its key and so has one effect. */
const unanswered = new WeakMap();
const word = (name) => document.getElementById("failures").content.querySelector(`[data-word="${name}"]`).textContent;

/** Show that a key or a click did nothing. */
export const shake = (element) => void element.animate({ translate: ["0", "-4px", "4px", "-4px", "0"] }, 300);

export function valuesOf(form, submitter) {
  const data = new FormData(form, submitter);
  const body = {};
  for (const [name, value] of data) {
    const [outer, inner] = name.split(".");
    body[outer] = inner ? { ...body[outer], [inner]: value } : value;
  }
  for (const { value } of form.querySelectorAll("[data-names]")) {
    if (value) body[value.split(":")[0]] = value.slice(value.indexOf(":") + 1);
  }
  for (const { dataset } of form.querySelectorAll("[data-values]:checked")) Object.assign(body, JSON.parse(dataset.values));
  if (form.dataset.list) body[form.dataset.list] = data.getAll(form.dataset.list);
  return body;
}

/** A refusal often comes with a change that takes its form away, so it outlives the form. */
function complain(area, text) {
  const problem = Object.assign(document.createElement("p"), { className: "problem", role: "alert", textContent: text });
  problem.dataset.keep = "";
  problem.onclick = () => problem.remove();
  area.prepend(problem);
}

async function allSaved() {
  const reference = document.getElementById("console").dataset.case;
  outbox.hurry();
  for (let tries = 0; tries < 40; tries += 1) {
    if (!outbox.entries().some((entry) => entry.case === reference)) return true;
    await new Promise((resolve) => setTimeout(resolve, 100));
  }
  return false;
}

async function post(form, submitter) {
  const body = valuesOf(form, submitter);
  const { post: url, method = "POST" } = form.dataset;
  const earlier = unanswered.get(form);
  const id = earlier && JSON.stringify(earlier.body) === JSON.stringify(body) ? earlier.id : newId();
  if ("whenSaved" in form.dataset && !(await allSaved())) return word("unsaved");

  const result = await request({ url, method, id, body });
  unanswered.set(form, result.failure && { id, body });
  if (result.failure) return word(result.failure);
  if (!result.response.ok) return messageOf(result);
  form.reset();
  const details = form.closest("details");
  if (details && !("stays" in form.dataset)) details.open = false;
  if (!form.dataset.then) return;
  const next = form.dataset.then.replace(/{(\w+)}/g, (_, name) => result.answer[name]);
  if (next.includes("/console/")) return void leaveForConsole(() => location.assign(next));
  leave();
  location.assign(next);
}

document.addEventListener("submit", async (event) => {
  const form = event.target;
  if (!form.dataset.post) return;
  event.preventDefault();
  if (form.ariaBusy) return shake(form);
  const area = form.closest("[data-live]");
  (area ?? form).querySelector(":scope > .problem")?.remove();
  form.ariaBusy = "true";
  const shown = area?.dataset.url;
  const about = [form.closest("[data-about]")?.dataset.about, event.submitter?.ariaLabel ?? event.submitter?.textContent];
  const problem = await post(form, event.submitter).finally(() => (form.ariaBusy = null));
  // By now the person may have put the desk away, or turned to another case.
  const movedOn = area && (area.hidden || area.dataset.url !== shown);
  if (problem && movedOn) complain(document.getElementById("failed"), [...about, problem].filter(Boolean).join(" · "));
  else if (problem) complain(area ?? form, problem);
  document.dispatchEvent(new CustomEvent("written", { detail: problem ? null : form }));
});

// Where a form has several buttons, Enter in a field must not choose the first.
document.addEventListener("keydown", (event) => {
  if (event.key === "Enter" && event.target.matches("[data-no-enter]")) event.preventDefault();
});

/** A value as this field would show it: for a list, the text of its option. */
export const shownAs = (field, value) => [...(field.options ?? [])].find((option) => option.value === value)?.text ?? value;
