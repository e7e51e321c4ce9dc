// What the editor's forms do in the page: grow, ask before destroying, and keep their place.
const entry = document.getElementById("entry");
const SCROLL = `scroll:${location.pathname}${location.search}`;

document.addEventListener("click", (event) => {
  const question = event.target.closest("[data-confirm]")?.dataset.confirm;
  if (question && !confirm(question)) event.preventDefault();
});

// A list of choices always ends in an empty one.
document.addEventListener("change", ({ target }) => {
  if (!target.matches(".selects select:last-of-type") || !target.value) return;
  const next = target.cloneNode(true);
  next.value = "";
  target.after(" ", next);
});

entry?.addEventListener("input", () => (entry.dataset.unsaved = ""));
entry?.addEventListener("submit", () => delete entry.dataset.unsaved);
entry?.querySelector(".saving a").addEventListener("click", () => delete entry.dataset.unsaved);
addEventListener("beforeunload", (event) => {
  if (entry && "unsaved" in entry.dataset) event.preventDefault();
});

// Moving a row reloads the page, which must come back where it was.
document.getElementById("moves")?.addEventListener("submit", () => sessionStorage.setItem(SCROLL, scrollY));
const scrolled = sessionStorage.getItem(SCROLL);
sessionStorage.removeItem(SCROLL);
if (scrolled && !document.querySelector('[role="alert"].error')) scrollTo(0, Number(scrolled));
