// The console's form beside the draft. The server works out the level; nothing is saved.
const PAUSE = 250;
const box = document.getElementById("preview");
const trial = document.getElementById("trial");
const fault = document.getElementById("preview-fault");
const entry = document.getElementById("entry");
const example = [...document.querySelectorAll("[data-answers]")];
const KEPT = `trial:${box.dataset.draft}`;

// The trial answers follow the editor from page to page, unless the page is an example's own.
const kept = example.length && !("new" in entry.dataset) ? null : JSON.parse(sessionStorage.getItem(KEPT));
let answers = kept ?? { facts: {}, rows: {}, ...Object.fromEntries(example.map((field) => [field.name, JSON.parse(field.value)])) };
let shown = null;
let latest = 0;
let timer;

function split(name) {
  const [kind, ...key] = name.split(".");
  return [kind, key.join(".")];
}

function give(name, value) {
  const [kind, key] = split(name);
  if (value) answers[kind][key] = value;
  else delete answers[kind][key];
}

function keep() {
  sessionStorage.setItem(KEPT, JSON.stringify(answers));
  for (const field of example) field.value = JSON.stringify(answers[field.name]);
}

function say(text) {
  fault.textContent = text ?? "";
  fault.hidden = !text;
  box.classList.toggle("stale", Boolean(text));
}

async function refresh() {
  const turn = ++latest;
  const body = new URLSearchParams(entry ? new FormData(entry) : {});
  body.set("csrfmiddlewaretoken", box.querySelector("[name=csrfmiddlewaretoken]").value);
  for (const kind in answers) body.set(`trial-${kind}`, JSON.stringify(answers[kind]));
  const state = await fetch(box.dataset.url, { method: "POST", body })
    .then((response) => (response.ok ? response.json() : Promise.reject()))
    .catch(() => ({ fault: box.dataset.offline }));
  if (turn !== latest) return;
  say(state.fault);
  if (!state.fault) show(state);
}

function show(state) {
  if (state.form !== shown) {
    const open = [...trial.children].map((sheet) => sheet.open);
    trial.innerHTML = shown = state.form;
    open.forEach((was, n) => trial.children[n]?.toggleAttribute("open", was));
  }
  for (const [name, html] of Object.entries(state.panels)) box.querySelector(`[data-panel="${name}"]`).innerHTML = html;
  // An answer to something that the draft no longer has could be neither seen nor taken back.
  for (const name in state.refused) {
    if (!trial.querySelector(`[data-field="${CSS.escape(name)}"]`)) give(name, "");
  }
  keep();
  for (const prompt of trial.querySelectorAll("[data-prompt]")) prompt.hidden = state.hidden.includes(prompt.dataset.prompt);
  for (const field of trial.querySelectorAll("[data-field]:not(.score)")) {
    const [kind, key] = split(field.dataset.field);
    const input = field.querySelector("input");
    const answer = String(answers[kind][key] ?? "");
    if (input && input !== document.activeElement) input.value = state.typed[key] ?? answer;
    for (const button of field.querySelectorAll(".choices button")) button.setAttribute("aria-pressed", button.value === answer);
    if (kind === "rows") field.dataset.holds = state.rows[key] ?? "";
    const refusal = state.refused[field.dataset.field] ?? "";
    field.dataset.refused = refusal;
    if (input) field.querySelector(".echo").textContent = refusal;
  }
}

function soon(wait = PAUSE) {
  keep();
  clearTimeout(timer);
  timer = setTimeout(refresh, wait);
}

trial.addEventListener("input", ({ target }) => {
  give(target.closest("[data-field]").dataset.field, target.value.trim());
  soon();
});
trial.addEventListener("click", ({ target }) => {
  const button = target.closest(".choices button");
  if (!button) return;
  give(button.closest("[data-field]").dataset.field, button.getAttribute("aria-pressed") === "true" ? "" : button.value);
  soon(0);
});
document.getElementById("clear").addEventListener("click", () => {
  answers = { facts: {}, rows: {} };
  soon(0);
});
entry?.addEventListener("input", () => soon());
soon(0);
