"""What the index holds about each street, place and town."""

from typing import NamedTuple

from places.entries import Kind

from .names import Words


class Feature(NamedTuple):
    """A street, a named place, a town or a village."""

    kind: Kind
    name: str
    town: int
    municipality: str
    locality: str
    postcode: str
    latitude: int
    longitude: int
    # The words of each of its names, and of each name of its town and villages.
    names: list[Words]
    areas: list[Words]
    postcodes: list[str]


def postcode_key(postcode: str) -> str:
    """A Canadian postcode covers a few houses, so only its first half is compared."""
    return postcode.lower() if postcode.isdigit() else postcode[:3].lower()
