"""Invented addresses, and gazetteers made of them."""

from places.addresses.building import build_gazetteer
from places.addresses.gazetteer import Gazetteer
from places.addresses.table import tabulate
from places.entries import Entry, Kind

# The latitude of an even number is this much above that of the odd side: about 11 m.
ACROSS = 0.0001
# Each number lies this much east of the one before: about 7 m.
ALONG = 0.0001


def street(names, towns, postcode, latitude, longitude, numbers=range(1, 21)):
    """Houses that run east from a position. Several names or towns are joined with `|`."""
    for number in map(str, numbers):
        value = int("".join(filter(str.isdigit, number)))
        north, east = latitude + (value % 2 == 0) * ACROSS, longitude + value * ALONG
        yield entry(Kind.ADDRESS, names, north, east, towns, number=number, postcode=postcode)


def entry(kind, names, latitude, longitude, towns="", **more):
    towns = tuple(filter(None, towns.split("|")))
    return Entry(kind, tuple(names.split("|")), latitude, longitude, towns=towns, **more)


def gazetteer_of(register=None, extract=None):
    tables = [None if entries is None else tabulate(entries) for entries in (register, extract)]
    return Gazetteer(build_gazetteer(*tables))
