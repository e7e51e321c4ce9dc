// Send a source for its preview, then the same source again with what was ticked.
const refusal = document.getElementById("refusal");
const outcome = document.getElementById("outcome");
let source = null;
let busy = false;

function refuse(cause) {
  refusal.textContent = `${refusal.dataset.lead} ${cause}`;
  refusal.hidden = false;
}

document.addEventListener("submit", async (event) => {
  const form = event.target;
  if (!form.matches("[data-source], #confirm")) return;
  event.preventDefault();
  if (busy) return;
  refusal.hidden = true;
  if (form.id !== "confirm") {
    source = [...new FormData(form)];
    outcome.replaceChildren();
  }
  const chooser = form.elements.file;
  if (chooser?.files[0].size > chooser?.dataset.megabytes * 2 ** 20) return refuse(chooser.dataset.tooLarge);

  const body = new FormData(form.id === "confirm" ? form : undefined);
  source.forEach(([name, value]) => body.append(name, value));
  busy = form.ariaBusy = true;
  const answer = await fetch(location.pathname, { method: "POST", body })
    .then((response) => response.json())
    .catch(() => ({ detail: refusal.dataset.offline }));
  if (answer.url) return location.assign(answer.url);
  busy = form.ariaBusy = false;
  if (answer.detail) return refuse(answer.detail);
  outcome.innerHTML = answer.preview;
  outcome.focus();
});
