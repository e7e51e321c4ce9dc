"""Build the searchable index from the tables of the register and of the extract."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator

import numpy as np
from scipy.spatial import KDTree

from places.arrays import Arrays
from places.entries import Kind
from protocols.engine.sentences import words

from .features import Feature, postcode_key
from .houses import pack_houses
from .lexicon import pack_lexicon
from .merging import Rows, assign, concatenate, town_names
from .names import Words, with_synonyms
from .plane import Column, combined, flatten, members, most_central
from .records import pack_records
from .spelling import name_words
from .table import tabulate

# A name that this share of a town's rows carry is the town's own, in another language.
_WHOLE_TOWN = 0.98
_VILLAGE_METRES = 1_500


def build_gazetteer(register: Arrays | None, extract: Arrays | None) -> Arrays:
    rows = concatenate(register or tabulate([]), extract or tabulate([]))
    nothing = np.zeros(0, np.int64)
    source, town, feature = assign(rows) if len(rows.label) else (nothing, nothing, nothing)
    describer = _Describer(rows, source, town)
    features = [describer.feature(chosen) for chosen in members(feature)]
    villages = [index for index, one in enumerate(features) if one.kind == Kind.TOWN]
    features += describer.towns()
    _merge_villages(features, villages)
    for one in features:
        if one.kind == Kind.TOWN and one.names and not one.locality:
            one.names.extend((code,) for code in one.postcodes if code.isdigit())

    localities: dict[str, int] = {}
    pair = combined(town, rows.label[source])
    first = np.unique(pair, return_index=True)[1]
    locality = [localities.setdefault(describer.locality(row), len(localities)) for row in first]
    return {
        **pack_records("features", features),
        **pack_records("localities", localities),
        **pack_lexicon(features),
        **pack_houses(rows, feature, np.array(locality, np.int32)[pair], len(features)),
    }


class _Describer:
    def __init__(self, rows: Rows, source: Column, town: Column) -> None:
        self.rows, self.town = rows, town
        self.town_label = rows.label[source]
        self.rows_by_town = members(town)
        self.own_names = [self._own_names(chosen) for chosen in self.rows_by_town]
        self.own_words = [_words_of(names) for names in self.own_names]

    def feature(self, chosen: Column) -> Feature:
        rows = self.rows
        trusted = self._trusted(chosen)
        shown = rows.labels[_by_frequency(rows.label[trusted])[0]]
        labels = [rows.labels[label] for label in _by_frequency(rows.label[chosen])]
        names = [name for label in (shown, *labels) for name in label.names]
        areas = [
            name for label in set(self.town_label[trusted].tolist()) for name in self._of(label)
        ]
        if chosen[0] >= rows.registered:
            # With no register to say otherwise, the extract's own guess may be right.
            areas += [name for label in labels for name in label.towns]
        kind = shown.kind if shown.kind in (Kind.PLACE, Kind.TOWN) else Kind.STREET
        return self._described(kind, [_best_spelling(names), *names], areas, trusted)

    def towns(self) -> Iterator[Feature]:
        """Each town, then each of its former communes and villages."""
        for town, everything in enumerate(self.rows_by_town):
            if not self.own_names[town]:
                continue
            chosen = self._trusted(everything)
            yield self._described(Kind.TOWN, self.own_names[town], [], chosen)._replace(locality="")
            villages = defaultdict(list)
            for group in members(combined(self.town_label[chosen])):
                for name in self._villages(chosen[group[0]]):
                    villages[name].append(chosen[group])
            for name, groups in villages.items():
                village = self._described(Kind.TOWN, [name], [], np.concatenate(groups))
                yield village._replace(locality=name)

    def locality(self, row: int) -> str:
        return next(iter(self._villages(row)), "")

    def _villages(self, row: int) -> list[str]:
        own = self.own_words[self.town[row]]
        return [name for name in self._of(self.town_label[row]) if name_words(name) not in own]

    def _of(self, label: int) -> tuple[str, ...]:
        return town_names(self.rows.labels[label])

    def _trusted(self, chosen: Column) -> Column:
        """The register's rows, if there are any among these."""
        return chosen[chosen < self.rows.registered] if chosen[0] < self.rows.registered else chosen

    def _own_names(self, chosen: Column) -> list[str]:
        labels = self.town_label[self._trusted(chosen)]
        counts: Counter[str] = Counter()
        for label, size in Counter(labels.tolist()).items():
            counts.update(dict.fromkeys(self._of(label), size))
        shown = self._of(_by_frequency(labels)[0])[:1]
        return [*shown, *(name for name, n in counts.items() if n >= _WHOLE_TOWN * len(labels))]

    def _described(self, kind: Kind, names: list[str], areas: list[str], chosen: Column) -> Feature:
        rows = self.rows
        centre = chosen[most_central(rows.points[chosen])]
        town = int(self.town[centre])
        postcodes = [rows.postcodes[code] for code in _by_frequency(rows.postcode[chosen]) if code]
        spellings = _words_of(names)
        if kind == Kind.PLACE:
            spellings = list(
                dict.fromkeys(one for name in spellings for one in with_synonyms(name))
            )
        # A street's postcode would be wrong for most of a town that has several.
        has_postcode = len(postcodes) == 1 or (postcodes and kind != Kind.TOWN)
        return Feature(
            kind=kind,
            name=names[0],
            town=town,
            municipality="".join(self.own_names[town][:1]),
            locality=self.locality(centre),
            postcode=postcodes[0] if has_postcode else "",
            latitude=int(rows.latitude[centre]),
            longitude=int(rows.longitude[centre]),
            names=spellings,
            areas=_words_of([*self.own_names[town], *areas]),
            postcodes=sorted(set(map(postcode_key, postcodes))),
        )


def _merge_villages(features: list[Feature], villages: list[int]) -> None:
    """The extract's towns lend their names to the register's, or else to the streets around."""
    if not villages:
        return
    extracted = set(villages)
    known = {
        (one.town, name): one
        for index, one in enumerate(features)
        if one.kind == Kind.TOWN and index not in extracted
        for name in one.names
    }
    by_town = defaultdict(list)
    for one in features:
        by_town[one.town].append(one)
    points = flatten(*np.array([(one.latitude, one.longitude) for one in features]).T)
    tree = KDTree(points)
    for index in villages:
        village = features[index]
        same = next(
            (known[key] for n in village.names if (key := (village.town, n)) in known), None
        )
        if same:
            around = [one for one in by_town[village.town] if same.names[0] in one.areas]
            same.names.extend(name for name in village.names if name not in same.names)
            features[index] = village._replace(names=[])
        else:
            around = [features[n] for n in tree.query_ball_point(points[index], _VILLAGE_METRES)]
            # A street is never said to be in a neighbouring town just because it is near it.
            around = [one for one in around if one.town == village.town]
            features[index] = village._replace(locality=village.name)
        for one in around:
            one.areas.extend(name for name in village.names if name not in one.areas)


def _by_frequency(values: Column) -> list[int]:
    return [value for value, _ in Counter(values.tolist()).most_common()]


def _words_of(names: Iterable[str]) -> list[Words]:
    return list(dict.fromkeys(filter(None, map(name_words, names))))


def _best_spelling(names: list[str]) -> str:
    """The first name, or the same with the accents that a register has lost."""
    if len(set(names)) == 1 or any(c.isalpha() and not c.isascii() for c in names[0]):
        return names[0]
    alike = [name for name in names if words(name) == words(names[0])]
    return max(alike, key=lambda name: sum(c.isalpha() and not c.isascii() for c in name))
