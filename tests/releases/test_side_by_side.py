"""The previous release's own code works on today's schema, beside today's. See docs/releases.md."""

import hashlib
import itertools
import re
import shutil
from contextlib import ExitStack
from datetime import UTC, datetime
from functools import partial
from types import SimpleNamespace
from urllib.parse import urlencode

import pytest

from benchmarks.workstation import Workstation
from tests.paperwork.samples import BILAN
from vigie.embedded.postgres import postgres
from vigie.embedded.processes import free_port

from . import exported, running
from .stored import ROOT, SECRET_KEY, load_database, previous_release

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("side by side")]

# All but the delivery to Hub Santé, whose partner in the recorded data is long gone.
PASSES = """
from django.conf import settings
from django.utils.module_loading import import_string
for entry in settings.CELERY_BEAT_SCHEDULE.values():
    if not entry["task"].endswith(".deliver"):
        import_string(entry["task"])()
"""
PAGES = ("", "console/", "console/state/", "desk/", "paperwork/", "reconstruction/")


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    """The previous release is started on its own schema, which is then migrated under it."""
    if reason := exported.missing_history():
        pytest.skip(f"the previous release cannot be exported: {reason}")
    folder, release = tmp_path_factory.mktemp("side-by-side"), previous_release()
    with postgres(folder, "throwaway") as (_, url), ExitStack() as servers:
        load_database(release, url)
        env = running.settings(
            url, SECRET_KEY, shutil.copytree(release / "seals", folder / "seals")
        )
        old = running.Release("old", exported.export(release.name, folder / "code"), folder, env)
        new = running.Release("new", ROOT, folder, env)

        def serve(code, site="vigie.wsgi"):
            address = f"127.0.0.1:{free_port()}"
            server = servers.enter_context(code.web(address, site))
            server.wait_until(partial(running.is_healthy, f"http://{address}"))
            return f"http://{address}"

        at_old = sign_in(serve(old), "be.supervisor")
        new.run("migrate")
        at_new = at_old.another_link(serve(new, "tests.releases.no_stand_in"))
        yield SimpleNamespace(old=old, new=new, stations={old: at_old, new: at_new})


def sign_in(url, username):
    station = Workstation(url, {})
    token = re.search(rb'csrfmiddlewaretoken" value="(\w+)', station.get("/sign-in/").body)[1]
    form = {"Content-Type": "application/x-www-form-urlencoded"}
    fields = urlencode({"csrfmiddlewaretoken": token})
    assert station.send("POST", f"/demo/sign-in/{username}/", fields, form).status == 302
    return station


def read(station, path):
    answer = station.get(f"/api/v1/{path}")
    assert answer.status == 200, (path, answer)
    return answer.json


def work_a_case(site, first, second):
    """Each write goes to the other release than the one before, in one session."""
    turns = itertools.cycle([first, second])

    def write(path, body, method="POST"):
        release = next(turns)
        answer = site.stations[release].write(path, body, method=method)
        assert answer.status in (200, 201), (release.name, path, answer)
        return answer.json

    place = {"address": "6 rue des Vanniers", "call": {"phone": "0470 00 00 21"}}
    reference = write("cases/", place)["reference"]
    case, station = f"cases/{reference}/", site.stations[first]
    write(case, {"complaint": "Chute"}, "PATCH")
    write(case + "patients/1/", {"family_name": "Perrelet"}, "PATCH")
    write(case + "answers/", {"facts": {"consciousness": "alert", "age": "P44Y"}})
    write(case + "answers/", {"facts": {"breathing": "normal"}})
    write(case + "decisions/", {"level": "5"})
    write(case + "notes/", {"text": "Second floor."})
    write(case + "calls/", {})
    unit = read(station, case + "offers/")["results"][0]["free"][0]["unit"]["id"]
    engagement = f"{case}engagements/{write(case + 'engagements/', {'unit': unit})['id']}/"
    write(engagement + "status/", {"status": "on_scene"})
    callback = write(case + "callbacks/", {"minutes": 0, "reason": "Promised"})["id"]
    now, form = f"{datetime.now(UTC):%Y-%m-%dT%H:%M}+00:00", case + "patients/1/forms/bilan/"
    values = BILAN | {"unit": "none", "seen_at": now, "vitals.1.at": now}
    write(form, {"values": values}, "PATCH")
    write(form + "sign/", {})
    # Its worker finds the callback due, typesets the bilan, counts the case and seals it.
    first.shell(PASSES)
    write(f"{case}callbacks/{callback}/attempts/", {"outcome": "reached"})
    write(engagement + "status/", {"status": "available"})
    write(case + "patients/", {})
    return reference


@pytest.fixture(scope="module")
def cases(site):
    """Between the two, each release has made every kind of write."""
    return [work_a_case(site, site.old, site.new), work_a_case(site, site.new, site.old)]


def test_it_is_the_previous_releases_code_that_runs(site):
    assert site.old.shell("import dispatch; print(dispatch.__file__)").startswith(
        str(site.old.code)
    )


def test_both_tell_the_whole_story_of_both_cases(site, cases):
    for reference in cases:
        stories = [
            [event["code"] for event in read(station, f"cases/{reference}/timeline/")["results"]]
            for station in site.stations.values()
        ]
        assert stories[0] == stories[1]
        for code in ("case.opened", "decision.recorded", "unit.engaged", "callback.due"):
            assert code in stories[0]


def test_both_serve_the_papers_that_either_made(site, cases):
    for reference, station in itertools.product(cases, site.stations.values()):
        documents = read(station, f"documents/?case={reference}")["results"]
        assert documents
        for document in documents:
            pdf = station.get(f"/api/v1/documents/{document['id']}/file/").body
            assert hashlib.sha256(pdf).hexdigest() == document["sha256"]


def test_both_draw_the_board_and_the_pages_of_both_cases(site, cases):
    paths = [f"/cases/{reference}/{page}" for reference in cases for page in PAGES]
    for release, station in site.stations.items():
        failed = [path for path in (*paths, "/notices/") if station.get(path).status != 200]
        assert (release.name, failed) == (release.name, [])
        board = station.get("/board/state/").body.decode()
        assert [reference for reference in cases if reference not in board] == []


def test_a_write_that_is_sent_again_to_the_other_release_is_not_doubled(site):
    for key, order in enumerate(itertools.permutations(site.stations.values())):
        sent = [station.write("cases/", {}, f"again-{key}").json["reference"] for station in order]
        assert sent[0] == sent[1]


def test_todays_code_verifies_the_trail_that_both_wrote_and_sealed(site, cases):
    site.old.run("seal_audit")
    verdict = site.new.run("verify_audit")
    assert "is whole" in verdict
    assert "Not sealed" not in verdict
