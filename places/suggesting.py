"""Suggestions for a form that has one field for the address and another for the town."""

from protocols.engine.search import words

from .addresses.vocabulary import SURROUNDINGS
from .atlas import Atlas
from .corrections import Part, correction_in
from .entries import Kind, Match

MOST = 6


def suggest(atlas: Atlas, address: str, town: str) -> list[Match]:
    """A match in another town than the one that was typed has that one as `unexplained`."""
    matches = _as_corrected(atlas, address, town) or _matches(atlas, address, town)
    return [_with_other_town(atlas, match, address) for match in matches]


def _as_corrected(atlas: Atlas, address: str, town: str) -> list[Match]:
    correction = correction_in(address)
    if correction is None:
        return []
    before, after, part = correction
    if part is Part.STREET:
        return _matches(atlas, after, town)
    first = next(iter(_matches(atlas, before, town)), None)
    if not (first and first.certain and first.street and not first.details):
        return []
    if part is Part.NUMBER:
        return _matches(atlas, f"{after} {first.street}", first.municipality)
    return _matches(atlas, first.address, after) if is_town(atlas, after) else []


def _matches(atlas: Atlas, address: str, town: str) -> list[Match]:
    if not town.strip() or names(address, town):
        return atlas.search(address)
    together = atlas.search(f"{address}, {town}" if address.strip() else town)
    in_town = [match for match in together if not set(words(town)) <= set(words(match.details))]
    if any(match.certain for match in in_town):
        return in_town
    anywhere = atlas.search(address)
    names_its_town = any(m.certain and names(address, m.municipality) for m in anywhere)
    if names_its_town and is_town(atlas, town):
        # The town's field is left over from an earlier address.
        return anywhere
    offered = {match.label for match in in_town}
    others = [
        match._replace(certain=False, several_towns=False, unexplained=town.strip())
        for match in anywhere
        if match.label not in offered
    ]
    return (in_town + others)[:MOST]


def _with_other_town(atlas: Atlas, match: Match, address: str) -> Match:
    """Whoever takes this match gives up a town of the map, which has no such street.

    A town that is off the map may well have it, so that doubt stays with the address.
    """
    other = match.unexplained
    if not other or not SURROUNDINGS.isdisjoint(words(other)):
        return match
    details = match.details.replace(other, "").strip(" ,")
    if is_town(atlas, other):
        return match._replace(details=details)
    is_town_given = names(address, match.municipality)
    return match if is_town_given else match._replace(details=details, doubt=other)


def is_town(atlas: Atlas, text: str) -> bool:
    return any(match.kind == Kind.TOWN for match in atlas.search(text))


def names(address: str, town: str) -> bool:
    """Whether the town stands at either end. In `12 route de Bondy`, it is no more than a name."""
    typed, name = words(address), words(town)
    before = typed[-len(name) - 1 : -len(name)]
    ends = typed[-len(name) :] == name and before not in (["de"], ["d"], ["du"], ["des"])
    return bool(name) and (ends or typed[: len(name)] == name)
