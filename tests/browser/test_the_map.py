"""Addresses, positions and the map, on the demo's own territory."""

import pytest
from playwright.sync_api import expect

from tests.demo import eventually
from tests.places import river

from .conftest import serious_findings
from .places import drawn_pixels

SELECTED = '#suggestions [aria-selected="true"]'


def take(console, text):
    console.type(text)
    expect(console.page.locator(SELECTED)).to_be_visible()
    console.press("Enter")
    console.saved()


def test_enter_takes_the_suggestion_and_keeps_the_floor(console):
    page = console.page
    console.type("valmeuse r des lilas bleu 12, 3e étage")
    expect(page.locator(SELECTED)).to_contain_text("Rue des Lilas-Bleus 12")
    assert serious_findings(page) == []
    console.press("Enter")
    console.press("Enter")
    expect(console.input("case.complaint")).to_be_focused()
    expect(page.locator(".place-status")).to_contain_text("Address verified")
    stored = console.stored()
    assert stored["address"] == "Rue des Lilas-Bleus 12, 3e étage"
    assert (stored["municipality"], stored["position_source"]) == ("Valmeuse", "address")
    expect(page.locator("#console-map .marker-case")).to_be_in_viewport()
    page.wait_for_function(drawn_pixels("#console-map"))

    # Units must not go to an address that has been corrected.
    console.input("case.address").fill("Au fond du bois de Zanzibar")
    expect(page.locator(".place-status")).to_contain_text("Address not verified")
    expect(page.locator("#console-map .marker-case")).to_have_count(0)


def test_enter_does_not_choose_between_two_towns(console):
    console.type("rue de l'église 2")
    expect(console.page.locator("#suggestions")).to_contain_text("Several towns have this street")
    console.press("Enter")
    expect(console.input("case.municipality")).to_be_focused()
    take(console, "valm")
    assert console.stored()["municipality"] == "Valmeuse"


def test_a_town_typed_without_looking_overrules_the_suggestion(console):
    take(console, "rue des lilas bleus 12")
    console.type("Hautfagne\ndouleur poitrine")
    console.saved()
    stored = console.stored()
    assert (stored["municipality"], stored["complaint"]) == ("Hautfagne", "douleur poitrine")
    assert (stored["address_verified"], stored["latitude"]) == (False, None)


@pytest.mark.parametrize(
    ("address", "then"),
    [
        ("rue des lilas bleus 12", "\n"),
        ("rue des lilas bleus 12", "valmeuse\n"),
        ("rue des lilas bleus 12", ""),
        ("rue des lilas bleus 12 valmeuse", "\n"),
        ("rue des lilas bleus 12 valmeuse", ""),
        ("rue des lilas bleus 12 valmeuse", "valmeuse\n"),
    ],
)
def test_each_habit_after_a_suggestion_fills_the_same_fields(console, address, then):
    take(console, address)
    complaint = "douleur thoracique depuis ce matin"
    console.page.keyboard.type(then + complaint, delay=60)
    expect(console.input("case.complaint")).to_have_value(complaint)
    expect(console.input("case.complaint")).to_be_focused()
    eventually(lambda: console.stored()["complaint"] == complaint)
    console.saved()
    stored = console.stored()
    assert (stored["municipality"].title(), stored["address_verified"]) == ("Valmeuse", True)
    assert stored["latitude"]


def test_an_unrelated_case_in_the_same_street_is_put_away(console, demo):
    other = demo.new_case(address="Rue du Voisin-Lointain 8")
    console.type("Rue du Voisin-Lointain 90\n")
    repeats = console.page.locator("#repeats")
    expect(repeats).to_contain_text("This is another address")
    repeats.get_by_role("button", name="Unrelated").click()
    expect(repeats).to_be_hidden()
    demo.request(other + "close/", {"outcome": "false_call"})


def test_a_corrected_address_is_not_shown_as_verified_while_offline(console):
    take(console, "rue des lilas bleus 12 valmeuse")
    # Typing this soon after F2 may hide the tick until the call-taker has come back to the address.
    console.input("case.address").focus()
    verified = console.page.locator(".place-status").get_by_text("Address verified")
    expect(verified).to_be_visible()
    console.page.context.set_offline(True)
    console.input("case.address").fill("rue du passeur absent 4")
    expect(verified).to_be_hidden()
    console.page.context.set_offline(False)
    console.saved()


def test_a_call_goes_on_when_the_map_fails(sign_in, demo):
    page = sign_in("call_taker")
    for failing in ("**/map/**", "**/leaflet/leaflet.js", "**/console/place/**"):
        page.route(failing, lambda route: route.abort())
    with page.expect_navigation():
        page.keyboard.press("F2")
    expect(page.locator('[id="case.address"]')).to_be_focused()
    page.keyboard.type("Rue des Lilas-Bleus 14\nValmeuse\nChute")
    page.keyboard.press("Alt+5")
    expect(page.locator(".recorded .level")).to_contain_text("5")
    stored = demo.get(f"cases/{page.url.split('/')[4]}/")
    assert (stored["address"], stored["complaint"]) == ("Rue des Lilas-Bleus 14", "Chute")


def test_a_click_places_the_case_only_once_it_is_confirmed(console):
    page = console.page
    take(console, "rue des lilas-bleus 12 valmeuse")
    expect(page.locator("#console-map .marker-case")).to_be_visible()
    before = console.stored()["longitude"]
    console.press("Alt+z")
    page.locator("#console-map .map-view").click(position={"x": 400, "y": 300})
    expect(page.locator(".map-placing")).to_contain_text("Valmeuse")
    expect(console.step).to_be_in_viewport()
    assert console.stored()["longitude"] == before
    console.press("Enter")
    expect(page.locator(".place-status")).to_contain_text("Placed on the map by hand")
    assert console.stored()["longitude"] > before


def test_a_phones_position_warns_and_cpr_names_the_defibrillators(console, demo):
    page = console.page
    take(console, "gare valmeuse")
    console.input("call.phone").fill("0470 00 00 77")
    console.saved()
    fix = {"location_latitude": 50.552, "location_longitude": 4.71, "location_accuracy": 12}
    assert demo.request("aml/", fix | {"device_number": "+32470000077"})[1]["used"]
    expect(page.locator(".place-status")).to_contain_text("Orbais-le-Pont")
    expect(page.locator(".place-status")).to_contain_text("km from the address")

    console.press("F4")
    defibrillators = page.locator('[data-guide="cpr"] .defibrillators')
    expect(defibrillators).to_contain_text("gare", ignore_case=True)
    expect(defibrillators).to_be_in_viewport()
    page.get_by_role("button", name="Place the case at the phone").click()
    eventually(lambda: console.stored()["latitude"] == 50.552)
    demo.request(console.api + "close/", {"outcome": "false_call"})


def test_the_board_places_the_case_on_its_desk(sign_in, demo):
    case = demo.new_case("qc.call_taker", complaint="Perdu")
    reference = case.split("/")[1]
    board = sign_in("dispatcher", book="qc")
    board.locator(f'a.case[data-case="{reference}"]').click()
    expect(board.locator("#desk")).to_contain_text("With no position")
    board.locator("#board-map .map-view").click(position={"x": 150, "y": 100})
    board.get_by_role("button", name="Place the case here").click()
    expect(board.locator(f'[data-marker="{reference}"]')).to_be_visible()
    assert demo.get(case, "qc.call_taker")["position_source"] == "map"
    demo.request(case + "close/", {"outcome": "false_call"}, "qc.call_taker")


def test_a_crew_is_on_the_map_only_while_it_agrees(sign_in):
    here = {"latitude": 47.37, "longitude": -70.02, "accuracy": 10}
    crew = sign_in("crew", book="qc", geolocation=here, permissions=["geolocation"])
    board = sign_in("dispatcher", book="qc")
    marker = board.locator("#board-map .marker-busy")
    crew.wait_for_function(drawn_pixels(".mission-map"))
    expect(board.locator(".marker-hospital")).to_be_visible()
    expect(marker).to_have_count(0)

    crew.get_by_role("button", name="Share our position").click()
    expect(crew.get_by_text("The room sees where this unit is.")).to_be_visible()
    expect(marker).to_have_text("0401")
    crew.get_by_role("button", name="Stop sharing our position").click()
    expect(marker).to_have_count(0)


def test_the_admin_shows_why_the_worker_refused_a_file(sign_in, tmp_path):
    path = tmp_path / "adresses.csv"
    path.write_text(f"{river.HEADER}\n1;;Rue A;59001;59001;B;est;50.1\n")
    page = sign_in("administrator", "fr")
    page.goto("/admin/map/")
    page.locator('[name="files"]').set_input_files(path)
    page.locator("input.default").click()
    expect(page.locator(".errornote")).to_contain_text("adresses.csv")
    expect(page.locator(".errornote")).to_contain_text("Ligne 2")
