"""A protocol's rows as the branches of a drawing."""

from typing import Any

from django.utils.translation import gettext as _

from protocols import labels, naming
from protocols.engine.rulebook import Rulebook


def branches(book: Rulebook, rows: list[Any], above: str = "rows") -> list[dict[str, Any]]:
    found = []
    for position, row in enumerate(rows):
        tests = [naming.condition(book, row[name]) for name in ("when", "also_when") if name in row]
        keys = [(kind, key) for kind in ("resources", "actions") for key in row.get(kind, [])]
        results = [naming.key(book, kind, key) for kind, key in keys]
        if "refer" in row:
            results.append(f"→ {naming.key(book, 'protocols', row['refer'])}")
        found.append(
            {
                "path": f"{above}.{position}",
                "name": naming.entry(row),
                "marks": [labels.label(name) for name in ("otherwise", "exception") if name in row],
                "test": f" {_('or')} ".join(tests),
                "level": row["level"] if row.get("level") in book.levels else None,
                "results": results,
                "branches": branches(book, row.get("rows", []), f"{above}.{position}.rows"),
            }
        )
    return found
