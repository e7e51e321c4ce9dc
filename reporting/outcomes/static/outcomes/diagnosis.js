// Suggests diagnoses as they are typed. With no network, whatever was typed is kept as it is.
const TIMEOUT = 2500;
const MOST = 6;

async function search(area, typed) {
  try {
    const url = `${area.dataset.search}?${new URLSearchParams({ q: typed.slice(0, 100) })}`;
    const response = await fetch(url, { signal: AbortSignal.timeout(TIMEOUT) });
    return (await response.json()).results.slice(0, MOST);
  } catch {
    return [];
  }
}

function buttonFor({ code, label }) {
  const properties = { type: "button", value: `${label} (${code})`, textContent: label };
  return Object.assign(document.createElement("button"), properties);
}

/** It is the page's own, so that a live part leaves it alone when it is drawn again. */
function foundIn(area) {
  if (!area.querySelector(".found")) {
    const found = Object.assign(document.createElement("div"), { className: "taps found" });
    found.dataset.keep = "";
    area.append(found);
  }
  return area.querySelector(".found");
}

document.addEventListener("input", async ({ target, isTrusted }) => {
  const area = target.closest(".diagnosis");
  if (!area || !isTrusted) return;
  const typed = target.value;
  const found = typed.trim() ? await search(area, typed) : [];
  if (target.value === typed) foundIn(area).replaceChildren(...found.map(buttonFor));
});

document.addEventListener("click", ({ target }) => {
  if (!target.matches(".diagnosis button")) return;
  const input = target.closest(".diagnosis").querySelector("input");
  input.value = target.value;
  // So that a page which keeps drafts keeps this too.
  input.dispatchEvent(new Event("input", { bubbles: true }));
});

document.addEventListener("reset", ({ target }) => target.querySelector(".found")?.remove());
