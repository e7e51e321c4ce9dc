"""Stations and hospitals on the map. See tests/places/river.py."""

import pytest
from django.core.management import call_command

from dispatch.models import Hospital, Station
from tests.places import river

HEADING = "Stations and hospitals with no travel time"


@pytest.fixture
def admin(client, staff):
    client.force_login(staff("administrator"))
    return client


@pytest.fixture
def sites(admin):
    for name, position in (("Berge", river.BERGE_12), ("Lointain", (51, 4)), ("Neuf", ("", ""))):
        save(admin, name=name, latitude=position[0], longitude=position[1])


def save(admin, url="/admin/dispatch/station/add/", **fields):
    return admin.post(url, {"name": "Quai", "is_active": "on"} | fields, follow=True).text


def test_the_import_page_lists_the_sites_that_no_road_serves(admin, sites, river_map):
    listed = admin.get("/admin/map/").text.partition(HEADING)[2]
    far, new = (listed.partition(name)[2].partition("</tr>")[0] for name in ("Lointain", "Neuf"))
    assert "far from every imported road" in far
    assert "no coordinates" in new
    assert "Berge" not in listed


def test_a_centre_with_no_roads_has_no_such_list(admin, sites):
    assert HEADING not in admin.get("/admin/map/").text


def test_the_command_lists_them_too(sites, tmp_path, capsys):
    call_command("import_map", river.extract(tmp_path / "roads.osm"), centre="AAA")
    printed = capsys.readouterr().out
    assert "Lointain (station): no travel time. It is far from every imported road." in printed
    assert "Berge" not in printed


@pytest.mark.parametrize("model", [Station, Hospital])
def test_a_site_with_no_coordinates_takes_those_of_its_address(admin, river_map, model):
    url = f"/admin/dispatch/{model._meta.model_name}/add/"
    page = save(admin, url, address="12 r de la berge", municipality="Rivebourg")
    assert "The coordinates are those of 12 Rue de la Berge, 59001 Rivebourg." in page
    assert model.objects.get(name="Quai").position == pytest.approx(river.BERGE_12)


@pytest.mark.parametrize(
    "address", ["", "rue de la Berge", "90 rue de la Berge", "1 rue de l'Église", "3 rue Machin"]
)
def test_a_vague_or_doubtful_address_gives_no_coordinates(admin, river_map, address):
    assert "It has no coordinates, and so no travel time" in save(admin, address=address)
    assert Station.objects.get(name="Quai").position is None


def test_given_coordinates_are_kept_and_a_new_address_warns_of_them(admin, river_map):
    warning = "The address changed, but not the coordinates"
    fields = {"address": "12 rue de la Berge", "latitude": 50.05, "longitude": 4}
    assert warning not in save(admin, **fields)
    url = f"/admin/dispatch/station/{Station.objects.get(name='Quai').pk}/change/"
    assert warning not in save(admin, url, **fields)
    assert warning in save(admin, url, **fields | {"address": "5 avenue des Mouettes"})
    assert Station.objects.get(name="Quai").position == (50.05, 4)
