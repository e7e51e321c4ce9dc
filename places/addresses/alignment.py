"""Which typed words spell a name, and how well."""

from collections.abc import Iterator
from itertools import islice, pairwise, product
from typing import NamedTuple

from .names import Role, Words, roles_of
from .query import Query
from .readings import Guess, Reading
from .vocabulary import DIRECTIONS, FIRST_NAMES, LINKS, PLACE_KINDS, TITLES, TYPES

_OMITTED = {
    Role.TYPE: 0.12,
    Role.HEAD: 0.45,
    Role.WORD: 0.2,
    Role.TITLE: 0.15,
    Role.YEAR: 0.05,
    Role.DIRECTION: 0.15,
}
_OUT_OF_ORDER = 0.25
_PART_OF_TOWN = 0.25
_NEARLY_FREE = 0.1
_MAX_ALIGNMENTS = 24
_BEST_ALIGNMENTS = 5
_LETTERS_PER_TYPO = 4
_LETTERS_PER_CLEAR_TYPO = 5
SAINTS = frozenset({"saint", "sainte", "sint"})

Option = tuple[Reading, Guess]


class Alignment(NamedTuple):
    name: Words
    cost: float
    # False if it took a guess that the call-taker should look at.
    sure: bool
    slots: int
    # From its first typed word to its last.
    span: range
    # The words of the name that tell it from others, among those that were typed.
    telling: list[str]
    # Whether one of those was typed in full, with no typo.
    is_exact: bool
    omitted: set[Role]
    # In `5 avenue`, the number that was taken for `5e` is more likely the house.
    took_first_number: bool


def align_name(query: Query, name: Words) -> list[Alignment]:
    roles = roles_of(name)
    choices = [_choices(query, word, role) for word, role in zip(name, roles, strict=True)]
    found = (_assess(query, name, roles, one) for one in islice(product(*choices), _MAX_ALIGNMENTS))
    return sorted(filter(None, found), key=lambda alignment: alignment.cost)[:_BEST_ALIGNMENTS]


def align_town(query: Query, name: Words, taken: int) -> tuple[float, int, bool] | None:
    """The cost of a town's name among the free slots, the slots it takes, and if it is sure."""
    cost, slots, typed, edits, complete = 0.0, 0, [], 0, True
    for position, word in enumerate(name):
        option = next(_town_options(query, word, taken | slots, bool(slots)), None)
        if option:
            reading, guess = option
            slots |= reading.slots
            cost += guess.cost
            edits = max(edits, guess.edits)
            typed.append(reading.text)
            continue
        # A town may lose its last words, but not its first: `Bois` is not Aulnay-sous-Bois.
        is_first = word not in SAINTS and SAINTS.issuperset(name[:position])
        if is_first and not slots >> 2 * (len(query.words) - 1):
            return None
        complete &= word == "arrondissement"
    if not slots:
        return None
    is_another = (cost > _NEARLY_FREE or not complete) and query.lexicon.is_town(tuple(typed))
    return cost + (0 if complete else _PART_OF_TOWN), slots, edits < 2 and not is_another


def _town_options(query: Query, word: str, taken: int, begun: bool) -> Iterator[Option]:
    for reading, guess in query.options(word):
        is_last = reading.last == len(query.words) - 1
        if reading.slots & taken or (reading.text.isdigit() and not begun):
            continue
        is_long = len(reading.text) > (2 if begun else 3)
        is_start = (begun or (is_last and len(reading.text) > 1)) and not guess.edits
        if not guess.cost or is_long or is_start:
            yield reading, guess


def _choices(query: Query, word: str, role: Role) -> list[Option | None]:
    last = len(query.words) - 1
    choices: list[Option | None] = []
    for reading, guess in query.options(word):
        is_cut = word not in reading.guesses and reading.last < last
        is_initial = len(reading.text) == 1 and role in (Role.WORD, Role.DIRECTION)
        if not is_cut or is_initial or len(reading.text) > (3 if role is Role.HEAD else 2):
            choices.append((reading, guess))
    # A word that seems to be in the name may belong to the town instead.
    if role is not Role.NUMBER and not (role is Role.TYPE and _is_plain(choices)):
        return [*choices[:3], None]
    return choices[:3]


def _is_plain(choices: list[Option | None]) -> bool:
    return any(choice and choice[0].text in TYPES and not choice[1].cost for choice in choices)


def _assess(
    query: Query, name: Words, roles: tuple[Role, ...], chosen: tuple[Option | None, ...]
) -> Alignment | None:
    cost, slots, letters, edits, sure = 0.0, 0, 0, 0, True
    telling, omitted, readings, is_exact = [], set(), [], False
    for word, role, option in zip(name, roles, chosen, strict=True):
        if not option:
            cost += _OMITTED[role]
            omitted.add(role)
            # `Rue du Moulin` is not `Rue du Vieux Moulin`, as `Rue Hugo` is `Rue Victor Hugo`.
            sure &= role is not Role.HEAD and word not in SAINTS
            sure &= role is not Role.WORD or word in FIRST_NAMES or len(word) == 1
            continue
        reading, guess = option
        if slots & reading.slots:
            return None
        slots |= reading.slots
        cost += guess.cost
        readings.append((reading, role))
        if role in (Role.HEAD, Role.WORD, Role.NUMBER):
            telling.append(word)
            letters += len(reading.text) + (guess.edits > 0 and len(word) > len(reading.text))
            edits += guess.edits
            is_exact |= guess.cost < _NEARLY_FREE and (len(word) > 1 or role is not Role.WORD)
        if role is Role.HEAD and word not in reading.guesses:
            # `Rue des Prés` is a name of its own, more likely than the start of `Pressensé`.
            is_most = len(reading.text) > max(4, len(word) / 2)
            sure &= is_most or (len(telling) > 1 and reading.last == len(query.words) - 1)
        # `oest` is as close to `Est` as to `Ouest`.
        sure &= not (word in DIRECTIONS and guess.edits)
        # A word that other names have may be just what was meant.
        if guess.cost > _NEARLY_FREE and role is not Role.TYPE and len(reading.text) > 3:
            sure &= reading.text not in query.lexicon
    if not telling or edits * _LETTERS_PER_TYPO > letters or (letters < 3 and not is_exact):
        return None
    if Role.HEAD in omitted and (TYPES | TITLES | PLACE_KINDS | LINKS).issuperset(telling):
        return None
    sure &= edits * _LETTERS_PER_CLEAR_TYPO <= letters and (letters > 3 or is_exact)

    for (one, one_role), (other, other_role) in pairwise(readings):
        if one.slots > other.slots:
            cost += _OUT_OF_ORDER
            if Role.NUMBER in (one_role, other_role) and not _may_swap(name, roles, one, other):
                return None
    span = range(min(one.first for one, _ in readings), max(one.last for one, _ in readings) + 1)
    first = next(one for one, _ in readings if one.first == span.start)
    opens = not any(word[0].isdigit() for word in query.words[: span.start])
    took_first = opens and first.text.isdigit() and len(name) > 1 and first.text not in name
    sure &= not took_first
    return Alignment(name, cost, sure, slots, span, telling, is_exact, omitted, took_first)


def _may_swap(name: Words, roles: tuple[Role, ...], one: Reading, other: Reading) -> bool:
    """`3e rang` is `Rang 3` and `avenue 5` is `5e Avenue`, but `3 rang` is a house."""
    words = (*name, one.text, other.text)
    return Role.HEAD not in roles and any(w[0].isdigit() and w.endswith("e") for w in words)
