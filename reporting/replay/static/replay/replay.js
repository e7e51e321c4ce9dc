// Start a replay and follow it, without touching what the director is typing.
const EVERY = 700;
const panel = document.getElementById("replay");
let timer;

async function load(options) {
  const response = await fetch(panel.dataset.url, options).catch(() => null);
  if (response?.ok && !response.redirected) panel.innerHTML = await response.text();
  else if (options || response?.redirected) return location.reload();
  follow();
}

function follow() {
  clearTimeout(timer);
  if (panel.querySelector("[data-running]")) timer = setTimeout(load, EVERY);
}

panel.addEventListener("submit", (event) => {
  event.preventDefault();
  event.submitter.disabled = true;
  load({ method: "POST", body: new FormData(event.target) });
});
follow();
