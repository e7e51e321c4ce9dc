"""A partner's position belongs to the address that it came with."""

from itertools import permutations

import pytest

from dispatch.actions import cases

from .messages import new_case

HERE, THERE = (46.25, 5.25), (47.5, 6.5)


def at(address, position=None, town="Brévanne", minute=0):
    location = {"detailedAddress": {"complete": address}, "city": {"name": town}}
    if position:
        coord = {"lat": position[0], "lon": position[1], "precision": "ADRESSE"}
        when = f"2026-03-01T10:{minute:02}:00+01:00"
        location["geometry"] = {"datetime": when, "point": {"coord": coord}}
    return new_case(location=location)


@pytest.mark.parametrize("is_late", [False, True])
@pytest.mark.parametrize(
    ("correction", "position"),
    [
        (at("4 rue Basse"), None),
        (at("112 rue Haute"), None),
        (at("12 rue Haute", town="Montcelard"), None),
        (at("12 rue Haute"), HERE),
        (at("12 RUE HAUTE, 3e étage", town="BREVANNE"), HERE),
        (at("4 rue Basse", HERE), HERE),
        (at("4 rue Basse", THERE, minute=1), THERE),
    ],
)
def test_a_position_does_not_outlive_its_address(fr, correction, position, is_late):
    messages = list(enumerate([at("12 rue Haute", HERE), correction]))
    for minute, body in reversed(messages) if is_late else messages:
        case = fr.take(body, minute=minute)
    assert case.position == position


@pytest.mark.parametrize("order", list(permutations(range(3))))
def test_the_new_address_gets_its_position_in_any_order(fr, order):
    messages = [at("12 rue Haute", HERE), at("4 rue Basse"), at("4 rue Basse", THERE, minute=2)]
    for minute in order:
        case = fr.take(messages[minute], minute=minute)
    assert (case.address, case.position) == ("4 rue Basse", THERE)


def test_a_position_that_came_with_no_address_stays(fr):
    body = at("", HERE)
    del body["createCaseHealth"]["location"]["detailedAddress"]
    fr.take(body)
    assert fr.take(at("4 rue Basse"), minute=1).position == HERE


def test_a_position_that_was_set_here_stays(fr):
    case = fr.take(at("12 rue Haute", HERE))
    cases.update_case(fr.dispatcher, case, {"latitude": THERE[0], "longitude": THERE[1]})
    assert fr.take(at("4 rue Basse"), minute=1).position == THERE
