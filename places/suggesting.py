"""Suggestions for a form that has one field for the address and another for the town."""

from protocols.engine.search import words

from .atlas import Atlas
from .entries import Match

MOST = 6


def suggest(atlas: Atlas, address: str, town: str) -> list[Match]:
    if not town.strip() or _names(address, town):
        return atlas.search(address)
    in_town = atlas.search(f"{address}, {town}" if address.strip() else town)
    if any(match.certain for match in in_town):
        return in_town
    # The town may be left over from an earlier address, or be the caller's mistake.
    anywhere = atlas.search(address)
    if any(match.certain and _names(address, match.municipality) for match in anywhere):
        return anywhere
    offered = {match.label for match in in_town}
    others = [match._replace(certain=False) for match in anywhere if match.label not in offered]
    return (in_town + others)[:MOST]


def _names(address: str, town: str) -> bool:
    """Whether the town stands at either end. In `12 route de Bondy`, it is no more than a name."""
    typed, name = words(address), words(town)
    before = typed[-len(name) - 1 : -len(name)]
    ends = typed[-len(name) :] == name and before not in (["de"], ["d"], ["du"], ["des"])
    return bool(name) and (ends or typed[: len(name)] == name)
