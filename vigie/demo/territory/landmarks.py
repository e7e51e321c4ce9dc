"""The places that a caller may name instead of an address, the defibrillators and the woods."""

from typing import Any

from .curves import blob
from .model import House, Tags, Territory, Town

WOODS = 26
FARTHEST_RAILWAY = 700
SCHOOLS = ("des Petits-Explorateurs", "du Cerf-Volant", "de la Marelle")
CARE_HOMES = ("Les Glycines-Dorées", "Le Clos-Paisible", "Les Jours-Tranquilles")
STADIUMS = ("Firmin Galopin", "des Trois-Sifflets", "du Pré-Carré")
SUPERMARKETS = ("Bonpanier", "Toutfrais", "Maxicabas")


def add_landmarks(territory: Territory, plan: dict[str, Any]) -> None:
    for index, town in enumerate(territory.towns.values()):
        tags = {"place": "village" if town.part_of else "town", "name": town.name}
        if town.dutch:
            tags |= {"name:fr": town.name, "name:nl": town.dutch}
        territory.landmarks.append((tags, town.centre))
        if not town.part_of:
            _add_amenities(territory, town, index)
    hospitals = {hospital["name"] for hospital in plan["hospitals"]}
    for name, place in {p["name"]: p for p in (*plan["stations"], *plan["hospitals"])}.items():
        tags = {"amenity": "hospital" if name in hospitals else "fire_station", "name": name}
        tags["addr:city"] = place["municipality"]
        territory.landmarks.append((tags, territory.point(place["latitude"], place["longitude"])))


def _add_amenities(territory: Territory, town: Town, index: int) -> None:
    houses = [h for h in territory.houses if h.street.town is town and h.street.course != "country"]
    houses.sort(key=lambda house: abs(house.at - town.centre))
    of_town = f"d'{town.name}" if town.name[0] in "AEÉIOU" else f"de {town.name}"

    def add(name: str, tags: Tags, house: House, defibrillator: tuple[str, str] | None) -> None:
        tags = {**tags, "name": name, "addr:city": town.name}
        territory.landmarks.append((tags, house.at))
        if defibrillator:
            where, hours = defibrillator
            box = {"emergency": "defibrillator", "opening_hours": hours}
            box["defibrillator:location"] = f"{name}, {where}"
            territory.landmarks.append((box, house.at + 4))

    def house_at(share: float) -> House:
        """From 0 at the centre of the town to 1 at its edge."""
        return houses[int(share * len(houses))]

    add(
        f"{territory.region['town_hall']} {of_town}",
        {"amenity": "townhall"},
        house_at(0),
        ("sur la façade, à droite de l'entrée", "24/7"),
    )
    add(
        f"Supermarché {SUPERMARKETS[index]}",
        {"shop": "supermarket"},
        house_at(0.2),
        ("près des caisses", "Mo-Sa 08:00-20:00"),
    )
    add(f"École {SCHOOLS[index]}", {"amenity": "school"}, house_at(0.1), None)
    add(
        f"{territory.region['care_home']} {CARE_HOMES[index]}",
        {"amenity": "social_facility", "social_facility": "nursing_home"},
        house_at(0.4),
        ("à l'accueil", "24/7"),
    )
    add(
        f"Stade {STADIUMS[index]}",
        {"leisure": "stadium"},
        house_at(0.75),
        ("à l'entrée des vestiaires", "Mo-Su 09:00-22:00"),
    )
    platform = min(territory.railway, key=lambda point: abs(point - town.centre))
    if abs(platform - town.centre) < FARTHEST_RAILWAY:
        add(
            f"Gare {of_town}",
            {"railway": "station"},
            min(houses, key=lambda house: abs(house.at - platform)),
            ("dans le hall, à côté des guichets", "Mo-Su 05:00-23:30"),
        )


def add_woods(territory: Territory) -> None:
    """Near the roads, where they are seen, but clear of towns, the river and each other."""
    random = territory.random
    roadside = [n.at for s in territory.streets if s.course == "country" for n in s.nodes]
    taken = [(town.centre, town.radii[0]) for town in territory.towns.values()]
    for _ in range(4 * WOODS):
        radius = random.uniform(400, 1400)
        centre = random.choice(roadside) + complex(random.gauss(0, 1800), random.gauss(0, 1800))
        _, water, _ = territory.river.nearest(centre)
        if all(abs(centre - other) > size + 1.3 * radius for other, size in [*taken, (water, 0)]):
            taken.append((centre, radius))
            outline = [centre + corner * radius for corner in blob(random, 32, 0.36)]
            territory.areas.append(({"landuse": "forest"}, outline))
            if len(taken) == len(territory.towns) + WOODS:
                return
