// Build a condition from menus. Its tree, described in editor/conditions.py, lives in a hidden field.
const facts = JSON.parse(document.getElementById("vocabulary").textContent);
const piece = (name) => document.getElementById(`piece-${name}`).content.firstElementChild.cloneNode(true);
const newTest = () => ({ fact: "", comparison: "at_least", values: [] });
const named = (element) => Object.fromEntries(
  [...element.querySelectorAll("[data-part], [data-slot]")].map((part) => [part.dataset.part ?? part.dataset.slot, part]),
);

function bind(control, value, change) {
  control.value = value;
  control.addEventListener("input", () => change(control.value));
}

/** What tests and inner groups share: "if" or "unless", and a button to remove them. */
function asPart(slots, node, remove) {
  const unless = piece("unless");
  bind(unless, node.unless ? "unless" : "", (value) => (node.unless = Boolean(value)));
  slots.unless.replaceWith(unless);
  slots.remove.replaceWith(Object.assign(piece("remove"), { onclick: remove }));
}

function drawGroup(group, changed, remove) {
  const element = piece("group");
  const slots = named(element);
  const lead = element.querySelector(".lead");
  const refresh = () => (lead.hidden = !remove && group.parts.length < 2);
  const draw = (node) => {
    const drawn = (node.by ? drawGroup : drawTest)(node, changed, () => {
      group.parts.splice(group.parts.indexOf(node), 1);
      drawn.remove();
      slots["add-test"].focus();
      refresh();
      changed();
    });
    return slots.parts.appendChild(drawn);
  };
  const add = (node) => {
    group.parts.push(node);
    draw(node).querySelector('[data-part="fact"]').focus();
    refresh();
    changed();
  };
  if (remove) asPart(slots, group, remove);
  else [slots.unless, slots.remove].forEach((slot) => slot.remove());
  bind(slots.by, group.by, (by) => (group.by = by));
  slots["add-test"].onclick = () => add(newTest());
  slots["add-group"].onclick = () => add({ by: group.by === "all" ? "any" : "all", parts: [newTest()] });
  group.parts.forEach(draw);
  refresh();
  return element;
}

function drawTest(test, changed, remove) {
  const element = piece("test");
  const slots = named(element);
  asPart(slots, test, remove);
  slots.fact.append(...facts.map((fact) => new Option(fact.label, fact.key)));
  bind(slots.fact, test.fact, (key) => {
    Object.assign(test, newTest(), { fact: key });
    drawValue(test, slots);
  });
  bind(slots.comparison, "", (comparison) => (test.comparison = comparison));
  bind(slots.row, "", (key) => (test.values = [key]));
  bind(slots.value, "", (text) => (test.values = slots.comparison.hidden ? text.split(",") : [text]));
  drawValue(test, slots);
  return element;
}

function drawValue(test, slots) {
  const fact = facts.find(({ key }) => key === test.fact);
  const isRow = test.fact === "holds";
  const options = fact?.options ?? [];
  slots.comparison.hidden = !fact?.measure;
  slots.comparison.value = test.comparison;
  slots.value.hidden = !fact || options.length > 0;
  slots.value.value = test.values.join(", ");
  slots.value.placeholder = fact?.duration ? fact.unit : "";
  slots.unit.textContent = fact?.measure && !fact.duration ? fact.unit : "";
  slots.row.hidden = !isRow;
  slots.row.replaceChildren(slots.row.options[0], ...(isRow ? options : []).map(([key, label]) => new Option(label, key)));
  slots.row.value = test.values[0] ?? "";
  const group = `test-${Math.random()}`;
  slots.options.replaceChildren(...(isRow ? [] : options).map(([value, text]) => {
    const label = document.createElement("label");
    const type = options.length === 2 && test.values.length < 2 ? "radio" : "checkbox";
    const box = Object.assign(document.createElement("input"), { type, value, name: group, checked: test.values.includes(value) });
    box.addEventListener("input", () => (test.values = [...slots.options.querySelectorAll(":checked")].map((ticked) => ticked.value)));
    label.append(box, text);
    return label;
  }));
}

for (const field of document.querySelectorAll("[data-condition]")) {
  const tree = JSON.parse(field.value);
  const builder = drawGroup(tree, () => builder.dispatchEvent(new Event("input", { bubbles: true })));
  builder.addEventListener("input", () => (field.value = JSON.stringify(tree)));
  field.after(builder);
}
