"""Real addresses and roads, in a demo of its own whose map they replace."""

from pathlib import Path

import pytest
from playwright.sync_api import expect

from tests.demo import Demo, vigie

from .places import drawn_pixels, track

GEO = Path(__file__).parents[3] / "shared" / "geo"
pytestmark = pytest.mark.skipif(not GEO.is_dir(), reason="../shared/geo is not there")


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    with Demo(tmp_path_factory.mktemp("bondy")) as running:
        yield running


def import_map(demo, centre, *names):
    files = [GEO / name for name in names]
    done = vigie("import_map", *files, "--centre", centre, "--data-dir", demo.folder)
    assert done.returncode == 0, done.stderr


def test_a_misspelt_address_is_found_shown_and_sent_the_fastest_unit(demo, sign_in, new_call):
    import_map(demo, "VAL", "ban-bondy.csv", "bondy-north.osm.pbf")
    admin = sign_in("administrator")
    # AMB 13 is 560 m away, across the Canal de l'Ourcq. AMB 14 is 740 m away, on the same bank.
    track(admin, "AMB 13", 48.905606, 2.492162)
    track(admin, "AMB 14", 48.909864, 2.480021)

    console = new_call()
    page = console.page
    console.type("33 av de la vilajoise bondi")
    suggestion = page.locator('#suggestions [aria-selected="true"]')
    expect(suggestion).to_contain_text("33 Avenue de la Villageoise")
    console.press("Enter")
    expect(console.input("case.municipality")).to_have_value("Bondy")
    expect(page.locator(".place-status")).to_contain_text("Address verified")
    stored = console.stored()
    assert (stored["latitude"], stored["longitude"]) == pytest.approx((48.910483, 2.490059))

    expect(page.locator("#console-map .marker-case")).to_be_in_viewport()
    page.wait_for_function(drawn_pixels("#console-map"))

    console.press("Alt+5")
    expect(console.recorded).to_contain_text("5")
    console.press("Alt+s")
    expect(page.get_by_label("Send AMB 14").first).to_be_focused()
    console.press("Enter")
    expect(page.locator("#desk .item")).to_contain_text("AMB 14")
    (engagement,) = console.stored("engagements/")["results"]
    fastest, nearest, *_others = engagement["journeys"]
    assert (fastest["unit"], nearest["unit"]) == ("AMB 14", "AMB 13")
    assert nearest["km"] < fastest["km"]
    assert nearest["seconds"] > fastest["seconds"] + 60


@pytest.mark.parametrize("name", ["monaco", "montreal", "pont-de-veyle", "wechel"])
def test_the_other_extracts_import_and_route(demo, sign_in, name):
    import_map(demo, "CCS", f"{name}.osm.pbf")
    board = sign_in("dispatcher", book="qc")
    board.wait_for_function(drawn_pixels("#board-map"))
    bounds = board.locator(".map-view").get_attribute("data-bounds")
    south, west, north, east = map(float, bounds.split(","))
    to, origin = (
        f"{south + (north - south) * share},{west + (east - west) * share}" for share in (0.4, 0.6)
    )
    (seconds,) = demo.get(f"travel-times/?to={to}&from={origin}", "qc.dispatcher")["seconds"]
    assert 0 < seconds < 20 * 60
