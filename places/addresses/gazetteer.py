"""Find an address from what is typed, or from a position."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from places.arrays import Arrays
from places.entries import Kind, Match
from places.geometry import Position, metres

from .crossroads import cuts_of
from .features import Feature
from .fitting import MAX_COST, Fit, Fitter
from .houses import House, Houses
from .lexicon import Lexicon
from .names import Words
from .numbers import with_figures
from .plane import MILLIONTHS
from .query import Query
from .readings import CLEAR_LEAD
from .records import Lists
from .spelling import name_words, tokens_of
from .vocabulary import ENDINGS

MAX_CHARACTERS = 300
MAX_WORDS = 30

_SHORTLIST = 60
_SHORTLIST_FOR_CROSSROADS = 600
_PAIRS_TRIED = 20
# Matches that cost this much more than the best would only distract.
_WORTH_SHOWING = 0.65
_UNKNOWN_NUMBER = 0.03
# Two dual carriageways cross at four points, which are one crossroads.
_ONE_CROSSROADS_METRES = 200
# A station, its bus stop and its square send the crew to the same place.
_ONE_PLACE_METRES = 150


class _Found(NamedTuple):
    cost: float
    sure: bool
    names: frozenset[Words]
    town: int
    match: Match


class Gazetteer:
    """Nothing in it changes once it is made, so threads may share it."""

    def __init__(self, arrays: Arrays) -> None:
        self._lexicon = Lexicon(arrays)
        self._houses = Houses(arrays)
        self._features = Lists(arrays, "features")
        self._bounds = arrays["bounds"].tolist()

    @property
    def bounds(self) -> tuple[Position, Position] | None:
        """The south-west and north-east corners, without the points that lie far from the rest."""
        if not self._bounds:
            return None
        (south, west), (north, east) = self._bounds
        return (south, west), (north, east)

    def nearest(self, position: Position) -> Match | None:
        """The nearest address, or else street or place, within 2 km."""
        house = self._houses.nearest(position) if np.isfinite(position).all() else None
        return house and _at_house(self._feature(house.feature), house, house.number)

    def search(self, text: str, limit: int = 6) -> list[Match]:
        """The best match first. Only the first can be `certain`."""
        # A text is never cut short, since its end may be the town.
        text = text.strip()
        if len(text) > MAX_CHARACTERS or len(tokens_of(text)) > MAX_WORDS:
            return []
        query = Query(with_figures(text), self._lexicon)
        if query.is_generic:
            return []
        found = list(self._named(query))
        for one, other in cuts_of(query):
            found += self._crossroads(Query(one, self._lexicon), Query(other, self._lexicon))
        return _ranked(found, limit)

    def _feature(self, index: int) -> Feature:
        kind, *rest = self._features.record(index)
        return Feature(Kind(kind), *rest)

    def _named(self, query: Query) -> Iterator[_Found]:
        fitter, ceiling = Fitter(query), MAX_COST
        for index in query.shortlist(_SHORTLIST)[0].tolist():
            feature = self._feature(index)
            if fit := fitter.fit(feature, ceiling):
                ceiling = min(ceiling, fit.cost + _WORTH_SHOWING)
                match = self._match(index, feature, fit)
                yield _Found(fit.cost, fit.sure, frozenset([fit.name]), feature.town, match)

    def _match(self, index: int, feature: Feature, fit: Fit) -> Match:
        house, known = self._houses.find(index, fit.number) if fit.number else (None, False)
        number = house.number if house and known else fit.number
        match = _at_house(feature, house or _centre(feature), number)
        return match._replace(
            number_unknown=bool(number) and not known,
            details=fit.details,
            unexplained=fit.unexplained,
        )

    def _crossroads(self, one: Query, other: Query) -> Iterator[_Found]:
        these, scores = one.shortlist(_SHORTLIST_FOR_CROSSROADS)
        those, other_scores = other.shortlist(_SHORTLIST_FOR_CROSSROADS)
        rows, columns = np.nonzero(self._houses.may_meet(these, those))
        best = np.argsort(-scores[rows] - other_scores[columns], kind="stable")[:_PAIRS_TRIED]
        fitters = Fitter(one), Fitter(other)
        for pair in zip(these[rows[best]].tolist(), those[columns[best]].tolist(), strict=True):
            streets = [self._feature(index) for index in pair]
            fits = [
                fit
                for fitter, street in zip(fitters, streets, strict=True)
                if street.kind == Kind.STREET and (fit := fitter.fit(street))
            ]
            if len(fits) < 2 or (cost := fits[0].cost + fits[1].cost) >= MAX_COST:
                continue
            sure = all(fit.sure and not fit.number for fit in fits)
            details = ", ".join(text for fit in fits for text in (fit.number, fit.details) if text)
            for north, east in self._houses.crossroads(*pair):
                corner = _centre(streets[0])._replace(latitude=north, longitude=east)
                match = _at_house(streets[0], corner, "")._replace(
                    kind=Kind.CROSSROADS,
                    address=f"{streets[0].name} / {streets[1].name}",
                    details=details,
                )
                names = frozenset(fit.name for fit in fits)
                yield _Found(cost, sure, names, streets[0].town, match)


def _centre(feature: Feature) -> House:
    return House(-1, "", feature.postcode, feature.locality, feature.latitude, feature.longitude)


def _at_house(feature: Feature, house: House, number: str) -> Match:
    postcode = house.postcode or feature.postcode
    # Belgium, with its four-digit postcodes, writes the number last in French too.
    is_last = len(postcode) == 4 or not ENDINGS.isdisjoint(name_words(feature.name))
    address = f"{feature.name} {number}" if is_last else f"{number} {feature.name}"
    return Match(
        kind=Kind.ADDRESS if number and feature.kind == Kind.STREET else feature.kind,
        address=address.strip(),
        number=number,
        street=feature.name if feature.kind == Kind.STREET else "",
        municipality=feature.municipality,
        postcode=postcode,
        latitude=house.latitude / MILLIONTHS,
        longitude=house.longitude / MILLIONTHS,
        locality=house.locality,
    )


def _ranked(found: list[_Found], limit: int) -> list[Match]:
    found.sort(key=_order)
    kept: list[_Found] = []
    for one in found:
        if one.cost <= found[0].cost + _WORTH_SHOWING and not _is_repeat(one, kept):
            kept.append(one)
    matches = []
    for one in kept[: max(limit, 0)]:
        rivals = [other for other in kept if other is not one and _is_rival(other, one)]
        several = any(_is_namesake(other, one) for other in rivals)
        certain = one is kept[0] and one.sure and not rivals
        matches.append(one.match._replace(several_towns=several, certain=certain))
    return matches


def _is_repeat(one: _Found, kept: list[_Found]) -> bool:
    return one.match.kind == Kind.CROSSROADS and any(
        other.names == one.names
        and metres(other.match.position, one.match.position) < _ONE_CROSSROADS_METRES
        for other in kept
    )


def _order(one: _Found) -> tuple[float, bool, bool, int]:
    """Among equals: the street that has the number, then a town, and last a place."""
    match = one.match
    cost = round(one.cost + match.number_unknown * _UNKNOWN_NUMBER, 3)
    return cost, match.kind != Kind.TOWN, match.kind == Kind.PLACE, len(match.address)


def _is_rival(other: _Found, one: _Found) -> bool:
    if abs(other.cost - one.cost) >= CLEAR_LEAD:
        return False
    kinds = one.match.kind, other.match.kind
    # `Bondy` is the town, whatever is named after it.
    if kinds[0] == Kind.TOWN and not one.cost and (other.cost or kinds[1] == Kind.PLACE):
        return False
    if kinds == (Kind.STREET, Kind.PLACE) and one.match.municipality == other.match.municipality:
        # A bus stop or a car park that bears the street's whole name is in that street.
        street, place = (set().union(*found.names) for found in (one, other))
        if street <= place:
            return False
    is_next_door = metres(one.match.position, other.match.position) < _ONE_PLACE_METRES
    return not (Kind.PLACE in kinds and is_next_door)


def _is_namesake(other: _Found, one: _Found) -> bool:
    """In another town or former commune, even one that has the same name as this one."""
    here, there = one.match, other.match
    if other.names != one.names or (here.kind == Kind.PLACE) != (there.kind == Kind.PLACE):
        return False
    return one.town != other.town or here.locality != there.locality
