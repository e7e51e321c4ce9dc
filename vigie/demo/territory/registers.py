"""Writes the houses in the layout of each country's address register.

Columns in a national projection, which Vigie does not read, are left empty.
"""

import csv
from pathlib import Path

from places.geometry import Position

from .model import House, Territory

Row = dict[str, object]
LETTERS = {"": "", "bis": "A", "ter": "B"}


def write_register(territory: Territory, country: str, path: Path) -> None:
    row_of, delimiter = {"be": (_best, ","), "fr": (_ban, ";"), "qc": (_rqa, ",")}[country]
    streets = {street: number for number, street in enumerate(territory.streets, start=1)}
    rows = [
        row_of(house, territory.position(house.at), serial, streets[house.street])
        for serial, house in enumerate(territory.houses, start=1)
    ]
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, delimiter=delimiter, lineterminator="\n")
        writer.writerow(rows[0])
        writer.writerows(row.values() for row in rows)


def _best(house: House, position: Position, serial: int, street_id: int) -> Row:
    town = house.street.town
    return {
        "EPSG:31370_x": "",
        "EPSG:31370_y": "",
        "EPSG:4326_lat": position[0],
        "EPSG:4326_lon": position[1],
        "address_id": serial,
        "box_number": "",
        "house_number": f"{house.number}{LETTERS[house.suffix]}",
        "municipality_id": town.municipality.code,
        "municipality_name_de": "",
        "municipality_name_fr": town.municipality.name,
        "municipality_name_nl": town.municipality.dutch,
        "postcode": town.postcode,
        "postname_fr": town.name,
        "postname_nl": town.dutch,
        "street_id": street_id,
        "streetname_de": "",
        "streetname_fr": house.street.name,
        "streetname_nl": house.street.dutch,
        "region_code": "BE-WAL",
        "status": "current",
    }


def _ban(house: House, position: Position, serial: int, street_id: int) -> Row:
    town = house.street.town
    commune = town.municipality
    street = f"{commune.code}_{street_id:04}"
    return {
        "id": f"{street}_{house.number:05}_{house.suffix}".rstrip("_"),
        "id_fantoir": street,
        "numero": house.number,
        "rep": house.suffix,
        "nom_voie": house.street.name,
        "code_postal": town.postcode,
        "code_insee": commune.code,
        "nom_commune": commune.name,
        "code_insee_ancienne_commune": town.former_code,
        "nom_ancienne_commune": town.name if town.former_code else "",
        "x": "",
        "y": "",
        "lon": position[1],
        "lat": position[0],
        "type_position": "entrée",
        "alias": "",
        "nom_ld": town.name if town.part_of and not town.former_code else "",
        "libelle_acheminement": commune.name.upper(),
        "nom_afnor": "",
        "source_position": "commune",
        "source_nom_voie": "commune",
        "certification_commune": 1,
        "cad_parcelles": "",
    }


def _rqa(house: House, position: Position, serial: int, street_id: int) -> Row:
    town = house.street.town
    return {
        "identifiant_unique_adresse": serial,
        "numero_municipal": house.number,
        "numero_municipal_suffixe": LETTERS[house.suffix],
        "odonyme_recompose_normal": house.street.name,
        "code_municipalite": town.municipality.code,
        "nom_municipalite": town.municipality.name,
        "code_postal": town.postcode.replace(" ", ""),
        "date_fin": "",
        "latitude": position[0],
        "longitude": position[1],
    }
