"""Names the streets that the plan does not name."""

from collections.abc import Iterator
from random import Random
from typing import Any

from .model import Street, Territory, Town

NUMBERED_AVENUES = 12


def name_streets(territory: Territory, words: dict[str, Any]) -> None:
    subjects = _subjects(territory.random, words)
    for town in territory.towns.values():
        streets = [street for street in territory.streets if street.town is town]
        if not town.part_of:
            _share_names(streets, town, words["shared_streets"])
            if territory.region.get("numbered_avenues"):
                _number_avenues(streets)
        for street in streets:
            dutch = words["dutch_streets"].get(street.name, "")
            if not street.name:
                kind = _type_of(street, territory.random.random())
                in_french, in_dutch = next(subjects)
                street.name = f"{kind} {in_french}"
                dutch = in_dutch + words["dutch_types"][kind]
            if town.dutch:
                street.dutch = dutch


def _subjects(random: Random, words: dict[str, Any]) -> Iterator[tuple[str, str]]:
    """What streets are named after. A family name comes back only when all else is used."""
    given = {family: random.sample(words["given_names"], 2) for family in words["family_names"]}
    first, second = ([f"{given[family][turn]} {family}" for family in given] for turn in (0, 1))
    subjects = [*words["subjects"].items(), *((person, person) for person in first)]
    random.shuffle(subjects)
    return iter([*subjects, *((person, person) for person in second)])


def _share_names(streets: list[Street], town: Town, names: list[str]) -> None:
    small = [s for s in streets if not s.name and s.highway == "residential" and s.course != "quay"]
    small.sort(key=lambda street: abs(street.nodes[0].at - town.centre))
    for street, name in zip(small, names, strict=False):
        street.name = name


def _number_avenues(streets: list[Street]) -> None:
    avenues = [street for street in streets if not street.name and street.course == "across"]
    for number, street in enumerate(avenues[:NUMBERED_AVENUES], start=1):
        street.name = f"{number}{'re' if number == 1 else 'e'} Avenue"


def _type_of(street: Street, chance: float) -> str:
    if street.course == "quay":
        return "Quai"
    if street.highway != "residential" and not street.town.part_of:
        return "Boulevard" if street.highway == "secondary" else "Avenue"
    return "Rue" if chance < 0.75 else "Allée" if chance < 0.87 else "Chemin"
