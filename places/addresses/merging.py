"""Put the rows of the register and of the extract together, each in its town and its street."""

from collections import Counter
from dataclasses import dataclass

import numpy as np
from rapidfuzz.distance import OSA

from places.arrays import Arrays, unpack
from places.entries import Kind

from .names import Role, Words, roles_of
from .plane import Column, closest, clusters, combined, flatten, grouped, joined, members
from .spelling import name_words
from .table import COLUMNS, Label, labels_of

# All in metres.
_NEXT_TO_REGISTER = 300
_SAME_STREET = 600
_SAME_STREET_OTHER_SPELLING = 100
_IN_REACH_OF_TOWN = 5_000
_GAP_BETWEEN_TOWNS = 8_000
_GAP_BETWEEN_STREETS = 1_500
_GAP_BETWEEN_PLACES = 300

_FEATURE_KINDS = {Kind.PLACE: 1, Kind.TOWN: 2}


@dataclass
class Rows:
    """Both tables as one."""

    labels: list[Label]
    numbers: list[str]
    postcodes: list[str]
    label: Column
    number: Column
    postcode: Column
    latitude: Column
    longitude: Column
    points: Column
    # The register's rows come first, and this is how many there are.
    registered: int
    # For each, a row of each of its two streets, and its latitude and longitude.
    crossroads: Column
    crossroads_at: Column

    def each(self, values: list[int] | list[bool]) -> Column:
        """For each row, its label's value."""
        return np.array(values)[self.label]

    @property
    def kinds(self) -> Column:
        """0 in a street, 1 for a place and 2 for a town."""
        return self.each([_FEATURE_KINDS.get(label.kind, 0) for label in self.labels])


def concatenate(register: Arrays, extract: Arrays) -> Rows:
    labels = labels_of(register)
    extract = extract | {"label": extract["label"] + len(labels)}
    labels += labels_of(extract)
    texts = {}
    for name in ("number", "postcode"):
        known = {text: index for index, text in enumerate(unpack(register[f"{name}s"]))}
        renumbered = [known.setdefault(text, len(known)) for text in unpack(extract[f"{name}s"])]
        extract[name] = np.array(renumbered, np.int32)[extract[name]]
        texts[name] = list(known)
    columns = {name: np.concatenate([register[name], extract[name]]) for name in COLUMNS}
    registered = len(register["label"])
    return Rows(
        labels,
        texts["number"],
        texts["postcode"],
        **columns,
        points=flatten(columns["latitude"], columns["longitude"]),
        registered=registered,
        crossroads=np.concatenate([register["crossroads"], extract["crossroads"] + registered]),
        crossroads_at=np.concatenate([register["crossroads_at"], extract["crossroads_at"]]),
    )


def assign(rows: Rows) -> tuple[Column, Column, Column]:
    """For each row: the row that names its town, its town, and its street or place."""
    keys: dict[Words, int] = {}
    spellings = [
        [keys.setdefault(name_words(name), len(keys)) for name in label.names]
        for label in rows.labels
    ]
    key = rows.each([ids[0] for ids in spellings])
    source = _town_sources(rows)
    _adopt_register_streets(rows, spellings, list(keys), key, source)
    _keep_ways_together(rows, key, source)
    town = _towns(rows, source)
    return source, town, _features(rows, town, key)


def town_names(label: Label) -> tuple[str, ...]:
    return label.towns or (label.names if label.kind == Kind.TOWN else ())


def _town_sources(rows: Rows) -> Column:
    source = np.arange(len(rows.label))
    named = rows.each([bool(town_names(label)) for label in rows.labels])
    official = np.flatnonzero(named[: rows.registered])
    extracted = source[rows.registered :].copy()
    near = closest(rows.points[extracted], rows.points[official], _NEXT_TO_REGISTER)
    source[extracted[near >= 0]] = official[near[near >= 0]]

    lost, placed = np.flatnonzero(~named[source]), np.flatnonzero(named[source])
    near = closest(rows.points[lost], rows.points[placed], _IN_REACH_OF_TOWN)
    source[lost[near >= 0]] = source[placed[near[near >= 0]]]
    return source


def _adopt_register_streets(
    rows: Rows, spellings: list[list[int]], words: list[Words], key: Column, source: Column
) -> None:
    """Give a row of the extract the name and town of the register's same street, if it is near."""
    in_street = rows.kinds == 0
    official = np.flatnonzero(in_street[: rows.registered])
    waiting = rows.registered + np.flatnonzero(in_street[rows.registered :])
    if not len(official) or not len(waiting):
        return

    def with_each_name(chosen: Column) -> tuple[Column, Column]:
        ids = [spellings[label] for label in rows.label[chosen].tolist()]
        repeated = np.repeat(chosen, [len(one) for one in ids])
        return repeated, grouped(rows.points[repeated], np.array([k for one in ids for k in one]))

    targets, target_points = with_each_name(official)
    seekers, seeker_points = with_each_name(waiting)
    near = closest(seeker_points, target_points, _SAME_STREET)
    found = np.full(len(key), -1)
    found[seekers[near >= 0][::-1]] = targets[near[near >= 0][::-1]]

    waiting = waiting[found[waiting] < 0]
    near = closest(rows.points[waiting], rows.points[official], _SAME_STREET_OTHER_SPELLING)
    for row, target in zip(waiting[near >= 0], official[near[near >= 0]], strict=True):
        if _is_respelt(words[key[row]], words[key[target]]):
            found[row] = target
    # The other ways of a respelt street follow the one that lay next to a house.
    respelt, waiting = waiting[found[waiting] >= 0], waiting[found[waiting] < 0]
    points = grouped(rows.points[respelt], key[respelt])
    near = closest(grouped(rows.points[waiting], key[waiting]), points, _GAP_BETWEEN_STREETS)
    found[waiting[near >= 0]] = found[respelt[near[near >= 0]]]

    adopted = np.flatnonzero(found >= 0)
    key[adopted], source[adopted] = key[found[adopted]], source[found[adopted]]


def _is_respelt(one: Words, other: Words) -> bool:
    """Whether two names differ only by a letter, or by a title or first name that one lacks."""

    def fixed(words: Words) -> list[str]:
        kept = (Role.TYPE, Role.NUMBER, Role.DIRECTION)
        return [word for word, role in zip(words, roles_of(words), strict=True) if role in kept]

    short, long = sorted((one, other), key=len)
    if fixed(one) != fixed(other) or len(short) < 2:
        return False
    if set(short) < set(long):
        return short[-1] == long[-1] or roles_of(long)[-1] is Role.YEAR
    distance = OSA.distance("".join(one), "".join(other))
    return distance == 0 or (distance == 1 and len("".join(short)) >= 12)


def _keep_ways_together(rows: Rows, key: Column, source: Column) -> None:
    """The ways of one street get one town, since the town of each is only a guess."""
    extracted = np.arange(rows.registered, len(key))
    extracted = extracted[rows.kinds[extracted] == 0]
    if not len(extracted):
        return
    for group in members(clusters(rows.points[extracted], key[extracted], _SAME_STREET)):
        street = extracted[group]
        unsure = street[source[street] >= rows.registered]
        if len(street) < 2 or not len(unsure):
            continue
        official = street[source[street] < rows.registered]
        houses = street[rows.number[street] > 0]
        voters = source[next(one for one in (official, houses, street) if len(one))]
        towns = [town_names(rows.labels[label])[:1] for label in rows.label[voters].tolist()]
        winner = voters[towns.index(Counter(towns).most_common(1)[0][0])]
        source[unsure if len(official) else unsure[rows.number[unsure] == 0]] = winner


def _towns(rows: Rows, source: Column) -> Column:
    keys: dict[Words, int] = {}
    firsts = [name_words("".join(town_names(label)[:1])) for label in rows.labels]
    # The extract may call a town by its name in the register's other language.
    official = {firsts[index] for index in np.unique(rows.label[: rows.registered]).tolist()}
    for index, label in enumerate(rows.labels):
        if official and firsts[index] not in official:
            others = map(name_words, town_names(label))
            firsts[index] = next((one for one in others if one in official), firsts[index])
    name = rows.each([keys.setdefault(words, len(keys)) for words in firsts])[source]
    part = clusters(rows.points, name, _GAP_BETWEEN_TOWNS)
    # Parts that share a name and a postcode are one town, however far apart.
    coded = np.flatnonzero(rows.postcode > 0)
    parts = int(part.max()) + 1
    codes = parts + combined(name[coded], rows.postcode[coded])
    return combined(joined(int(codes.max(initial=parts)) + 1, part[coded], codes)[part])


def _features(rows: Rows, town: Column, key: Column) -> Column:
    kinds = rows.kinds
    group = combined(town, key, kinds)
    feature = clusters(rows.points, group, _GAP_BETWEEN_STREETS)
    if len(places := np.flatnonzero(kinds == _FEATURE_KINDS[Kind.PLACE])):
        apart = clusters(rows.points[places], group[places], _GAP_BETWEEN_PLACES)
        feature[places] = feature.max() + 1 + apart
    first = np.unique(feature, return_index=True)[1]
    in_parts = np.flatnonzero((np.bincount(group[first])[group] > 1) & (kinds == 0))
    for chosen in members(combined(group[in_parts])):
        _join_long_road(rows, in_parts[chosen], feature)
    return combined(feature)


def _join_long_road(rows: Rows, road: Column, feature: Column) -> None:
    """Parts of a road are one street, unless they repeat a number or lie in different villages."""
    streets: list[tuple[int, set[int], set[tuple[str, ...]]]] = []
    for chosen in members(combined(feature[road])):
        part = road[chosen]
        numbers = set(rows.number[part].tolist()) - {0}
        labels = set(rows.label[part[part < rows.registered]].tolist())
        villages = {rows.labels[label].towns for label in labels}
        for street, its_numbers, its_villages in streets:
            same_village = villages & its_villages or not villages or not its_villages
            if same_village and numbers.isdisjoint(its_numbers):
                feature[part] = street
                its_numbers |= numbers
                its_villages |= villages
                break
        else:
            streets.append((feature[part[0]], numbers, villages))
