"""Merging a register with an extract of OpenStreetMap."""

import io

import numpy as np
import pytest

from places.addresses.building import build_gazetteer
from places.addresses.gazetteer import Gazetteer
from places.addresses.table import count, tabulate
from places.entries import Kind
from tests.places.registers import entry, gazetteer_of, street

REGISTER = [*street("Avenue Gallieni", "Belcourt", "93140", 48.9, 2.4)]


@pytest.mark.parametrize("nothing", [None, []])
def test_no_data(nothing):
    gazetteer = gazetteer_of(nothing, nothing)
    assert gazetteer.search("12 rue Haute / rue Basse") == []
    assert gazetteer.nearest((48.9, 2.4)) is None
    assert gazetteer.bounds is None
    assert count(tabulate([])) == 0


def test_the_arrays_are_stored_without_pickling():
    def stored(arrays):
        file = io.BytesIO()
        np.savez(file, **arrays)
        return dict(np.load(io.BytesIO(file.getvalue()), allow_pickle=False))

    table = stored(tabulate(REGISTER))
    assert count(table) == 20
    assert Gazetteer(stored(build_gazetteer(table, None))).search("3 av gallieni")[0].certain


def test_the_register_wins_and_the_extract_adds_to_it():
    gazetteer = gazetteer_of(
        REGISTER,
        [
            entry(Kind.STREET, "Avenue Galliéni|Gallienilaan", 48.9002, 2.401, "Voisin"),
            entry(Kind.STREET, "Avenue du Général Gallieni", 48.9002, 2.402),
            entry(Kind.ADDRESS, "Avenue Galliéni", 48.9005, 2.4005, "Voisin", number="3"),
            entry(Kind.ADDRESS, "Avenue Galliéni", 48.9005, 2.4035, number="35"),
        ],
    )
    for text in ("3 avenue gallieni", "gallienilaan 3", "3 av gal gallieni"):
        [match] = gazetteer.search(text)
        assert (match.address, match.municipality) == ("3 Avenue Galliéni", "Belcourt")
        assert match.position == (48.9, 2.4003)
        assert match.certain
    [match] = gazetteer.search("35 avenue gallieni")
    assert (match.position, match.postcode) == ((48.9005, 2.4035), "93140")


def test_an_entry_next_to_the_register_takes_its_town():
    extract = [
        entry(Kind.STREET, "Impasse Gallieni", 48.9003, 2.401, "Voisin"),
        entry(Kind.STREET, "Rue Lointaine", 48.95, 2.4, "Voisin"),
    ]
    gazetteer = gazetteer_of(REGISTER, extract)
    assert gazetteer.search("impasse gallieni")[0][3:5] == ("Impasse Gallieni", "Belcourt")
    assert gazetteer.search("rue lointaine")[0].municipality == "Voisin"


def test_the_ways_of_a_street_are_one_street_whatever_their_guessed_towns():
    towns = ["Wechel", "Wechel", "Lille", ""]
    ways = [entry(Kind.STREET, "Kerkweg", 51.2, 4.8 + n / 500, one) for n, one in enumerate(towns)]
    [match] = gazetteer_of(None, ways).search("kerkweg 12")
    assert (match.address, match.municipality) == ("Kerkweg 12", "Wechel")
    assert (match.number_unknown, match.certain) == (True, True)


def test_a_street_with_no_town_at_all():
    gazetteer = gazetteer_of(None, [entry(Kind.STREET, "Rue Haute", 48.9, 2.4)])
    assert gazetteer.search("rue haute")[0].municipality == ""
    assert gazetteer.nearest((48.901, 2.4)).kind == Kind.STREET


def test_a_town_of_both_sources_shows_once_and_a_hamlet_finds_its_streets():
    extract = [
        entry(Kind.TOWN, "Belcourt|Schoonhof", 48.901, 2.401),
        entry(Kind.TOWN, "Les Granges", 48.902, 2.401),
    ]
    gazetteer = gazetteer_of(REGISTER, extract)
    for text in ("belcourt", "schoonhof", "les granges", "3 av gallieni granges"):
        [match] = gazetteer.search(text)
        assert (match.municipality, match.certain) == ("Belcourt", True)


def test_two_communes_of_one_name_are_two_towns():
    far = street("Avenue Gallieni", "Belcourt", "77100", 48.9, 2.9)
    gazetteer = gazetteer_of([*REGISTER, *far])
    assert [one.several_towns for one in gazetteer.search("3 av gallieni belcourt")] == [True] * 2
    assert gazetteer.search("3 av gallieni belcourt 77100")[0].certain


def test_a_long_road_through_two_postcodes_is_one_street():
    further = street("Avenue Gallieni", "Belcourt", "93141", 48.9, 2.41, range(300, 310))
    gazetteer = gazetteer_of([*REGISTER, *further])
    [match] = gazetteer.search("301 av gallieni belcourt")
    assert (match.postcode, match.certain) == ("93141", True)
    assert len(gazetteer.search("belcourt")) == 1


def test_bounds_leave_out_a_stray_point():
    stray = street("Rue Perdue", "Belcourt", "93140", 2.4, 48.9, [1])
    assert gazetteer_of([*REGISTER, *stray]).bounds == ((48.9, 2.4001), (48.9001, 2.402))
