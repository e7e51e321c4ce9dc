"""Account for every typed word as the name, the town, the number or a detail of one feature."""

from typing import NamedTuple

from rapidfuzz.distance import OSA

from places.entries import Kind
from protocols.engine.sentences import words as plain_words

from .alignment import SAINTS, Alignment, align_name, align_town
from .features import Feature
from .names import Role, Words, roles_of
from .query import Query
from .readings import slots_of
from .spelling import has_digit
from .vocabulary import DIRECTIONS, FIRST_NAMES, LINKS, MONTHS, PLACE_KINDS, REGIONS, TITLES

MAX_COST = 1.35
_WRONG_TYPE = 0.25
_EXTRA_WORD = 0.15
_EXTRA_FIRST_NAME = 0.5
_FROM_REMARK = 0.4
_EXTRA_NUMBER = 0.3
_TOWN_INSIDE_NAME = 0.6
_UNEXPLAINED = 0.7
_EACH_UNEXPLAINED = 0.06
# A name that cost more than this must explain all the rest.
_SOLID_NAME = 0.42

_COMPASS = DIRECTIONS | {"o", "w", "n"}


class Fit(NamedTuple):
    cost: float
    sure: bool
    name: Words
    number: str
    details: str
    unexplained: str


class Fitter:
    """Fits features to one query. Streets that share a name share the work of aligning it."""

    def __init__(self, query: Query) -> None:
        self.query = query
        self._alignments: dict[Words, list[Alignment]] = {}

    def fit(self, feature: Feature, ceiling: float = MAX_COST) -> Fit | None:
        """The best fit that costs less than `ceiling`."""
        best = None
        for name in map(tuple, feature.names):
            if name not in self._alignments:
                self._alignments[name] = align_name(self.query, name)
            for alignment in self._alignments[name]:
                if alignment.cost >= ceiling:
                    break
                fit = _Account(self.query, feature, alignment).settle(ceiling)
                if fit and fit.cost < ceiling:
                    best, ceiling = fit, fit.cost
        return best


class _Account:
    """Each step takes the tokens that it explains out of `left`."""

    def __init__(self, query: Query, feature: Feature, alignment: Alignment) -> None:
        self.query, self.feature, self.alignment = query, feature, alignment
        self.words, self.span = query.words, alignment.span
        self.cost, self.sure = alignment.cost, alignment.sure
        self.named = self._tokens_in(alignment.slots)
        self.town: set[int] = set()
        self.left = set(range(len(self.words))) - self.named
        self.details: set[int] = set()
        self.number = ""
        self.from_remark = False

    def settle(self, ceiling: float) -> Fit | None:
        if not (self._take_town() and self._take_remarks()):
            return None
        self.left = {n for n in self.left if self.words[n] not in LINKS} - self.query.suffixes
        if self.cost >= ceiling:
            return None
        if not (self._take_numbers() and self._take_name_extras() and self._is_enough_of_name()):
            return None
        if self.town:
            self.left = {index for index in self.left if self.words[index] not in REGIONS}
        if self.left and not self._take_unexplained():
            return None
        if self._is_named_by_a_town_alone():
            if self.details:
                return None
            self.sure = False
        self.details |= {n + 1 for n in self.details} & self.query.suffixes
        details = self.query.verbatim(self.details)
        unexplained = self.query.verbatim(self.left)
        return Fit(self.cost, self.sure, self.alignment.name, self.number, details, unexplained)

    def _is_named_by_a_town_alone(self) -> bool:
        """In `chez Martin, Bondy`, the town does not stand for a `Rue de Bondy` anywhere."""
        if self.feature.kind == Kind.TOWN or self.town or not self._lacks_type():
            return False
        named = tuple(word for n in sorted(self.named) if (word := self.words[n]) not in LINKS)
        return self.query.lexicon.is_town(named)

    def _tokens_in(self, slots: int) -> set[int]:
        return {index for index in range(len(self.words)) if slots >> 2 * index & 3}

    def _doubt(self, cost: float) -> None:
        self.cost += cost
        self.sure = False

    def _take_town(self) -> bool:
        slots = self.alignment.slots
        # The first word after `chez` is a person, whatever town has that name.
        reserved = 0
        for remark in self.query.remarks:
            if remark.keyword not in self.named and not remark.is_landmark:
                after = slots_of(remark.keyword + 1, remark.tokens[-1])
                reserved |= 0 if self._is_in_a_town_name(remark.keyword) else after
        areas = [tuple(area) for area in self.feature.areas]
        while found := [
            (-fit[1].bit_count(), *fit, area)
            for area in areas
            if (fit := align_town(self.query, area, slots | reserved))
        ]:
            _, cost, taken, sure, area = min(found)
            areas.remove(area)
            slots |= taken
            self.cost += cost
            self.sure &= sure
        self.town = self._tokens_in(slots & ~self.alignment.slots)
        self.left -= self.town
        if any(index in self.span for index in self.town - self.named):
            self._doubt(_TOWN_INSIDE_NAME)
        return all(slots >> 2 * index & 3 == 3 for index in self.named | self.town)

    def _is_in_a_town_name(self, index: int) -> bool:
        return any(self.words[index] in area for area in self.feature.areas)

    def _take_remarks(self) -> bool:
        for remark in self.query.remarks:
            if remark.keyword not in self.left:
                continue
            if self.feature.kind == Kind.TOWN:
                return False
            in_sequel = not self.named.isdisjoint(remark.sequel) and self._lacks_type()
            if in_sequel or not self.named.isdisjoint(remark.tokens):
                if not remark.is_landmark:
                    return False
                self.from_remark = True
                self._doubt(_FROM_REMARK)
                # `Place de la Gare` does not say that they face the station.
                self.details |= set(remark.tokens)
            sequel = {n for n in remark.sequel if n in self.left and self.words[n] not in LINKS}
            # With no town recognised, words that end the text may be a town that is unknown.
            if sequel and not self.town and remark.sequel.stop > self.span.stop:
                endings = (tuple(self.words[n] for n in sorted(sequel) if n >= m) for m in sequel)
                self._doubt(_UNEXPLAINED if any(map(self.query.lexicon.is_town, endings)) else 0)
            if remark.is_landmark and not self.town:
                self.sure &= not self.query.lexicon.is_town((self.words[remark.tokens[-1]],))
            self.details |= sequel | (self.left & set(remark.tokens))
            self.left -= self.details
        return True

    def _take_numbers(self) -> bool:
        numbers = sorted(self.left & self.query.numbers)
        self.left -= set(numbers)
        if any(index in self.span for index in numbers):
            return False
        # In `6e avenue 5`, the ordinal names the street: it is not number 6E of the 5th avenue.
        is_numbered = Role.HEAD not in roles_of(self.alignment.name)
        if is_numbered and any(self.words[index].endswith("e") for index in numbers):
            return False
        postcodes = [n for n in numbers if self.words[n] in self.feature.postcodes]
        numbers = [index for index in numbers if index not in postcodes[-1:]]
        if len(numbers) > 1 and self._starts_postcode(numbers[-1]):
            numbers.pop()
        houses = [index for index in numbers if self._may_be_house(index)]
        if numbers and (self.feature.kind == Kind.TOWN or self.alignment.took_first_number):
            return False
        if houses and self.feature.kind == Kind.STREET:
            house = self._choose_house(houses)
            self.number = self.query.house_number(house)
            numbers.remove(house)
        for index in numbers:
            self.details.add(index)
            if self._is_postcode(index):
                self._doubt(_UNEXPLAINED)
            elif not self._is_flat_or_year(index):
                self._doubt(_EXTRA_NUMBER)
            elif self._is_year(index):
                self.cost += _EXTRA_WORD
        return True

    def _starts_postcode(self, index: int) -> bool:
        """A département, or a postcode that is still being typed."""
        word = self.words[index]
        if not (index >= self.span.stop and word.isdigit()):
            return False
        plausible = index == len(self.words) - 1 or len(word) == 2
        return plausible and any(code.startswith(word) for code in self.feature.postcodes)

    def _is_postcode(self, index: int) -> bool:
        word = self.words[index]
        if not word.isdigit():
            return len(word) == 3 and word[0].isalpha() and word[2].isalpha()
        lengths = {len(code) for code in self.feature.postcodes if code.isdigit()}
        # Some French houses are numbered in metres, but those numbers come before the street.
        return index >= self.span.stop and len(word) in (lengths or {5})

    def _is_year(self, index: int) -> bool:
        return index > 0 and self.words[index - 1] in MONTHS and len(self.words[index]) == 4

    def _may_be_house(self, index: int) -> bool:
        word = self.words[index]
        # `75011 rue Haute`, but not `10500 rue Haute` where the postcodes are like 93140.
        is_local = len(word) == 5 and any(code[:2] == word[:2] for code in self.feature.postcodes)
        if is_local or self._is_postcode(index) or self._is_year(index):
            return False
        if index - 1 in self.left and self.words[index - 1] in ("rang", "route"):
            return False
        after = self.words[index + 1 : index + 2]
        return after not in (["m"], ["km"], ["metres"]) and bool(self.query.house_number(index))

    def _choose_house(self, houses: list[int]) -> int:
        def distance(index: int) -> tuple[bool, int]:
            is_flat = self.query.gap_before(index).strip() == "#"
            end = index + (index + 1 in self.query.suffixes)
            return is_flat, max(self.span.start - end, index - self.span.stop + 1)

        house = min(houses, key=distance)
        # `12-14` and `12/3` start with the house, but Québec's `4-1200` starts with the flat.
        if house - 1 in houses and house < self.span.start:
            gap = self.query.gap_before(house).strip()
            one, other = self.words[house - 1 : house + 1]
            is_range = one.isdigit() and other.isdigit() and 0 < int(other) - int(one) <= 10
            if gap == "/" or (gap == "-" and is_range):
                return house - 1
        return house

    def _is_flat_or_year(self, index: int) -> bool:
        gaps = [self.query.gap_before(n).strip() for n in (index, index + 1) if n < len(self.words)]
        is_flat = bool(self.number) and (gaps[0] in ("/", "-", "#") or gaps[-1] in ("/", "-"))
        is_flat |= self.query.text[: self.query.tokens[index].start].endswith("#")
        return is_flat or (self._is_year(index) and Role.YEAR not in self.alignment.omitted)

    def _take_name_extras(self) -> bool:
        """A wrong street type, or a title or first name that the register does not have."""
        omitted = self.alignment.omitted
        for index in sorted(self.left, reverse=True):
            word, inside = self.words[index], index in self.span
            if not inside and not self._touches_name(index):
                continue
            if self.feature.kind == Kind.TOWN:
                return False
            if self.query.is_type(index) and not inside and self._lacks_type():
                if not (self.alignment.is_exact or self.alignment.sure):
                    return False
                self._doubt(_WRONG_TYPE if self.feature.kind == Kind.STREET else _UNEXPLAINED)
            elif word in PLACE_KINDS and self.feature.kind == Kind.PLACE:
                self._doubt(_WRONG_TYPE)
                self.details.add(index)
            elif word in TITLES - SAINTS and index < self.span.stop:
                self.cost += _EXTRA_WORD
                self.sure &= Role.TITLE not in omitted and Role.WORD not in omitted
            elif inside and self._is_misspelt_link(word):
                self.cost += _EXTRA_WORD
            elif index < self.span.stop and (word in FIRST_NAMES or len(word) == 1):
                if not self._may_lack_first_name():
                    return False
                self._doubt(_EXTRA_FIRST_NAME)
                self.details.add(index)
            elif inside or (word in _COMPASS and DIRECTIONS & set(self.alignment.name)):
                return False
            else:
                continue
            self.left.remove(index)
            self.span = range(min(index, self.span.start), max(index + 1, self.span.stop))
        return True

    def _may_lack_first_name(self) -> bool:
        """The register's `Rue Blanqui` may be `Rue Auguste Blanqui`, but not its `Rue du Pont`."""
        alignment = self.alignment
        is_surname = len(alignment.telling) == 1 and Role.WORD not in alignment.omitted
        return (
            is_surname and alignment.is_exact and LINKS.isdisjoint(plain_words(self.feature.name))
        )

    def _lacks_type(self) -> bool:
        return not any(self.query.is_type(index) for index in self.span)

    def _touches_name(self, index: int) -> bool:
        first, last = sorted((index, self.span.start if index < self.span.start else self.span[-1]))
        has_comma = any("," in self.query.gap_before(n + 1) for n in range(first, last))
        return not has_comma and LINKS.issuperset(self.words[first + 1 : last])

    def _is_misspelt_link(self, word: str) -> bool:
        links = ("de", "du", "des", "la", "les", "dela")
        is_close = any(OSA.distance(word, link) <= 1 for link in links)
        return is_close and (len(word) < 3 or word not in self.query.lexicon)

    def _is_enough_of_name(self) -> bool:
        alignment = self.alignment
        roles = roles_of(alignment.name)
        if Role.HEAD not in roles:
            # A number alone is no street, but `N4` is one, and a postcode is a town.
            is_road = not alignment.telling[0][0].isdigit()
            has_type = Role.TYPE in roles and Role.TYPE not in alignment.omitted
            return has_type or is_road or self.feature.kind == Kind.TOWN
        if Role.HEAD in alignment.omitted:
            is_cut = Role.TYPE in alignment.omitted or self.span.stop < len(self.words)
            if is_cut and all(map(has_digit, alignment.telling)):
                return False
            is_unfinished = LINKS.issuperset(self.words[self.span.stop :])
            return not self.left and (
                is_unfinished or not FIRST_NAMES.issuperset(alignment.telling)
            )
        if Role.WORD in alignment.omitted:
            # `Rue du Moulin` is not short for `Rue Jean Moulin`.
            links = LINKS.intersection(self.words[self.span.start : self.span.stop])
            self.sure &= links.issubset(plain_words(self.feature.name))
        return True

    def _take_unexplained(self) -> bool:
        """Words that are left may be a town that does not fit, if the name itself is solid."""
        alignment = self.alignment
        if self.feature.kind == Kind.TOWN or self.from_remark or alignment.took_first_number:
            return False
        touching = [index for index in self.left if self._touches_name(index)]
        is_short = len(alignment.telling) == 1
        is_bare = self._lacks_type() and self.feature.kind == Kind.STREET
        if is_short and is_bare and not has_digit(alignment.telling[0]):
            return False
        if alignment.cost > _SOLID_NAME or (is_short and not alignment.is_exact):
            return False
        names_town = self.query.lexicon.is_town(tuple(self.words[n] for n in sorted(self.left)))
        if not names_town and DIRECTIONS.isdisjoint(self.words[n] for n in self.left):
            # They are more likely the rest of another name: `rue Victor Machin`.
            goes_on = any(index >= self.span.stop for index in touching)
            if goes_on and (alignment.telling[-1] in FIRST_NAMES or (is_short and self.town)):
                return False
            if is_short and touching and not self.sure:
                return False
        self._doubt(_UNEXPLAINED + _EACH_UNEXPLAINED * len(self.left))
        self.details |= self.left
        return True
