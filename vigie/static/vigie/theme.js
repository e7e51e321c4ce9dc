// Light or dark. This is no module, so that the page is first drawn in the right one.
// The name and the values are those of Django's admin, so one choice serves both.
{
  const root = document.documentElement;
  const stored = (action, ...value) => {
    try {
      return localStorage[action]("theme", ...value);
    } catch {
      // Without storage, the choice lasts as long as the page.
      return null;
    }
  };
  const follow = () => {
    root.dataset.theme = stored("getItem") ?? "auto";
  };
  const isDark = () =>
    root.dataset.theme === "dark" ||
    (root.dataset.theme !== "light" && matchMedia("(prefers-color-scheme: dark)").matches);

  follow();
  addEventListener("storage", ({ key }) => key === "theme" && follow());
  document.addEventListener("click", ({ target }) => {
    if (!target.closest("#theme")) return;
    root.dataset.theme = isDark() ? "light" : "dark";
    stored("setItem", root.dataset.theme);
  });
}
