"""Migrating under traffic, a schema that is behind, and the sets of scripts."""

import io
import re
import threading
from zipfile import ZipFile

import psycopg
import pytest
from django.contrib.postgres.operations import AddIndexConcurrently
from django.core.management.base import CommandError
from django.db import connection, migrations, models
from django.db.migrations.recorder import MigrationRecorder
from django.db.migrations.state import ProjectState
from django.templatetags.static import static

from tests.releases import scratch
from vigie import startup
from vigie.models import StaticSet
from vigie.upgrading import readiness, static_sets
from vigie.upgrading.giving_way import GivingWay

from .test_starting import SOUND, python

ID = ("id", models.BigAutoField(primary_key=True))
NEW_COLUMNS = [
    migrations.AddField(name, "note", models.TextField(null=True)) for name in ("call", "unit")
]
INDEX = AddIndexConcurrently("unit", models.Index(fields=["id"], name="by_id"))


@pytest.fixture
def room(database_url, django_db_modify_db_settings, django_db_blocker):
    """A database with two tables, one of which a long reading holds."""
    with (
        scratch.database(database_url) as (name, url),
        scratch.as_default(name, django_db_blocker) as link,
        psycopg.connect(url) as reader,
        psycopg.connect(url, autocommit=True) as caller,
    ):
        yield Room(link, reader, caller)


class Room:
    def __init__(self, link, reader, caller):
        self.link, self.reader, self.caller, self.state = link, reader, caller, ProjectState()
        self.migrate([migrations.CreateModel(name, [ID]) for name in ("Call", "Unit")])
        reader.execute("SELECT FROM room_unit")

    def migrate(self, operations, atomic=True, seconds=30, on_wait=lambda: None):
        migration = migrations.Migration("0001_change", "room")
        migration.operations, migration.atomic = operations, atomic
        with self.link.schema_editor(atomic=atomic) as editor:
            self.state = GivingWay(migration, seconds, on_wait).apply(self.state, editor)

    def tables_with_a_note(self):
        query = "SELECT FROM information_schema.columns WHERE column_name = 'note'"
        return self.caller.execute(query).rowcount


@pytest.mark.slow
@pytest.mark.parametrize("atomic", [True, False])
def test_a_migration_lets_go_of_every_table_while_one_is_in_use(room, atomic):
    written = []

    def take_a_call_and_end_the_reading():
        room.caller.execute("SET lock_timeout = '1s'")
        for table in ("room_call", "room_unit"):
            written.append(room.caller.execute(f"INSERT INTO {table} DEFAULT VALUES").rowcount)
        room.reader.commit()

    room.migrate(NEW_COLUMNS, atomic, on_wait=take_a_call_and_end_the_reading)
    assert (written, room.tables_with_a_note()) == ([1, 1], 2)


@pytest.mark.slow
def test_a_migration_that_gives_up_changes_nothing_and_names_the_holder(room):
    with pytest.raises(CommandError, match=f"hold tables: {room.reader.info.backend_pid}\\."):
        room.migrate(NEW_COLUMNS, seconds=0)
    assert room.tables_with_a_note() == 0


@pytest.mark.slow
def test_an_index_that_was_cut_short_is_built_again(room):
    room.reader.execute("INSERT INTO room_unit DEFAULT VALUES")
    room.caller.execute("SET lock_timeout = '50ms'")
    with pytest.raises(psycopg.errors.LockNotAvailable):
        room.caller.execute("CREATE INDEX CONCURRENTLY by_id ON room_unit (id)")
    valid = "SELECT indisvalid FROM pg_index WHERE indexrelid = 'by_id'::regclass"
    assert room.caller.execute(valid).fetchall() == [(False,)]
    threading.Timer(0.5, room.reader.commit).start()
    room.migrate([INDEX], atomic=False, seconds=0)
    assert room.caller.execute(valid).fetchall() == [(True,)]


@pytest.mark.slow
def test_a_service_does_not_start_before_the_migration(database_url):
    with scratch.database(database_url) as (name, _):
        url = re.sub(r"/\w+(?=$|\?)", f"/{name}", database_url)
        done = python("-c", "import vigie.wsgi", **SOUND | {"DATABASE_URL": url})
    assert done.returncode == startup.NOT_MIGRATED
    assert "The database is not migrated" in done.stderr
    assert "Run `vigie migrate`." in done.stderr


def test_health_turns_calls_away_until_the_migration(client, db, monkeypatch):
    monkeypatch.setattr(readiness, "_is_ready", False)
    recorder = MigrationRecorder(connection)
    recorder.record_unapplied("vigie", "0001_initial")
    recorder.record_applied("dispatch", "9999_of_a_later_release")
    health = client.get("/health/")
    assert (health.status_code, health.json()["database"]) == (503, "not migrated")

    recorder.record_applied("vigie", "0001_initial")
    health = client.get("/health/")
    assert health.status_code == 200
    assert StaticSet.objects.get().version == health["X-Static-Set"]


def test_health_reads_no_table_that_a_missing_migration_adds(client, db, monkeypatch):
    monkeypatch.setattr(readiness, "_is_ready", False)
    MigrationRecorder(connection).record_unapplied("audit", "0004_failovers_and_keepers")
    with connection.cursor() as cursor:
        cursor.execute("DROP TABLE audit_loss")
    assert client.get("/health/").json()["database"] == "not migrated"


def test_a_page_names_its_set_whose_files_never_change(client, db):
    script = static("vigie/site.js")
    assert script == f"/static/{static_sets.version()}/vigie/site.js"
    assert script in client.get("/sign-in/").text
    answer = client.get(script)
    assert answer["Content-Type"] == "text/javascript; charset=utf-8"
    assert "immutable" in answer["Cache-Control"]
    assert answer.content == client.get("/static/vigie/site.js").getvalue()


def test_another_releases_file_comes_from_its_own_set_or_not_at_all(client, db):
    with ZipFile(packed := io.BytesIO(), "w") as archive:
        archive.writestr("vigie/site.js", "// theirs")
    assert client.get("/static/0123456789ab/vigie/site.js").status_code == 404
    StaticSet.objects.create(version="0123456789ab", archive=packed.getvalue())
    assert client.get("/static/0123456789ab/vigie/site.js").content == b"// theirs"
    assert client.get("/static/0123456789ab/vigie/forms.js").status_code == 404


def test_only_the_latest_sets_are_kept(db):
    for number in range(static_sets.SETS_KEPT):
        StaticSet.objects.create(version=f"{number:012}", archive=b"")
    static_sets.share()
    kept = set(StaticSet.objects.values_list("version", flat=True))
    assert kept == {static_sets.version(), *(f"{number:012}" for number in range(1, 10))}
