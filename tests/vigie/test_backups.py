"""Back up the working demo, and restore it into a database made by deploy/roles.sql."""

import hashlib
import re
import secrets
import shutil
import stat
import subprocess
import sys
import zipfile
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from datetime import date, datetime, time, timedelta
from pathlib import Path
from types import SimpleNamespace
from urllib.parse import urlsplit
from zoneinfo import ZoneInfo

import psycopg
import pytest

from audit.seal_folder import SealFolder
from tests.demo import environment, eventually, vigie
from vigie.backups import archive, restoring
from vigie.embedded.postgres_programs import installed, packaged

ROLES = Path(__file__).parent.parent.parent / "deploy/roles.sql"
FILES = "SELECT document_id, content FROM paperwork_documentfile"
SHIFT = """
import django
django.setup()
from django.conf import settings
from django.utils.module_loading import import_string
from accounts.models import User
from dispatch.actions import cases, triage
from reporting.figures import upkeep
from vigie import privileges

taker = User.objects.get(username="be.call_taker")
triage.decide(taker, cases.open_case(taker), "1", "")
upkeep.note_every_case()
for task in settings.CELERY_BEAT_SCHEDULE:
    import_string(task)()
print(privileges.excess())
"""


@contextmanager
def new_database(server_url):
    name, server = f"r{secrets.token_hex(4)}", urlsplit(server_url)
    script = re.sub(r"\bvigie(?=\b|_owner|_app)", name, ROLES.read_text())
    script += "".join(f"ALTER ROLE {name}_{role} PASSWORD '{name}';" for role in ("owner", "app"))
    psql = (installed("psql") + packaged("psql"))[0]
    subprocess.run([psql, "-Xq", server_url], input=script, text=True, check=True)
    url = f"postgresql://{name}_%s:{name}@{server.hostname}:{server.port}/{name}"
    yield url % "owner", url % "app"
    with psycopg.connect(server_url, autocommit=True) as connection:
        connection.execute(f"DROP DATABASE {name} WITH (FORCE)")
        connection.execute(f"DROP ROLE {name}_owner, {name}_app")


def rows(url, query):
    with psycopg.connect(url) as connection:
        return connection.execute(query).fetchall()


@pytest.fixture(scope="module")
def saved(demo, tmp_path_factory):
    folder, url = tmp_path_factory.mktemp("backups"), demo.details["database_url"]
    documents = eventually(lambda: dict(rows(url, FILES)))
    env = {"DATABASE_URL": url, "VIGIE_SEAL_DIR": str(demo.folder / "seals")}
    env["VIGIE_SECRET_KEY"] = "the first"
    with ThreadPoolExecutor() as pool:
        backup = pool.submit(vigie, "backup", folder, **env)
        # Each reading is an entry of the access log, so there is always something to seal.
        eventually(lambda: demo.get("cases/?q=valmeuse") and backup.done(), 60)
    assert backup.result().returncode == 0, backup.result().stderr
    (path,) = folder.iterdir()
    return SimpleNamespace(path=path, documents=documents)


@pytest.fixture(scope="module")
def restored(demo, saved, tmp_path_factory):
    seals = tmp_path_factory.mktemp("restored") / "seals"
    with new_database(demo.details["database_url"]) as (owner, app):
        done = vigie("restore", saved.path, DATABASE_URL=owner, VIGIE_SEAL_DIR=str(seals))
        assert (done.returncode, done.stderr) == (0, "")
        assert "VIGIE_SECRET_KEY is not the backup's" in done.stdout
        env = {"DATABASE_URL": app, "VIGIE_SEAL_DIR": str(seals), "VIGIE_SECRET_KEY": "another"}
        yield SimpleNamespace(app=app, seals=seals, env=env)


def test_a_restored_centre_works_under_the_restricted_role_and_verifies(demo, saved, restored):
    for path in (saved.path, *restored.seals.iterdir()):
        assert stat.S_IMODE(path.stat().st_mode) == 0o600
    key = "private-key.pem"
    assert (restored.seals / key).read_bytes() == (demo.folder / "seals" / key).read_bytes()
    assert zipfile.Path(saved.path, archive.SECRET).read_text() == "the first"
    documents = dict(rows(restored.app, FILES))
    assert saved.documents.items() <= documents.items()
    hashes = dict(rows(restored.app, "SELECT id, sha256 FROM paperwork_document"))
    assert all(hashlib.sha256(pdf).hexdigest() == hashes[pk] for pk, pdf in documents.items())

    last_seal = "SELECT max(number) FROM audit_seal"
    before = rows(restored.app, last_seal)
    env = environment(DJANGO_SETTINGS_MODULE="vigie.settings", **restored.env)
    shift = subprocess.run([sys.executable, "-c", SHIFT], env=env, capture_output=True, text=True)
    assert (shift.stdout, shift.stderr) == ("[]\n", "")
    assert rows(restored.app, last_seal) > before
    verified = vigie("verify_audit", **restored.env)
    assert (verified.returncode, verified.stderr) == (0, ""), verified.stdout


@pytest.mark.parametrize(
    "statement",
    [
        "ALTER TABLE audit_event DISABLE TRIGGER vigie_guard",
        "DROP TRIGGER vigie_guard ON audit_event",
        "DROP TABLE audit_event CASCADE",
        "DROP FUNCTION vigie_refuse CASCADE",
        "CREATE OR REPLACE FUNCTION vigie_is_purging() RETURNS boolean RETURN true",
        "CREATE TRIGGER first BEFORE INSERT ON audit_leaf EXECUTE FUNCTION vigie_refuse()",
        "CREATE RULE quiet AS ON INSERT TO audit_leaf DO INSTEAD NOTHING",
        "SET session_replication_role = replica",
        "ALTER ROLE CURRENT_USER SET session_replication_role = replica",
        "UPDATE pg_trigger SET tgenabled = 'D'",
        "TRUNCATE audit_event",
        "CREATE TEMPORARY TABLE audit_leaf ()",
        "CREATE SCHEMA earlier",
        "CREATE TABLE other ()",
        "SET ROLE pg_database_owner",
        "SELECT setval('audit_event_id_seq', 1)",
        "DELETE FROM django_migrations",
        "UPDATE audit_event SET reason = ''",
        "SET vigie.purging = on; DELETE FROM audit_event",
    ],
)
def test_the_restricted_role_cannot_get_round_the_guards(demo, restored, statement):
    with pytest.raises(psycopg.Error, match=r"permission denied|must be owner|is refused"):
        rows(restored.app, statement)


def test_a_database_that_holds_anything_is_refused(demo, saved, restored):
    done = vigie("restore", saved.path, **restored.env)
    assert (done.returncode, "is not empty" in done.stderr) == (1, True)


def flip_a_bit(path):
    content = bytearray(path.read_bytes())
    content[1000] ^= 1
    path.write_bytes(content)


def repack(path, change):
    with zipfile.ZipFile(path) as source:
        members = {name: source.read(name) for name in source.namelist()} | change
    with zipfile.ZipFile(path, "w") as target:
        for name, content in members.items():
            if content:
                target.writestr(name, content)


@pytest.mark.parametrize(
    ("damage", "part"),
    [
        (flip_a_bit, "database.dump"),
        (lambda path: path.write_bytes(path.read_bytes()[:-500]), "table of contents"),
        (lambda path: repack(path, {"seals/seals.jsonl": b"{}"}), "seals.jsonl"),
        (lambda path: repack(path, {"seals/private-key.pem": None}), "private-key.pem"),
        (lambda path: repack(path, {"manifest.json": b"[]"}), "manifest.json"),
    ],
)
def test_a_damaged_archive_is_refused_by_its_part(demo, saved, tmp_path, damage, part):
    damage(copy := Path(shutil.copy(saved.path, tmp_path)))
    with pytest.raises(archive.BackupError, match=f"is damaged.*{part}"), archive.checked(copy):
        pass


def test_a_seal_folder_that_survived_is_kept_and_another_centres_refused(demo, saved, tmp_path):
    with archive.checked(saved.path) as (_source, manifest):
        kept = SealFolder(Path(shutil.copytree(demo.folder / "seals", tmp_path / "kept")))
        assert restoring.missing_files(manifest, kept) == []
        kept.private_key.unlink()
        assert restoring.missing_files(manifest, kept) == [kept.private_key]
        kept.new_key()
        kept.private_key.unlink()
        assert restoring.missing_files(manifest, kept) == []

        other = SealFolder(tmp_path / "other")
        other.new_key()
        with pytest.raises(archive.BackupError, match="another centre"):
            restoring.missing_files(manifest, other)


@pytest.mark.parametrize("zone", ["Europe/Brussels", "America/Toronto"])
def test_the_nightly_backup_is_set_for_a_time_that_every_day_has_once(zone):
    timer = Path(__file__).parents[2] / "deploy/systemd/vigie-backup.timer"
    at = time.fromisoformat(re.search("^OnCalendar=(.*)", timer.read_text(), re.MULTILINE)[1])
    days = (date(2027, 1, 1) + timedelta(days) for days in range(365))
    moments = [datetime.combine(day, at, ZoneInfo(zone)) for day in days]
    assert [m for m in moments if m.utcoffset() != m.replace(fold=1).utcoffset()] == []
