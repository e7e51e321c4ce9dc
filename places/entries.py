"""What the readers of files give, and what a search gives back."""

from collections.abc import Callable
from enum import StrEnum
from pathlib import Path
from typing import NamedTuple

from .geometry import Position

Progress = Callable[[float], None]
"""Told now and then what share of a piece of work is done, from 0 to 1."""


class MapError(ValueError):
    """A file that cannot be imported. Show it with `gettext(error.template) % error.params`."""

    def __init__(self, template: str, **params: object) -> None:
        self.template = template
        self.params = params
        # The file at fault: where a reader found it, and what its sender called it.
        self.file: Path | None = None
        self.name = ""
        super().__init__(template % params)


class Kind(StrEnum):
    ADDRESS = "address"
    STREET = "street"
    CROSSROADS = "crossroads"
    PLACE = "place"
    TOWN = "town"


class Entry(NamedTuple):
    """One thing in a file that a caller may name."""

    kind: Kind
    # Of the street, the place or the town. The first is shown; all are searched.
    names: tuple[str, ...]
    latitude: float
    longitude: float
    number: str = ""
    # The municipality first, then its other languages, its former communes and its villages.
    towns: tuple[str, ...] = ()
    postcode: str = ""
    # At a crossroads, the names of the other street.
    crossing: tuple[str, ...] = ()


class Match(NamedTuple):
    """One suggestion for what was typed."""

    kind: Kind
    # As it is written locally, without the town: `12 bis Rue Haute` or `Hoogstraat 12`.
    address: str
    number: str
    street: str
    municipality: str
    postcode: str
    latitude: float
    longitude: float
    # A number was typed that this street does not have. The position is then a neighbour's.
    number_unknown: bool = False
    # Another town has this street too, and nothing that was typed tells them apart.
    several_towns: bool = False
    # It fits all that was typed, and clearly better than any other match.
    certain: bool = False
    # What was typed about the flat, floor, building or box, in the typist's own words.
    details: str = ""
    # The village or former commune, where the register gives one.
    locality: str = ""
    # Typed words that fit nothing here. They may name another town.
    unexplained: str = ""
    # Those words, if they may name a town that the map does not cover.
    doubt: str = ""

    @property
    def position(self) -> Position:
        return self.latitude, self.longitude

    @property
    def source(self) -> str:
        """What its position is that of."""
        return "near_number" if self.number_unknown else self.kind.value

    @property
    def with_details(self) -> str:
        """What goes in the field of the address."""
        # After a house number, a bare number would read as a second one.
        details = f"#{self.details}" if self.details.isdigit() else self.details
        locality = "" if self.kind == Kind.TOWN else self.locality
        # With brackets straight after it, the address does not count as verified.
        address = f"{self._within_town} ({self.doubt} ?)" if self.doubt else self._within_town
        return ", ".join(filter(None, (address.strip(), details, locality)))

    @property
    def label(self) -> str:
        town = f"{self.postcode} {self.municipality}".strip()
        return ", ".join(filter(None, (self._within_town, town)))

    @property
    def _within_town(self) -> str:
        is_the_town = self.kind == Kind.TOWN and self.address == self.municipality
        return "" if is_the_town else self.address


class Defibrillator(NamedTuple):
    latitude: float
    longitude: float
    # Its name and where it hangs, as far as the map says.
    description: str = ""
    opening_hours: str = ""
