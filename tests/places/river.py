"""A small map for the test centres, whose stations are at 50, 4 (South) and 50.1, 4 (North).

Rue de la Berge is 2 km from South and 9 km from North. But a river lies between it and South,
whose only bridge is 10 km to the east: 22 km by road.
"""

from places.actions import import_map
from places.files import Given

from .osm import Osm, at

HEADER = "numero;rep;nom_voie;code_postal;code_insee;nom_commune;lon;lat"
BERGE_12 = tuple(round(degrees, 6) for degrees in at(120, 2010))


def register(path, street="Rue de la Berge"):
    houses = [
        (number, street, "Rivebourg", "59001", at(number * 10, 2010)) for number in range(2, 22, 2)
    ]
    houses += [
        (1, "Rue de l'Église", "Rivebourg", "59001", at(10, 2500)),
        (1, "Rue de l'Église", "Nordville", "59002", at(10, 11_000)),
        (5, "Avenue des Mouettes", "Nordville", "59002", at(10, 10_500)),
    ]
    lines = [
        f"{number};;{name};{code};{code};{town};{longitude:.6f};{latitude:.6f}"
        for number, name, town, code, (latitude, longitude) in houses
    ]
    path.write_text("\n".join([HEADER, *lines, ""]), encoding="utf-8")
    return path


def extract(path):
    osm = Osm()
    main = {"highway": "primary", "maxspeed": "60"}
    osm.road((0, 0), (10_000, 0), (10_000, 2000), (0, 2000), **main)
    osm.road((0, 2000), (0, 11_120), **main)
    osm.node((200, 2020), emergency="defibrillator", defibrillator__location="Hall de la piscine")
    osm.node((5000, 2020), emergency="defibrillator", defibrillator__location="Trop loin")
    return osm.write(path)


def load(centre, *paths, actor=None):
    return import_map(actor, centre, [Given(path.name, path) for path in paths])
