"""Real addresses as a hurried call-taker might type them, and streets that do not exist."""

import random
import re
import unicodedata
from collections import defaultdict
from collections.abc import Callable, Iterable
from typing import NamedTuple

from addresses_register import COMMON_NAMES, FIRST_NAMES, invented_word

from places.entries import Entry

KEYBOARD = ("azertyuiop", "qsdfghjklm", "wxcvbn")
SHORT = {"rue": "r", "avenue": "av", "allee": "all", "impasse": "imp", "place": "pl"}
SHORT |= {"chemin": "ch", "route": "rte", "boulevard": "bd", "square": "sq", "saint": "st"}
SHORT |= {"sainte": "ste", "general": "gal", "marechal": "mal", "docteur": "dr"}
BY_EAR = [("eau", "o"), ("au", "o"), ("ph", "f"), ("y", "i"), ("qu", "k"), ("ll", "l")]
BY_EAR += [("ss", "c"), ("tt", "t"), ("en", "an"), ("ai", "e"), ("th", "t"), ("er$", "e")]
BY_EAR += [("[stdx]$", ""), ("in$", "ain"), ("o", "au")]
DETAILS = ["bat B 3e étage", "app 12", "chez Dupont", "esc 2 porte gauche", "en face de l'école"]


class Case(NamedTuple):
    kind: str
    text: str
    # Blank if the street does not exist.
    street: str = ""
    town: str = ""


def plain(text: str) -> str:
    letters = unicodedata.normalize("NFKD", text.lower().replace("’", "'"))
    return " ".join(re.findall("[a-z0-9]+", letters.encode("ascii", "ignore").decode()))


def same_street(name: str) -> str:
    """The register spells some streets in two ways, and either is right."""
    return " ".join(SHORT.get(word, word) for word in plain(name).split())


def mistyped(text: str, chance: random.Random) -> str:
    """One letter is lost, doubled, swapped or taken from the next key, in a word of 4 or more."""
    words = text.split()
    long = [n for n, word in enumerate(words) if len(word) > 3 and word.isalpha()]
    if not long:
        return text
    index = chance.choice(long)
    word = words[index]
    at = chance.randrange(len(word) - 1)
    row = next(row for row in KEYBOARD if word[at] in row)
    key = row.index(word[at])
    neighbour = chance.choice(row[max(0, key - 1) : key] + row[key + 1 : key + 2])
    pair = word[at : at + 2]
    slip = chance.choice((pair[1], pair[0] + pair, pair[::-1], neighbour + pair[1]))
    words[index] = word[:at] + slip + word[at + 2 :]
    return " ".join(words)


def real_cases(entries: list[Entry], each: int, chance: random.Random) -> list[Case]:
    """Each street is drawn as often as any other, however many houses it has."""
    streets = defaultdict(list)
    for entry in entries:
        streets[entry.names[0]].append(entry)
    names = sorted(streets)

    def typo(text: str) -> str:
        return mistyped(text, chance)

    def short(text: str) -> str:
        return " ".join(SHORT.get(word, word) for word in text.split())

    def by_ear(text: str) -> str:
        kind, _, name = text.partition(" ")
        sound = chance.choice([one for one in BY_EAR if re.search(one[0], name)] or BY_EAR)
        return f"{kind} {re.sub(*sound, name, count=1)}"

    def no_first_name(text: str) -> str:
        kind, *rest = text.split()
        return " ".join([kind, *rest[1:]]) if rest[1:] and rest[0] in first_names else text

    first_names = set(map(plain, FIRST_NAMES))
    kinds: dict[str, Callable[[str, str, str, str], str]] = {
        "as written": lambda n, s, t, p: f"{n} {s} {t}",
        "abbreviated": lambda n, s, t, p: f"{n} {short(s)} {t}",
        "one typo": lambda n, s, t, p: f"{n} {typo(s)} {t}",
        "typo, abbreviated": lambda n, s, t, p: f"{n} {typo(short(s))} {t}",
        "typo in street and town": lambda n, s, t, p: f"{n} {typo(s)} {typo(t)}",
        "spelt by ear": lambda n, s, t, p: f"{n} {by_ear(s)} {t}",
        "typo, town first": lambda n, s, t, p: f"{t} {typo(s)} {n}",
        "typo, postcode": lambda n, s, t, p: f"{n} {typo(s)} {p}",
        "typo, town cut to 4": lambda n, s, t, p: f"{n} {typo(s)} {t[:4]}",
        "no first name": lambda n, s, t, p: f"{n} {no_first_name(s)} {t}",
        "no street type": lambda n, s, t, p: f"{n} {s.partition(' ')[2]} {t}",
        "typo, with details": lambda n, s, t, p: f"{n} {typo(s)} {chance.choice(DETAILS)} {t}",
    }
    cases = []
    for kind, typed in kinds.items():
        for name in chance.choices(names, k=each):
            entry = chance.choice(streets[name])
            text = typed(entry.number, plain(name), plain(entry.towns[0]), entry.postcode)
            cases.append(Case(kind, text, same_street(name), entry.towns[0]))
    return cases


def absent_cases(names: Iterable[str], town: str, each: int, chance: random.Random) -> list[Case]:
    """Streets that the town does not have, under any street type."""
    known = {word for name in names for word in plain(name).split()}

    def unknown(draw: Callable[[], str]) -> str:
        while plain(name := draw()).split()[-1] in known:
            pass
        return name

    def word() -> str:
        return unknown(lambda: invented_word(chance))

    def gibberish() -> str:
        return "".join(chance.choices("".join(KEYBOARD), k=chance.randint(5, 10)))

    kinds: dict[str, Callable[[], str]] = {
        "gibberish": lambda: f"{gibberish()} {gibberish()}",
        "invented name": lambda: f"12 rue {word()} {town}",
        "real first name, invented surname": (
            lambda: f"12 rue {chance.choice(FIRST_NAMES)} {word()} {town}"
        ),
        "street of other towns": (
            lambda: f"12 rue {unknown(lambda: chance.choice(COMMON_NAMES))} {town}"
        ),
        "real street, unknown town": lambda: f"12 {chance.choice(sorted(names))} {word()}heim",
    }
    return [Case(kind, typed()) for kind, typed in kinds.items() for _ in range(each)]
