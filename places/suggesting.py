"""Suggestions for a form that has one field for the address and another for the town."""

from protocols.engine.search import words

from .atlas import Atlas
from .entries import Kind, Match

MOST = 6


def suggest(atlas: Atlas, address: str, town: str) -> list[Match]:
    """A match in another town than the one that was typed has that one as `unexplained`."""
    if not town.strip() or _names(address, town):
        return [_without_other_town(atlas, match) for match in atlas.search(address)]
    together = atlas.search(f"{address}, {town}" if address.strip() else town)
    in_town = [match for match in together if not set(words(town)) <= set(words(match.details))]
    if any(match.certain for match in in_town):
        return in_town
    anywhere = atlas.search(address)
    names_its_town = any(m.certain and _names(address, m.municipality) for m in anywhere)
    if names_its_town and _is_town(atlas, town):
        # The town's field is left over from an earlier address.
        return anywhere
    offered = {match.label for match in in_town}
    others = [
        match._replace(certain=False, several_towns=False, unexplained=town.strip())
        for match in anywhere
        if match.label not in offered
    ]
    return (in_town + others)[:MOST]


def _without_other_town(atlas: Atlas, match: Match) -> Match:
    """Whoever takes this match has given up the other town, which must not follow the address."""
    if not (match.unexplained and _is_town(atlas, match.unexplained)):
        return match
    return match._replace(details=match.details.replace(match.unexplained, "").strip(" ,"))


def _is_town(atlas: Atlas, text: str) -> bool:
    return any(match.kind == Kind.TOWN for match in atlas.search(text))


def _names(address: str, town: str) -> bool:
    """Whether the town stands at either end. In `12 route de Bondy`, it is no more than a name."""
    typed, name = words(address), words(town)
    before = typed[-len(name) - 1 : -len(name)]
    ends = typed[-len(name) :] == name and before not in (["de"], ["d"], ["du"], ["des"])
    return bool(name) and (ends or typed[: len(name)] == name)
