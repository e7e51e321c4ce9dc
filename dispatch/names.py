"""The names of a rulebook's resources, tactics and capabilities, in the reader's language.

Units and hospitals outlive editions, so a key that a case's edition lacks stands for itself.
"""

from collections.abc import Iterable

from protocols import wording
from protocols.engine.rulebook import Rulebook


def resource(book: Rulebook, key: str) -> str:
    return wording.text(book.resources[key].label) if key in book.resources else key


def need(book: Rulebook, key: str) -> str:
    """Any resource of a family will do, so the family is what is missing."""
    family = book.resources[key].family if key in book.resources else None
    return wording.text(family) or resource(book, key)


def tactic(book: Rulebook, resource_key: str, key: str) -> str:
    tactics = book.resources[resource_key].if_distant
    return next((wording.text(choice.label) for choice in tactics if choice.key == key), key)


def capabilities(book: Rulebook, keys: Iterable[str]) -> str:
    known = book.capabilities
    return ", ".join(wording.text(known[key].label) if key in known else key for key in keys)
