"""Names the streets that the plan does not name."""

from typing import Any

from .model import Street, Territory


def name_streets(territory: Territory, words: dict[str, Any]) -> None:
    random = territory.random
    subjects = dict(words["subjects"])
    for family in words["family_names"]:
        for given in random.sample(words["given_names"], 2):
            subjects[f"{given} {family}"] = f"{given} {family}"
    # Streets that sound alike would make the demo's search look worse than it is, so a family
    # name comes round again only once everything else is used.
    first, people = (
        list(subjects)[: len(words["subjects"])],
        list(subjects)[len(words["subjects"]) :],
    )
    first += people[::2]
    random.shuffle(first)
    unused = iter(first + people[1::2])

    for town in territory.towns.values():
        streets = [street for street in territory.streets if street.town is town]
        if not town.part_of:
            small = [s for s in streets if not s.name and _type_of(s, 0) == "Rue"]
            small.sort(key=lambda street: abs(street.nodes[0].at - town.centre))
            for street, name in zip(small, words["shared_streets"], strict=False):
                street.name = name
            if territory.region.get("numbered_avenues"):
                avenues = [s for s in streets if not s.name and s.course == "across"]
                for number, street in enumerate(avenues[:12], start=1):
                    street.name = f"{number}{'re' if number == 1 else 'e'} Avenue"
        for street in streets:
            dutch = words["dutch_streets"].get(street.name, "")
            if not street.name:
                kind, subject = _type_of(street, random.random()), next(unused)
                street.name = f"{kind} {subject}"
                dutch = subjects[subject] + words["dutch_types"][kind]
            if town.dutch:
                street.dutch = dutch


def _type_of(street: Street, chance: float) -> str:
    if street.course == "quay":
        return "Quai"
    if street.highway != "residential" and not street.town.part_of:
        return "Boulevard" if street.highway == "secondary" else "Avenue"
    return "Rue" if chance < 0.75 else "Allée" if chance < 0.87 else "Chemin"
