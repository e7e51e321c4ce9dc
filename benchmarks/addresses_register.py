"""An invented address register in the layout of the BAN, 80 km across around 48.9 N, 2.5 E."""

# ruff: noqa: SIM905

import csv
import random
from collections.abc import Iterator
from itertools import accumulate, count
from math import ceil, cos, pi, sin, sqrt
from pathlib import Path

CENTRE = 48.9, 2.5
ACROSS_KM = 80
KM_PER_DEGREE = 111.2, 73.1
ADDRESSES_PER_TOWN = 2_500
HEADER = """id id_fantoir numero rep nom_voie code_postal code_insee nom_commune
    code_insee_ancienne_commune nom_ancienne_commune x y lon lat type_position alias nom_ld
    libelle_acheminement nom_afnor source_position source_nom_voie certification_commune
    cad_parcelles""".split()

TYPES = ["Rue"] * 12 + ["Avenue", "Allée", "Impasse", "Chemin"] * 2
TYPES += ["Place", "Boulevard", "Route", "Square", "Villa"]
FIRST_NAMES = """Jean Pierre Paul Louis Henri Jules Georges Marcel André Charles René Émile Marie
    Louise Jacques François Albert Victor Léon Maurice Roger Robert Eugène Gabriel Lucien Simone
    Anne Claude Édouard Auguste Gaston Fernand Raymond Suzanne Maxime Octave Berthe""".split()
# Most towns have some of these, the first ones most often.
COMMON = """de l'Église, Pasteur, Victor Hugo, de la Mairie, Jean Jaurès, du Général de Gaulle,
    des Écoles, de la Gare, du Moulin, de la République, du Château, des Lilas, du 8 Mai 1945,
    Jean Moulin, Jules Ferry, de Verdun, des Tilleuls, de la Fontaine, des Vignes, de la Paix,
    du Stade, Gambetta, Carnot, Émile Zola, des Roses, Voltaire, de la Liberté, du 11 Novembre,
    des Peupliers, Anatole France, Henri Barbusse, Roger Salengro, Jules Guesde, des Chênes,
    Pierre Brossolette, Pierre et Marie Curie, du Maréchal Leclerc, du Maréchal Foch, Neuve,
    du Maréchal de Lattre de Tassigny, Paul Vaillant-Couturier, Jean-Jacques Rousseau, Molière,
    Racine, des Acacias, des Bleuets, des Alouettes, des Érables, des Bouleaux, des Marronniers,
    du 14 Juillet, du 19 Mars 1962, Louise Michel, Édouard Vaillant, Étienne Dolet, Léon Blum,
    Paul Éluard, Michelet, Raspail, Condorcet, Blanqui, Gallieni, Mozart, Claude Debussy,
    Hector Berlioz, George Sand, Rabelais, Ronsard, Parmentier, Saint-Louis, Saint-Martin,
    Sainte-Anne, Saint-Exupéry, du Docteur Roux, du Lavoir, du Pont, du Verger, des Prés, du Bois,
    des Jardins, des Fleurs, du Chemin de Fer, du Vieux Moulin, de l'Égalité, de la Fraternité,
    de l'Espérance, du Progrès, de Paris, de Meaux, de Versailles, des Glycines, des Iris,
    des Mimosas, des Violettes, des Platanes, de la Butte, du Midi, du Bel-Air, Lucie Aubrac"""
COMMON_NAMES = [name.strip() for name in COMMON.split(",")]
STARTS = """b bl br c ch cl cr d f fl fr g gr gu j l m n p pl pr r s t tr v""".split()
VOWELS = "a a e e i o ou au an on in ar er or é oi ai u".split()
ENDS = """ard et ot ier in on eau ault and el eux y ac as ois ière elle ette ange erre""".split()
TOWN_ENDS = "y ay ville court mont euil ières igny ancy ois on ac".split()
TOWN_TAILS = "sur-Seine sur-Marne sous-Bois le-Grand le-Sec en-Brie en-France la-Forêt".split()


def invented_word(chance: random.Random, ends: list[str] = ENDS) -> str:
    syllables = [
        chance.choice(STARTS) + chance.choice(VOWELS) for _ in range(chance.choice((1, 1, 2)))
    ]
    return ("".join(syllables) + chance.choice(STARTS) + chance.choice(ends)).capitalize()


def write_register(path: Path, addresses: int, seed: int) -> None:
    """About 25 addresses a street and 100 streets a town. A third of the names are common ones."""
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, HEADER, delimiter=";", lineterminator="\n")
        writer.writeheader()
        rows = _rows(addresses, random.Random(seed))
        writer.writerows(next(rows) for _ in range(addresses))


def _rows(addresses: int, chance: random.Random) -> Iterator[dict[str, object]]:
    side = ceil(sqrt(addresses / ADDRESSES_PER_TOWN))
    width = ACROSS_KM / side
    towns = _town_names(side * side, chance)
    for index, town in enumerate(towns):
        north, east = ((cell + 0.5) * width - ACROSS_KM / 2 for cell in divmod(index, side))
        department = (60, 77, 78, 91, 95)[index % 5]
        code = f"{department}{index // 5:03}"
        former = invented_word(chance, TOWN_ENDS) if chance.random() < 0.1 else ""
        wanted = ceil(addresses / len(towns))
        for street, name in enumerate(_street_names(towns, chance)):
            if wanted <= 0:
                break
            size = min(wanted, 2 + int(chance.expovariate(1 / 23.5)))
            wanted -= size
            start = [centre + chance.uniform(-0.45, 0.45) * width for centre in (north, east)]
            for number, suffix, latitude, longitude in _houses(start, size, chance):
                yield {
                    "id": f"{code}_{street:04}_{number:05}{suffix}",
                    "numero": number,
                    "rep": suffix,
                    "nom_voie": name,
                    "code_postal": f"{department}{100 + index // 5 * 5:03}"[:5],
                    "code_insee": code,
                    "nom_commune": town,
                    "nom_ancienne_commune": former if start[0] > north else "",
                    "x": f"{663_300 + (longitude - CENTRE[1]) * 73_100:.2f}",
                    "y": f"{6_866_800 + (latitude - CENTRE[0]) * 111_200:.2f}",
                    "lon": f"{longitude:.6f}",
                    "lat": f"{latitude:.6f}",
                    "type_position": "entrée",
                    "libelle_acheminement": town.upper(),
                    "nom_afnor": name.upper(),
                    "source_position": "commune",
                    "source_nom_voie": "commune",
                    "certification_commune": 1,
                }


def _town_names(size: int, chance: random.Random) -> list[str]:
    names: dict[str, None] = {}
    while len(names) < size:
        name, draw = invented_word(chance, TOWN_ENDS), chance.random()
        if draw < 0.1:
            name = f"Saint-{chance.choice(FIRST_NAMES)}"
        if 0.05 < draw < 0.4:
            name += f"-{chance.choice(TOWN_TAILS)}"
        names[name] = None
    return list(names)


def _street_names(towns: list[str], chance: random.Random) -> Iterator[str]:
    weights = list(accumulate(1 / (rank + 10) for rank in range(len(COMMON_NAMES))))
    used = set()
    while True:
        draw, word = chance.random(), invented_word(chance)
        if draw < 0.38:
            name = chance.choices(COMMON_NAMES, cum_weights=weights)[0]
        elif draw < 0.65:
            name = f"{chance.choice(FIRST_NAMES)} {word}"
        elif draw < 0.7:
            name = f"de {chance.choice(towns)}"
        elif draw < 0.74:
            name = f"du {chance.choice(('Docteur', 'Général', 'Clos', 'Bois', 'Petit'))} {word}"
        else:
            name = chance.choice((f"du {word}", f"de la {word}", f"des {word}s", word))
        if (name := f"{chance.choice(TYPES)} {name}") not in used:
            used.add(name)
            yield name


def _houses(
    start: list[float], size: int, chance: random.Random
) -> Iterator[tuple[int, str, float, float]]:
    angle = chance.uniform(0, 2 * pi)
    numbers = (
        (number, suffix)
        for number in count(1)
        for suffix, share in (("", 0.85), ("bis", 0.06))
        if chance.random() < share
    )
    for _, (number, suffix) in zip(range(size), numbers, strict=False):
        along, across = number * 0.007 + len(suffix) * 0.001, 0.008 if number % 2 else -0.008
        north = start[0] + along * cos(angle) + across * sin(angle)
        east = start[1] + along * sin(angle) - across * cos(angle)
        yield (
            number,
            suffix,
            CENTRE[0] + north / KM_PER_DEGREE[0],
            CENTRE[1] + east / KM_PER_DEGREE[1],
        )
