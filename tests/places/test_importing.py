import bz2
import gzip
import hashlib
import io
import lzma
import threading
import zipfile

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import CommandError, call_command
from django.db import connection

from audit import trail, verify
from places import atlas, files, opening, tasks
from places.atlas import Atlas
from places.entries import MapError
from places.models import Chunk, MapImport, StoredFile, Upload

from . import river

PAGE = "/admin/map/"


def streets(api, text):
    return [found["street"] for found in api.get("/api/v1/places/", {"q": text}).json()["results"]]


def seconds(api, to, *origins):
    return api.get("/api/v1/travel-times/", {"to": to, "from": origins}).json()["seconds"]


def zipped(content):
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w") as target:
        target.writestr("folder/data.csv", content)
        target.writestr("Lisez-moi.txt", "notes")
        target.writestr("renvois.csv", "ancien,nouveau\na,b\n")
    return archive.getvalue()


def test_a_centre_with_no_map_suggests_nothing_and_has_no_route(api):
    assert streets(api, "12 rue de la Berge") == []
    assert seconds(api, "50,4", "50.1,4") == [None]


def test_a_suggestion_has_the_fixed_fields(api, river_map):
    (found,) = api.get("/api/v1/places/", {"q": "rivebourg 12 r de la berje"}).json()["results"]
    assert found["label"] == "12 Rue de la Berge, 59001 Rivebourg"
    assert (found["number"], found["municipality"]) == ("12", "Rivebourg")
    assert (found["latitude"], found["longitude"]) == pytest.approx(river.BERGE_12)


def test_a_map_belongs_to_its_centre(river_map, staff):
    assert Atlas(staff("call_taker", "BBB").centre_id).search("12 rue de la Berge") == []


def test_times_are_in_the_order_given_and_null_with_no_route(api, river_map):
    to = "{},{}".format(*river.BERGE_12)
    south, far, north, no_fix = seconds(api, to, "50,4", "51,4", "50.1,4", "0,0")
    assert (far, no_fix) == (None, None)
    # 9.2 km and 21.9 km, at the limit of 60 km/h or a little under.
    assert 9.2 * 60 <= north <= 9.2 * 90
    assert south / north == pytest.approx(21.9 / 9.2, rel=0.05)


@pytest.mark.parametrize(
    "query", ["to=50,4", "from=50,4", "to=50&from=50,4", "to=nan,4&from=50,4", "to=50,4&from=91,4"]
)
def test_a_bad_position_is_named(api, query):
    response = api.get(f"/api/v1/travel-times/?{query}")
    assert response.status_code == 400
    assert response.json().keys() <= {"to", "from"}


@pytest.mark.parametrize("compress", [bytes, gzip.compress, bz2.compress, lzma.compress, zipped])
def test_files_are_recognised_by_content_however_they_are_packed(api, centre, tmp_path, compress):
    sources = river.register(tmp_path / "a.csv"), river.extract(tmp_path / "b.osm.pbf")
    for name, source in zip(("one", "two"), sources, strict=True):
        (tmp_path / name).write_bytes(compress(source.read_bytes()))
    river.load(centre, tmp_path / "one", tmp_path / "two")
    assert streets(api, "12 rue de la Berge") == ["Rue de la Berge"]
    assert seconds(api, "50,4", "50.1,4") != [None]


def test_a_new_register_replaces_the_addresses_and_keeps_the_roads(
    api, centre, river_map, tmp_path
):
    assert streets(api, "12 rue de la Berge")
    chunks = Chunk.objects.count()
    river.load(centre, river.register(tmp_path / "new.csv", "Quai des Nénuphars"))
    assert streets(api, "12 rue de la Berge") == []
    assert streets(api, "12 quai des nenuphars") == ["Quai des Nénuphars"]
    assert seconds(api, "50,4", "50.1,4") != [None]
    assert Chunk.objects.count() == chunks


def test_new_roads_keep_the_register(api, centre, river_map, tmp_path):
    river.load(centre, river.extract(tmp_path / "again.osm"))
    assert streets(api, "12 rue de la Berge") == ["Rue de la Berge"]


def test_one_event_says_who_imported_which_file(centre, staff, tmp_path):
    path = river.register(tmp_path / "ban.csv")
    river.load(centre, path, actor=staff("administrator"))
    event = trail.events(centre.audit_subject).get(code="map.imported")
    assert event.actor == staff("administrator")
    assert event.data["files"][0]["sha256"] == hashlib.sha256(path.read_bytes()).hexdigest()
    assert event.data["counts"] == {"addresses": 13}
    assert list(verify.faults_of(centre.audit_subject)) == []


BAD_ROW = f"{river.HEADER}\n1;;Rue A;59001;59001;B;4.1;50.1\n2;;Rue A;59001;59001;B;east;50.1\n"


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (BAD_ROW.encode(), "Line 3: “east”"),
        (gzip.compress(BAD_ROW.encode())[:-20], "damaged or cut short"),
        (b"name,age\nx,1\n", "Line 1 does not name the columns"),
        (b'<osm version="0.6">\n<node id="1" lat="1"\n<way>', "ine 3"),
        (b"PK\x03\x04 no archive", "damaged or cut short"),
        (f"{river.HEADER}\n1;;Rue A;59001;59001;B;50.123;4.123".encode(), "line 2.*swapped"),
        ((river.HEADER + "\n1;;Rue A;59001;59001;B;4,12;50,1" * 300).encode(), "line 2.*rounded"),
    ],
    ids=["empty", "row", "gzip", "layout", "xml", "zip", "swapped", "rounded"],
)
def test_a_bad_file_is_refused_with_its_cause_and_changes_nothing(
    centre, river_map, tmp_path, content, cause
):
    before = list(StoredFile.objects.values_list("pk"))
    (tmp_path / "bad.dat").write_bytes(content)
    good = river.register(tmp_path / "good.csv", "Quai des Nénuphars")
    with pytest.raises(CommandError, match=f"nothing was imported. bad.dat: .*{cause}"):
        call_command("import_map", good, tmp_path / "bad.dat", centre="aaa")
    assert list(StoredFile.objects.values_list("pk")) == before
    assert MapImport.objects.count() == 1


def test_the_command_names_a_missing_file_or_centre(centre, tmp_path):
    with pytest.raises(CommandError, match=r"nowhere.csv: There is no such file"):
        call_command("import_map", tmp_path / "nowhere.csv", centre="AAA")
    with pytest.raises(CommandError, match=r"no centre 'ZZZ'.*AAA, BBB"):
        call_command("import_map", tmp_path / "nowhere.csv", centre="ZZZ")


def test_unpacking_stops_at_the_limit(centre, tmp_path, monkeypatch):
    monkeypatch.setattr(files, "MAX_UNPACKED_MB", 1)
    (tmp_path / "large.gz").write_bytes(gzip.compress(b"0" * 3_000_000))
    with pytest.raises(MapError, match="larger than 1 MB"):
        river.load(centre, tmp_path / "large.gz")


def test_two_imports_do_not_run_at_once(centre, tmp_path):
    other = connection.copy()
    try:
        lock = "SELECT pg_advisory_lock(hashtextextended(%s, 0))"
        other.cursor().execute(lock, [f"map:{centre.pk}"])
        with pytest.raises(CommandError, match="Another import is under way"):
            call_command("import_map", river.register(tmp_path / "a.csv"), centre="AAA")
    finally:
        other.close()


def test_the_old_map_serves_while_a_large_new_one_loads(centre, river_map, tmp_path, monkeypatch):
    assert Atlas(centre.pk).search("12 rue de la Berge")
    river.load(centre, river.register(tmp_path / "new.csv", "Quai des Nénuphars"))
    new = opening.open_layer(StoredFile.objects.get(name="gazetteer"))
    loaded = threading.Event()
    monkeypatch.setattr(atlas, "SMALL_BYTES", 0)
    monkeypatch.setattr(opening, "open_layer", lambda file: loaded.wait(30) and new)

    assert Atlas(centre.pk, wait=0).search("12 rue de la Berge")
    assert not Atlas(centre.pk, wait=0).search("12 quai des Nénuphars")
    loaded.set()
    assert Atlas(centre.pk, wait=30).search("12 quai des Nénuphars")


def test_a_layer_that_cannot_be_read_leaves_straight_lines(centre, river_map, monkeypatch):
    monkeypatch.setattr(atlas, "_loads", {})
    Chunk.objects.filter(file__name="network").update(content=b"damaged")
    (journey,) = Atlas(centre.pk).journeys((50, 4), [(50.1, 4)])
    assert journey == (None, pytest.approx(11.12, abs=0.01))


class TestTheAdminPage:
    @pytest.fixture
    def page(self, client, staff):
        client.force_login(staff("administrator"))
        return client

    def send(self, page, content):
        return page.post(PAGE, {"files": [SimpleUploadedFile("ban.csv", content)]}, follow=True)

    def test_a_worker_imports_the_files_while_the_page_shows_progress(self, page, api, tmp_path):
        waiting = self.send(page, river.register(tmp_path / "a.csv").read_bytes())
        assert "<progress" in waiting.text
        assert waiting["Refresh"] == "1"
        assert "Another import is under way" in self.send(page, b"x").text

        tasks.import_uploads()
        assert "The last import from this page succeeded" in page.get(PAGE).text
        assert Upload.objects.get().percent >= 90
        assert streets(api, "12 rue de la Berge") == ["Rue de la Berge"]
        assert not StoredFile.objects.exclude(upload=None).exists()

    def test_a_refusal_names_the_file_the_line_and_the_cause(self, page):
        self.send(page, BAD_ROW.encode())
        tasks.import_uploads()
        assert "ban.csv · Line 3: “east” in lon is not a number" in page.get(PAGE).text
        assert not StoredFile.objects.exists()

    def test_an_import_whose_worker_died_is_reported_and_not_repeated(self, page):
        self.send(page, b"x")
        Upload.objects.update(state="running")
        tasks.import_uploads()
        assert "The import stopped before its end" in page.get(PAGE).text

    def test_an_upload_that_no_worker_takes_can_be_cancelled(self, page):
        self.send(page, b"x")
        assert "<progress" not in page.post(PAGE, {"cancel": "1"}, follow=True).text
        assert not StoredFile.objects.exists()
