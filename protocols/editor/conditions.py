"""A condition as the form's builder holds it: groups of tests, each of which can be a proviso.

A group is {"by": "all" or "any", "parts"}, a test {"fact", "comparison", "values"}, and either
may add "unless". A test on a row has the fact "holds".
"""

from collections.abc import Sequence
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from protocols import naming, wording
from protocols.engine import durations
from protocols.engine.conditions import COMPARISONS, MAX_DEPTH
from protocols.engine.rulebook import Rulebook
from protocols.engine.schema import Condition, Fact
from protocols.engine.values import magnitude

Tree = dict[str, Any]
_MEASURES = ("number", "integer", "duration", "score")


def vocabulary(book: Rulebook, own_rows: Sequence[str] = ()) -> list[dict[str, Any]]:
    """What a test can be about. Only a protocol's prompts can be about its own rows."""
    facts = [
        {
            "key": fact.key,
            "label": wording.text(fact.label),
            "measure": fact.type in _MEASURES,
            "unit": wording.unit(fact) if fact.unit in durations.SECONDS else fact.unit,
            "duration": fact.type == "duration",
            "options": [[c.key, wording.text(c.label)] for c in fact.choices],
        }
        | ({"options": [["true", _("Yes")], ["false", _("No")]]} if fact.type == "boolean" else {})
        for fact in book.facts.values()
        if fact.type != "text"
    ]
    rows = [
        [node.key, wording.row(book, node.key)]
        for node in book.trees.get(book.frame.general, ())
        if not node.row.heading and not any(row.otherwise for row in node.path)
    ]
    rows += [[key, wording.row(book, key)] for key in own_rows]
    label = _("Rows") if own_rows else _("General assessment")
    holds = [{"key": "holds", "label": label, "options": rows}] if rows else []
    return [*holds, *sorted(facts, key=lambda fact: str(fact["label"]).casefold())]


def to_tree(condition: Condition | None) -> Tree:
    tree = _group(condition or {})
    return tree if "by" in tree and not tree.get("unless") else {"by": "all", "parts": [tree]}


def _group(condition: Any) -> Tree:
    parts: list[Tree] = []
    items = condition.items() if isinstance(condition, dict) else ()
    for name, operand in sorted(items, key=lambda item: (item[0] == "unless", item[0])):
        if name in ("all", "any"):
            parts.append({"by": name, "parts": [_group(item) for item in operand]})
        elif name == "unless":
            inner = _group(operand)
            inner = {"by": "all", "parts": [inner]} if inner.get("unless") else inner
            parts.append(inner | {"unless": True})
        elif isinstance(operand, dict):
            parts += [
                {"fact": name, "comparison": comparison, "values": [naming.duration(str(limit))]}
                for comparison, limit in operand.items()
            ]
        else:
            values = operand if isinstance(operand, list) else [operand]
            parts.append({"fact": name, "values": [str(value) for value in values]})
    return parts[0] if len(parts) == 1 else {"by": "all", "parts": parts}


def from_tree(book: Rulebook, tree: Tree, depth: int = 0) -> Condition | None:
    if depth > MAX_DEPTH:
        raise ValidationError(_("This is nested too deeply."))
    condition: Condition | None
    if "by" in tree:
        parts = [found for part in tree["parts"] if (found := from_tree(book, part, depth + 1))]
        by = "any" if tree["by"] == "any" else "all"
        condition = {by: parts} if len(parts) > 1 else next(iter(parts), None)
    else:
        condition = _test(book, tree)
    return {"unless": condition} if condition and tree.get("unless") else condition


def _test(book: Rulebook, test: Tree) -> Condition:
    key, values = test["fact"], [value.strip() for value in test["values"] if value.strip()]
    fact = book.facts.get(key)
    if not values or not (fact or key == "holds"):
        raise ValidationError(_("Choose a fact and a value for each test, or remove the test."))
    if fact and fact.type in _MEASURES and test.get("comparison") in COMPARISONS:
        return {key: {test["comparison"]: threshold(fact, values[0])}}
    if fact and len(values) > 1:
        return {key: values}
    return {key: values[0]} if len(values) == 1 else {"any": [{key: value} for value in values]}


def threshold(fact: Fact, typed: str) -> str:
    if fact.type == "duration":
        return read_duration(typed, fact.unit)
    number = typed.removesuffix(fact.unit).replace(",", ".").strip()
    try:
        magnitude(fact, number)
    except ValueError:
        raise ValidationError(_("“%(value)s” is not a number.") % {"value": typed[:40]}) from None
    return number


def read_duration(typed: str, unit: str) -> str:
    unit = unit if unit in durations.SECONDS else "minutes"
    try:
        return durations.read(typed, unit, get_language() or "")
    except ValueError:
        message = _("Enter a number and its unit, such as 42 years, 3 months, 20 days or 2 h.")
        raise ValidationError(message) from None
