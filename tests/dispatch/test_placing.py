"""A case's address and position, and the travel times that order its units."""

from datetime import UTC, datetime

import pytest

from dispatch import nearest, repeats
from dispatch.actions import cases, engagements, merges, triage
from dispatch.whereabouts import Whereabouts
from places.atlas import Atlas
from places.suggesting import suggest
from tests.places import river
from tests.places.osm import Osm
from tests.places.river import BERGE_12

TAKEN = {
    "address": "12 Rue de la Berge",
    "municipality": "Rivebourg",
    "latitude": BERGE_12[0],
    "longitude": BERGE_12[1],
    "position_source": "address",
    "chosen_address": "12 Rue de la Berge",
}


@pytest.fixture
def page(client, taker):
    client.force_login(taker)
    return client


def ambulances(case):
    return [c.unit.name for c in nearest.candidates(case) if c.unit.kind == "ambulance"]


@pytest.mark.parametrize(
    ("change", "verified", "placed"),
    [
        ({"complaint": "Chute"}, True, True),
        ({"address": "12 Rue de la Berge, 3e étage"}, True, True),
        ({"municipality": "RIVEBOURG (59)"}, True, True),
        ({"address": "12 Rue de la Berge prolongée"}, False, True),
        ({"address": "12 Rue de la Berge, non 48"}, False, False),
        ({"address": "12 Rue de la Berge, pardon c'est au 48 bis"}, False, False),
        ({"address": "12 Rue de la Berge, non à Drancy"}, False, True),
        ({"address": "12 Rue de la Berge, non éclairée"}, True, True),
        ({"address": "12 Rue de la Berge, non au 5 av des Mouettes"}, False, False),
        ({"address": "12 Rue de la Berge, 3e, en fait Kerkstraat 4"}, False, False),
        ({"address": "12 Rue de la Berge, code 1234, non 1235"}, True, True),
        ({"address": "12 Rue de la Berge, 3e étage, non 4e"}, True, True),
        ({"address": "12 Rue de la Berge, patient non voyant"}, True, True),
        ({"address": "12 Rue de la Berge (Drancy ?)"}, False, True),
        ({"address": "12 Rue de la Berge, #3"}, True, True),
        ({"address": "112 Rue de la Berge"}, False, False),
        ({"address": "12 Rue de la Barge"}, False, False),
        ({"address": ""}, False, False),
        ({"municipality": "Nordville"}, False, False),
    ],
)
def test_a_corrected_address_does_not_keep_the_old_position(api, url, change, verified, placed):
    api.patch(url, TAKEN)
    case = api.patch(url, change).json()
    assert (case["address_verified"], case["latitude"] is not None) == (verified, placed)
    assert bool(case["position_source"]) == placed


@pytest.mark.parametrize("source", ["", "map", "phone"])
def test_a_position_that_came_from_no_address_outlasts_the_typing_of_one(api, url, source):
    api.patch(url, {"latitude": 50, "longitude": 4, "position_source": source})
    case = api.patch(url, {"address": "Dans le bois", "municipality": "Sudville"}).json()
    assert (case["latitude"], case["position_source"]) == (50, source)


def test_bare_coordinates_do_not_pass_for_those_of_the_address(api, url):
    api.patch(url, TAKEN)
    assert api.patch(url, {"latitude": 50.5, "longitude": 4}).json()["position_source"] == ""


def test_a_source_needs_a_position(api, url):
    assert "position_source" in api.patch(url, {"position_source": "map"}).json()


def test_free_text_is_flagged_only_where_it_could_be_verified(page, taker, request):
    case = cases.open_case(taker, {"address": "12 rue de la berje"})
    paths = [case.get_absolute_url(), f"/cases/{case.reference}/desk/"]
    assert not any("not verified" in page.get(path).text for path in paths)
    request.getfixturevalue("river_map")
    cases.add_note(taker, case, "A change, so that the board reads the case again.")
    assert all("not verified" in page.get(path).text for path in [*paths, "/board/state/"])
    assert "Take 12 Rue de la Berge, 59001 Rivebourg" in page.get(paths[1]).text


def test_the_desk_offers_the_town_for_an_address_that_it_cannot_find(page, taker, river_map):
    case = cases.open_case(taker, {"address": "Ferme du Zanzibar", "municipality": "Rivebourg"})
    desk = page.get(f"/cases/{case.reference}/desk/").text
    assert "Place at the centre of 59001 Rivebourg" in desk
    assert 'name="address"' not in desk


def test_a_position_far_from_the_verified_address_is_not_shown_as_verified(
    client, staff, taker, unit, river_map
):
    case = cases.open_case(taker, TAKEN)
    # Beside 5 Avenue des Mouettes.
    cases.update_case(taker, case, {"latitude": 50.0944, "longitude": 4, "position_source": "map"})
    engagements.engage(taker, case, unit("A1"))
    for role, path in (("crew", "/crew/state/"), ("dispatcher", f"/cases/{case}/desk/")):
        client.force_login(staff(role))
        text = client.get(path).text
        assert "The position is 8.5\xa0km from the written address" in text
        assert "Address verified" not in text
    assert "Take 5 Avenue des Mouettes" in text
    assert "Take 12 Rue de la Berge" in text


def test_two_cases_at_the_centre_of_one_town_are_not_one(taker):
    town = {"municipality": "X", "latitude": 50, "longitude": 4, "position_source": "town"}
    cases.open_case(taker, town)
    assert repeats.find(cases.open_case(taker, town)) == []


def test_a_repeat_call_brings_its_position_whole_and_takes_it_back(taker):
    first = cases.open_case(taker, {"address": "12 Rue de la Berge"})
    second = cases.open_case(taker, TAKEN)
    merges.attach(taker, second, first)
    first.refresh_from_db()
    assert (first.position, first.has_verified_address) == (BERGE_12, True)
    merges.undo(taker, second, "Mistake")
    first.refresh_from_db()
    assert (first.position, first.position_source, first.chosen_address) == (None, "", "")


def test_with_no_roads_a_straight_line_is_called_one(page, decided):
    case = decided("5", **TAKEN)
    assert ambulances(case) == ["A2 AAA", "A1 AAA"]
    assert "2.0 km in a straight line" in page.get(f"/cases/{case.reference}/desk/").text


def test_the_unit_across_the_river_is_nearer_but_comes_second(api, page, decided, river_map):
    case = decided("5", **TAKEN)
    (offer,) = api.get(f"/api/v1/cases/{case.reference}/offers/").json()["results"]
    north, south = offer["free"]
    assert north["unit"]["name"] == "A1 AAA"
    assert north["km"] > south["km"]
    assert north["seconds"] < south["seconds"]
    assert f"{round(north['seconds'] / 60)} min" in page.get(f"/cases/{case.reference}/desk/").text


def test_hospitals_have_a_time_by_road_or_a_straight_line(decided, river_map):
    near, far = nearest.destinations(decided("5", **TAKEN))
    # 21 km by the bridge, at 60 km/h at most.
    assert (near.hospital.name, far.seconds) == ("Near AAA", None)
    assert near.seconds >= 21 * 60
    assert far.km == pytest.approx(109, abs=1)


def test_the_engagement_records_what_was_offered(api, taker, decided, unit, river_map):
    case = decided("5", **TAKEN)
    offered = {c.unit.name: c.seconds for c in nearest.candidates(case)}
    engagement = engagements.engage(taker, case, unit("A2"))
    assert [(j["unit"], j["seconds"]) for j in engagement.journeys] == [
        (name, offered[name]) for name in ("A1 AAA", "A2 AAA")
    ]
    event = api.get(f"/api/v1/cases/{case.reference}/timeline/").json()["results"][-1]
    lines = [line["new"] for line in event["words"]["lines"] if line["name"] == "Offered"]
    assert lines[0] == f"A1 AAA · {round(offered['A1 AAA'] / 60)} min · from its station"


def test_a_fault_in_the_router_does_not_hold_up_a_unit(
    taker, decided, unit, river_map, monkeypatch
):
    monkeypatch.setattr("places.roads.network.Network.seconds_to", lambda *given: 1 / 0)
    engagement = engagements.engage(taker, decided("5", **TAKEN), unit("A2"))
    assert engagement.journeys[0]["seconds"] is None


def test_the_nearest_defibrillators_are_named(page, taker, decided, river_map):
    case = decided("1", **TAKEN)
    triage.start_card(taker, case, "cpr")
    for route in ("console/place", "desk"):
        text = page.get(f"/cases/{case.reference}/{route}/").text
        assert "81\xa0m" in text
        assert "Hall de la piscine" in text
        assert "Trop loin" not in text


def test_the_crew_gets_a_link_with_coordinates_and_no_address(client, staff, taker, decided, unit):
    engagements.engage(taker, decided("5", **TAKEN), unit("A1"))
    client.force_login(staff("crew"))
    at = "{},{}".format(*BERGE_12)
    assert f'href="geo:{at}?q={at}"' in client.get("/crew/state/").text


@pytest.mark.parametrize(("hour", "order"), [(10, ["Mairie", "Gare"]), (22, ["Gare", "Mairie"])])
def test_a_defibrillator_behind_a_locked_door_comes_last(
    centre, decided, tmp_path, clock, hour, order
):
    osm = Osm()
    osm.road((0, 2000), (2000, 2000))
    osm.node((150, 2020), emergency="defibrillator", name="Mairie", opening_hours="08:00-17:00")
    osm.node((700, 2020), emergency="defibrillator", name="Gare", opening_hours="24/7")
    river.load(centre, osm.write(tmp_path / "aeds.osm"))
    clock.move_to(datetime(2026, 7, 1, hour, tzinfo=UTC))
    found = Whereabouts(decided("1", **TAKEN), Atlas(centre.pk)).defibrillators
    assert [each.device.description for each in found] == order
    assert [each.is_open for each in found] == [True, hour == 10]


def test_the_crew_and_the_desk_are_told_when_the_place_changes_on_the_way(
    client, staff, taker, decided, unit
):
    def told():
        said = []
        for role, path in (("crew", "/crew/state/"), ("dispatcher", f"/cases/{case}/desk/")):
            client.force_login(staff(role))
            said.append("It was: 12 Rue de la Berge" in client.get(path).text)
        return said

    case = decided("5", **TAKEN)
    engagement = engagements.engage(taker, case, unit("A1"))
    cases.update_case(taker, case, {"address": "12 Rue de la Berge, 3e étage"})
    assert told() == [False, False]
    for typed in ("5 av", "5 avenue des Mouettes"):
        cases.update_case(taker, case, {"address": typed})
    assert told() == [True, True]
    engagements.set_status(taker, engagement, "on_scene")
    assert told() == [False, False]


def test_the_desk_offers_a_unit_that_the_new_place_makes_quicker(
    page, taker, decided, unit, river_map
):
    # Beside South, whose unit is A2.
    case = decided("5", address="1 rue du Sud", latitude=50, longitude=4.001)
    engagements.engage(taker, case, unit("A2"))
    assert "Place changed" not in page.get("/board/state/").text
    cases.update_case(taker, case, TAKEN)
    assert "Place changed since help was sent" in page.get("/board/state/").text
    desk = page.get(f"/cases/{case}/desk/").text
    assert "Send A1 AAA" in desk.partition("Now quicker than A2 AAA")[2].partition("</section>")[0]


def test_a_case_that_is_moved_on_the_map_tells_the_crew_where_to(
    client, staff, taker, decided, unit, river_map
):
    case = decided("5", **TAKEN)
    engagements.engage(taker, case, unit("A1"))
    cases.update_case(taker, case, {"latitude": 50.0944, "longitude": 4, "position_source": "map"})
    client.force_login(staff("crew"))
    text = client.get("/crew/state/").text
    assert "The position is now near 5 Avenue des Mouettes" in text
    assert "It was:" not in text
    client.force_login(taker)
    assert "Now quicker" not in client.get(f"/cases/{case}/desk/").text


def test_defibrillators_are_found_from_an_address_that_nobody_took(centre, taker, river_map):
    case = cases.open_case(taker, {"address": "12 rue de la berge"})
    (found,) = Whereabouts(case, Atlas(centre.pk)).defibrillators
    assert found.device.description == "Hall de la piscine"


@pytest.mark.parametrize(
    ("address", "town", "taken"),
    [
        ("12 Rue de la Berge non 4", "Rivebourg", "4 Rue de la Berge"),
        ("12 Rue de la Berge, non au 5 av des mouettes", "Nordville", "5 Avenue des Mouettes"),
        ("12 Rue de la Berge, non au 5 av des mouettes", "Rivebourg", "5 Avenue des Mouettes"),
        ("1 Rue de l'Église, non Nordville", "Rivebourg", "1 Rue de l'Église"),
        ("12 rue de la berge portail vert", "", "12 Rue de la Berge, portail vert"),
        ("12 rue de la berge nordville", "", "12 Rue de la Berge"),
        ("12 rue de la berge", "Nordville", "12 Rue de la Berge"),
        ("12 rue de la berge drancy", "", "12 Rue de la Berge (drancy ?)"),
        ("12 rue de la berge, bat C", "Drancy", "12 Rue de la Berge (Drancy ?), bat C"),
        ("12 rue de la berge maison bleue", "", "12 Rue de la Berge, maison bleue"),
    ],
)
def test_a_suggestion_follows_a_correction_and_keeps_a_doubt(
    centre, river_map, address, town, taken
):
    assert suggest(Atlas(centre.pk), address, town)[0].with_details == taken


@pytest.mark.parametrize(
    ("text", "is_complaint"),
    [
        ("douleur thoracique", True),
        ("ne respire plus", True),
        ("chute ", True),
        ("il est par terre", True),
        ("papa bizarre", True),
        ("Nordville", False),
        ("Drancy", False),
        ("Jemeppe sur Meuse", False),
        ("", False),
    ],
)
def test_a_complaint_is_told_from_a_town(page, case, river_map, text, is_complaint):
    answer = page.get(f"/cases/{case}/console/misplaced/", {"text": text}).json()
    assert answer == {"is_complaint": is_complaint}


def test_no_key_attaches_a_call_to_another_address_in_the_street(page, taker):
    def offers(**query):
        return page.get(f"/cases/{case}/console/repeats/", query).text

    first = cases.open_case(taker, TAKEN)
    case = cases.open_case(taker, {"address": "90 rue de la Berge"})
    assert "This is another address" in offers()
    assert "Attach as another patient" in offers()
    assert "F6" not in offers()
    assert "Is it the same person?" not in offers()

    grounds = offers().partition('data-unrelated="')[2].partition('"')[0]
    assert first.reference not in offers(unrelated=grounds)
    cases.update_case(taker, case, {"address": "12 rue de la Berge"})
    assert 'data-shortcut="F6"' in offers(unrelated=grounds)


def test_a_town_that_is_corrected_at_the_end_takes_the_position_away(api, centre, url, river_map):
    church = {"address": "1 Rue de l'Église", "chosen_address": "1 Rue de l'Église"}
    api.patch(url, TAKEN | church)
    case = api.patch(url, {"address": "1 Rue de l'Église, non Nordville"}).json()
    assert (case["address_verified"], case["latitude"]) == (False, None)
    first = suggest(Atlas(centre.pk), case["address"], case["municipality"])[0]
    assert (first.municipality, first.certain) == ("Nordville", True)


def test_a_number_that_is_corrected_at_the_end_is_told_to_the_crew(
    client, staff, taker, decided, unit
):
    case = decided("5", **TAKEN)
    engagements.engage(taker, case, unit("A1"))
    cases.update_case(taker, case, {"address": "12 Rue de la Berge, non 48"})
    client.force_login(staff("crew"))
    assert "The place has changed" in client.get("/crew/state/").text


@pytest.mark.parametrize(
    ("place", "presumed", "first"),
    [
        ({"address": "12 rue de la berje"}, "12 Rue de la Berge, 59001 Rivebourg", "A1 AAA"),
        (
            {"address": "Ferme du Zanzibar", "municipality": "Nordville"},
            "59002 Nordville",
            "A1 AAA",
        ),
    ],
)
def test_a_case_with_no_position_is_timed_to_a_presumed_place(
    api, page, taker, decided, unit, river_map, place, presumed, first
):
    case = decided("5", **{"municipality": ""} | place)
    assert case.position is None
    assert f"Times are to a presumed place: {presumed}." in page.get(f"/cases/{case}/desk/").text
    offered = engagements.engage(taker, case, unit("A2")).journeys
    assert (offered[0]["unit"], offered[0]["presumed"]) == (first, True)
    assert offered[0]["seconds"] < offered[1]["seconds"]
    assert "to a presumed place" in api.get(f"/api/v1/cases/{case}/timeline/").text


def test_a_street_of_two_towns_gives_no_presumed_place(decided, river_map):
    case = decided("5", address="1 rue de l'église", municipality="")
    assert {candidate.km for candidate in nearest.candidates(case)} == {None}


def test_a_fault_in_the_search_does_not_hold_up_a_unit(
    taker, decided, unit, river_map, monkeypatch
):
    monkeypatch.setattr("places.addresses.gazetteer.Gazetteer.search", lambda *given: 1 / 0)
    assert (
        engagements.engage(taker, decided("5", address="3 rue Cassée"), unit("A2")).journeys == []
    )


def test_a_second_callers_words_show_beside_the_firsts(page, taker):
    first = cases.open_case(taker, TAKEN | {"complaint": "douleur poitrine"})
    second = cases.open_case(taker, TAKEN | {"complaint": "ne respire plus"})
    merges.attach(taker, second, first)
    for route in ("desk", "console"):
        assert "<strong>ne respire plus</strong>" in page.get(f"/cases/{first}/{route}/").text
    merges.undo(taker, second, "Mistake")
    assert "ne respire plus" not in page.get(f"/cases/{first}/desk/").text
