"""The facts that Vigie fills in from what it knows, so that nobody has to ask."""

from functools import cache
from importlib.resources import files

import yaml

from .rulebook import Rulebook
from .schema import Fact


def filled_from(book: Rulebook, source: str) -> list[str]:
    """The keys of the facts that take their value from this source."""
    return [fact.key for fact in book.frame.facts if source_of(fact) == source]


def source_of(fact: Fact) -> str | None:
    return (fact.filled_from or _implied().get(fact.key)) if fact.type == "boolean" else None


@cache
def _implied() -> dict[str, str]:
    content = (files("fixtures") / "earlier_rulebooks.yaml").read_bytes()
    return dict(yaml.safe_load(content)["filled_from"])
