"""Keys for new rows. Answers are stored under them, so none may take over an earlier row's."""

import hashlib
import json
from typing import Any

from .drafts import Content


def new_key(number: str, name: str, origin: object) -> str:
    """`origin` tells this row from any other of that name, and is the same if a form is resent."""
    digest = hashlib.sha256(json.dumps(origin, sort_keys=True).encode()).hexdigest()
    return f"{number}.{name[:50]}-{digest[:6]}"


def copied(content: Content, number: str) -> Content:
    """A protocol under another number, with rows of its own."""
    keys = {}

    def renamed(row: Content) -> Content:
        old = row["key"]
        keys[old] = new_key(number, old.removeprefix(f"{content['number']}."), old)
        return row | {"key": keys[old], "rows": [*map(renamed, row.get("rows", []))]}

    def retold(example: Content) -> Content:
        ticks = example.get("rows", {}).items()
        named = {
            name: [keys.get(old, old) for old in example.get(name, [])]
            for name in ("holding", "not_holding", "unknown")
        }
        return example | named | {"rows": {keys.get(old, old): tick for old, tick in ticks}}

    def pointed_here(value: Any) -> Any:
        """Wherever a prompt names a row of the original, it names that row's copy."""
        if isinstance(value, list):
            return [*map(pointed_here, value)]
        if not isinstance(value, dict):
            return value
        return {
            name: keys.get(part, part) if name == "holds" else pointed_here(part)
            for name, part in value.items()
        }

    rows = [*map(renamed, content.get("rows", []))]
    examples = [*map(retold, content.get("examples", []))]
    prompts = {
        section: pointed_here(content[section])
        for section in ("questions", "instructions", "advice")
        if section in content
    }
    return content | prompts | {"number": number, "rows": rows, "examples": examples}
