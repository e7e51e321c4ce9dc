// The content security policy forbids `style` attributes. Values that come from data, such as a
// level's colour, are written `data-style="--name: value; …"`, and set here before each paint.
{
  const paint = (element) => {
    for (const name of [...element.style]) if (name.startsWith("--")) element.style.removeProperty(name);
    for (const [, name, value] of (element.dataset.style ?? "").matchAll(/(--[\w-]+): ([#\w.-]+)/g)) {
      element.style.setProperty(name, value);
    }
  };
  new MutationObserver((changes) => {
    for (const { type, target, addedNodes } of changes) {
      if (type === "attributes") paint(target);
      for (const node of addedNodes) {
        if (node.nodeType !== Node.ELEMENT_NODE) continue;
        if ("style" in node.dataset) paint(node);
        node.querySelectorAll("[data-style]").forEach(paint);
      }
    }
  }).observe(document.documentElement, { subtree: true, childList: true, attributeFilter: ["data-style"] });
}
