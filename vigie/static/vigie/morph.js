// Bring an element in line with new HTML, keeping the focus, what was typed and what was unfolded.
// Children are matched by `data-key`, or else in order. One with `data-keep` is the page's own.
const OWN_ATTRIBUTES = ["open", "aria-busy", "aria-current", "style"];

const keyOf = (node) => `${node.nodeName}:${node.dataset?.key ?? ""}`;

export function morph(element, html) {
  const template = document.createElement("template");
  template.innerHTML = html;
  morphLike(element, template.content);
}

/** The same, from the children of a node, which may be moved out of it. */
export function morphLike(element, wanted) {
  const focused = element.contains(document.activeElement) && document.activeElement;
  morphChildren(element, wanted);
  if (!focused || focused === document.activeElement) return;
  // Never another button: the next Enter would send a unit that nobody chose.
  (focused.isConnected ? focused : element).focus({ preventScroll: true });
}

function morphChildren(parent, wanted) {
  const old = [...parent.childNodes].filter((node) => node.dataset?.keep === undefined);
  const spare = Map.groupBy(old, keyOf);
  const pairs = [...wanted.childNodes].map((node) => [spare.get(keyOf(node))?.shift(), node]);
  for (const node of [...spare.values()].flat()) node.remove();
  // What the page put at the end, such as a field's problem, stays at the end.
  let before = parent.lastChild?.dataset?.keep === undefined ? null : parent.lastChild;
  for (const [match, node] of pairs.reverse()) {
    if (match) morphNode(match, node);
    const placed = match ?? node;
    if (placed.parentNode !== parent || placed.nextSibling !== before) parent.insertBefore(placed, before);
    before = placed;
  }
}

function morphNode(node, wanted) {
  if (node.nodeType !== Node.ELEMENT_NODE) {
    if (node.nodeValue !== wanted.nodeValue) node.nodeValue = wanted.nodeValue;
    return;
  }
  for (const name of new Set([...node.getAttributeNames(), ...wanted.getAttributeNames()])) {
    const value = wanted.getAttribute(name);
    if (OWN_ATTRIBUTES.includes(name) || node.getAttribute(name) === value) continue;
    if (value === null) node.removeAttribute(name);
    else node.setAttribute(name, value);
  }
  morphChildren(node, wanted);
}
