import pytest
from django.http import HttpResponse

from places.atlas import Atlas
from places.suggesting import suggest
from tests.demo import vigie
from vigie.content_policy import content_policy_middleware


@pytest.fixture
def page(client, taker):
    client.force_login(taker)
    return client


@pytest.mark.parametrize(
    ("address", "town", "certain"),
    [
        ("1 rue de l'eglise", "", None),
        ("1 rue de l'eglise", "Nordville", "Nordville"),
        ("1 rue de l'eglise nordville", "Nordville", "Nordville"),
        # The town's field still holds that of an earlier address.
        ("5 av des mouettes Nordville", "Rivebourg", "Nordville"),
        # The caller named another town, so a person must choose.
        ("5 av des mouettes", "Rivebourg", None),
    ],
)
def test_the_town_may_be_in_either_field(centre, river_map, address, town, certain):
    first, *_others = suggest(Atlas(centre.pk), address, town)
    assert (first.municipality if first.certain else None) == certain


@pytest.mark.parametrize(
    ("address", "town", "unexplained", "taken"),
    [
        ("12 rue de la berge nordville", "", "nordville", "12 Rue de la Berge"),
        ("12 rue de la berge", "Namur", "Namur", "12 Rue de la Berge (Namur ?)"),
        ("12 rue de la berge rivebourg", "respire mal", "respire mal", "12 Rue de la Berge"),
        ("12 rue de la berge Bobigny", "", "Bobigny", "12 Rue de la Berge (Bobigny ?)"),
    ],
)
def test_a_town_that_does_not_fit_is_pointed_out(
    centre, river_map, address, town, unexplained, taken
):
    (match,) = suggest(Atlas(centre.pk), address, town)
    assert (match.certain, match.unexplained, match.with_details) == (False, unexplained, taken)


def test_the_list_says_what_to_check(page, river_map):
    def listed(address):
        return page.get("/map/suggestions/", {"address": address}).text

    assert "Several towns have this street" in listed("1 rue de l'église")
    assert "This number is unknown" in listed("140 rue de la Berge")
    assert "<li" not in listed("7 impasse du Zanzibar")


def test_a_tile_holds_the_roads_that_cross_it(page, river_map):
    # 50.0, 4.0 lies in tile 2093, 1389 at zoom 12.
    assert page.get("/map/tile/", {"z": 12, "x": 2093, "y": 1389}).json()["shapes"]
    assert page.get("/map/tile/", {"z": 12, "x": 10, "y": 10}).json()["shapes"] == []


@pytest.mark.parametrize("query", ["", "z=99&x=1&y=1", "z=12&x=1e99&y=1", "z=12&x=nan&y=1"])
def test_a_tile_that_cannot_exist_is_refused(page, query):
    assert page.get(f"/map/tile/?{query}").status_code == 400


def test_pages_have_no_map_until_there_is_one_to_show(page, settings):
    assert "map-view" not in page.get("/board/").text
    settings.TILE_URL = "https://tiles.example.org/{z}/{x}/{y}.png"
    assert f'data-images="{settings.TILE_URL}"' in page.get("/board/").text


def test_the_centres_tile_server_may_give_images_and_nothing_else(rf, settings):
    settings.TILE_ORIGIN = "https://tiles.example.org"
    response = content_policy_middleware(lambda request: HttpResponse())(rf.get("/"))
    rules = response["Content-Security-Policy"].split("; ")
    assert [rule for rule in rules if "example" in rule] == [
        "img-src 'self' data: https://tiles.example.org"
    ]


def test_a_tile_address_that_cannot_work_is_refused_at_the_start():
    done = vigie("verify_audit", VIGIE_TILE_URL="tiles.example.org")
    assert done.returncode == 1
    assert "VIGIE_TILE_URL must look like" in done.stderr
