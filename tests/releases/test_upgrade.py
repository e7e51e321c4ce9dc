"""Data stored by a release opens whole in today's code. See docs/releases.md."""

import json
import re
import shutil
from types import SimpleNamespace

import pytest

from protocols.engine import files
from tests.demo import vigie
from vigie.embedded.postgres import postgres

from .comparison import unsaid
from .installation import Installation
from .stored import FIRST, RELEASES, load_database, readings_of

pytestmark = pytest.mark.slow
# The first release had no paperwork, seals, messages, case files or backups.
later_releases = pytest.mark.parametrize(
    "later", [release for release in RELEASES if release != FIRST], ids=lambda later: later.name
)

# Sentences that are not stored but composed for each reader. A later release may reword them.
WORDING = re.compile(r" > (words|verdict > (advice|radio|findings > \d+ > (title|lines)))[ :]")


@pytest.fixture(
    scope="module",
    # One process runs all the tests of a release, so that it is upgraded only once.
    params=[pytest.param(r, id=r.name, marks=pytest.mark.xdist_group(r.name)) for r in RELEASES],
)
def release(request):
    return request.param


@pytest.fixture(scope="module")
def said(release):
    """What the release's own API said, by path."""
    centres = readings_of(release)["centres"].values()
    return {path: body for centre in centres for path, body in centre["said"].items()}


@pytest.fixture(scope="module")
def upgraded(release, tmp_path_factory):
    folder = tmp_path_factory.mktemp("upgrade")
    with postgres(folder, "throwaway") as (_, url):
        site = Installation(url, folder)
        load_database(release, url)
        if release != FIRST:
            shutil.copytree(release / "seals", site.seals)
        before = site.rows()
        site.run("migrate")
        yield SimpleNamespace(site=site, before=before, after=site.rows())


@pytest.fixture(scope="module")
def today(release, upgraded, tmp_path_factory):
    """The trail is verified as it was migrated, and again after `reopening` has added to it."""
    output, site = tmp_path_factory.mktemp("today") / "report.json", upgraded.site
    first = site.run("verify_audit")
    script = (
        f"from tests.releases.reopening import report; report({str(release)!r}, {str(output)!r})"
    )
    site.run("shell", "--command", script)
    verdicts = [first, site.run("verify_audit")]
    return SimpleNamespace(verdicts=verdicts, **json.loads(output.read_bytes()))


def listed(said, part):
    return [item for path, body in said.items() if part in path for item in body["results"]]


def test_the_release_stored_all_that_it_could(release, said, upgraded):
    undecided = """SELECT code FROM accounts_centre WHERE id NOT IN
        (SELECT centre_id FROM dispatch_case c JOIN dispatch_decision ON case_id = c.id)"""
    assert upgraded.site.query(undecided) == []
    assert len(listed(said, "/decisions/")) == len(upgraded.before["dispatch_decision"]) > 50
    if release != FIRST:
        documents = listed(said, "documents/?")
        assert {"bilan", "refusal", "admission_cover"} <= {paper["kind"] for paper in documents}
        pdfs = [body for body in said.values() if body.get("type") == "application/pdf"]
        assert sorted(pdf["sha256"] for pdf in pdfs) == sorted(d["sha256"] for d in documents)
        states = {message["state"] for message in listed(said, "/hub-sante/messages/")}
        assert {"received", "acknowledged"} <= states
        assert upgraded.before["audit_seal"]


def test_no_row_is_lost(upgraded):
    before, after = upgraded.before, upgraded.after
    lost = {table: rows - after.get(table, set()) for table, rows in before.items()}
    assert {table: rows for table, rows in lost.items() if rows} == {}


def test_the_trail_verifies_and_can_be_added_to(upgraded, today):
    migrated, added_to = today.verdicts
    assert f"is whole: {len(upgraded.before['audit_event'])} events" in migrated
    assert "is whole" in added_to
    assert "Not sealed" not in added_to
    assert len(upgraded.site.query("SELECT FROM audit_event")) > len(upgraded.before["audit_event"])


def test_the_api_says_what_it_said_and_gives_the_same_files(said, today):
    changed = [line for path in said for line in unsaid(said[path], today.said[path], path)]
    changed = [line for line in changed if not WORDING.search(line)]
    assert not changed, "\n".join(changed)


def test_the_pages_of_every_case_open(upgraded, today):
    references = {path.split("/")[2] for path in today.pages}
    assert len(references) == len(upgraded.before["dispatch_case"])
    assert {path: status for path, status in today.pages.items() if status != 200} == {}


def test_every_decision_reproduces(upgraded, today):
    assert len(today.decisions) == len(upgraded.before["dispatch_decision"])
    changed = [
        line
        for name, decision in today.decisions.items()
        for line in unsaid(decision["stored"], decision["today"], name)
    ]
    assert not changed, "\n".join(changed)


def test_its_rulebook_files_load(release, tmp_path):
    shutil.unpack_archive(release / "rulebooks.tar.xz", tmp_path)
    for key in readings_of(release)["centres"]:
        protocols = list(tmp_path.glob(f"{key}/protocols/*.yaml"))
        assert len(files.load(tmp_path / key).protocols) == len(protocols) > 0


@later_releases
def test_its_case_file_is_proven(later):
    keys = later / "seals/public-keys.pem"
    done = vigie("check_case_file", later / "case-file.zip", "--key", keys)
    assert done.returncode == 0, done.stderr
    assert "documents/" in done.stdout


@later_releases
def test_its_backup_is_restored(later, tmp_path):
    with postgres(tmp_path, "throwaway") as (_, url):
        site = Installation(url, tmp_path)
        site.run("restore", later / "backup.zip")
        assert "is whole" in site.run("verify_audit")
        restored = {row[0] for row in site.query("SELECT reference FROM dispatch_case")}
    paths = [path for centre in readings_of(later)["centres"].values() for path in centre["said"]]
    assert restored == {path.split("/")[1] for path in paths if path.startswith("cases/")}
    assert (site.seals / "seals.jsonl").read_bytes() == (later / "seals/seals.jsonl").read_bytes()
