"""Migrations only add, and stop no call. See docs/releases.md."""

from types import SimpleNamespace

import pytest
from django.contrib.postgres.operations import AddConstraintNotValid, AddIndexConcurrently
from django.db import migrations as m
from django.db import models
from django.db.models import Q

from audit import guards

from . import additions, schema, scratch
from .stored import load_database, previous_release

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("migrations")]


@pytest.fixture(scope="module")
def start(database_url, django_db_modify_db_settings, django_db_blocker):
    """The previous release's data, migrated up to where the rule begins."""
    with scratch.database(database_url) as (name, url):
        load_database(previous_release(), url)
        with scratch.as_default(name, django_db_blocker) as connection:
            released = schema.read(connection)
            state = additions.apply_those_before_the_rule(connection)
        yield SimpleNamespace(name=name, state=state, released=released)


@pytest.fixture
def copy(start, database_url, django_db_blocker):
    with (
        scratch.database(database_url, start.name) as (name, _),
        scratch.as_default(name, django_db_blocker) as connection,
    ):
        yield connection


@pytest.fixture
def faults_of(start, copy):
    def apply(*operations, **attributes):
        migration = m.Migration("9999_new", "dispatch")
        vars(migration).update(operations=operations, **attributes)
        return additions.faults(copy, start.state.clone(), [migration])

    return apply


def test_the_new_migrations_only_add(start, copy):
    found = additions.faults(copy, start.state.clone(), additions.pending(copy))
    # Against the release itself too, for the migrations that were written before the rule.
    found += [fault.text for fault in schema.lost_or_changed(start.released, schema.read(copy))]
    assert not found, "\n".join(found)


def read_the_notes(apps, editor):
    list(apps.get_model("dispatch", "Note").objects.all())


def key(**options):
    return models.ForeignKey("dispatch.Unit", models.PROTECT, null=True, **options)


ID = ("id", models.BigAutoField(primary_key=True))
OPTIONAL = m.AddField("note", "mood", models.IntegerField(null=True))
INDEX = models.Index(fields=["written_at"], name="by_time")
CHECK = models.CheckConstraint(condition=~Q(text="?"), name="no_riddle")
LOCKED = "dispatch_note is read or rewritten while"
BAD = {
    "dropped column": ([m.RemoveField("note", "danger")], "dispatch_note.danger is dropped"),
    "renamed column": ([m.RenameField("note", "text", "words")], "dispatch_note.text is dropped"),
    "renamed table": ([m.AlterModelTable("note", "notes")], "dispatch_note is dropped or renamed"),
    "dropped table": ([m.RunSQL("DROP TABLE django_session")], "django_session is dropped"),
    "dropped sequence": ([m.RunSQL("DROP SEQUENCE dispatch_reference")], "_reference is dropped"),
    "renamed function": (
        [m.RunSQL("ALTER FUNCTION vigie_refuse RENAME TO refuse")],
        "vigie_refuse() returning trigger is dropped",
    ),
    "retyped column": (
        [m.AlterField("note", "danger", models.IntegerField())],
        "retyped from boolean to integer",
    ),
    "shorter text": (
        [m.AlterField("call", "language", models.CharField(max_length=1))],
        "retyped from character varying(2) to character varying(1)",
    ),
    "default only in Python": (
        [m.AddField("historicalnote", "mood", models.IntegerField(default=0))],
        "dispatch_historicalnote.mood is new, NOT NULL and has no database default",
    ),
    "default taken away": (
        [m.RunSQL("ALTER TABLE dispatch_hospital ALTER staff DROP DEFAULT")],
        "dispatch_hospital.staff loses its database default",
    ),
    "no more NULL": (
        [m.RunSQL("ALTER TABLE dispatch_historicalnote ALTER case_id SET NOT NULL")],
        "case_id becomes NOT NULL",
    ),
    "check": ([AddConstraintNotValid("note", CHECK)], "constraint no_riddle on dispatch_note"),
    "unique": (
        [m.AddConstraint("note", models.UniqueConstraint(fields=["id", "case"], name="once"))],
        "the unique index once on dispatch_note is new",
    ),
    "refusing trigger": ([guards.append_only("django_session")], "the trigger vigie_guard"),
    "dropped index": ([m.RemoveIndex("patient", "carried_by")], "carried_by on dispatch_patient"),
    "plain index": ([m.AddIndex("note", INDEX)], LOCKED),
    "indexed foreign key": ([m.AddField("note", "unit", key())], LOCKED),
    "rewritten table": (
        [m.RunSQL("ALTER TABLE dispatch_note ADD luck float NOT NULL DEFAULT random()")],
        LOCKED,
    ),
    "data read under a lock": ([OPTIONAL, m.RunPython(read_the_notes)], LOCKED),
    "rows updated at once": (
        [m.RunSQL("UPDATE dispatch_searchentry SET words = words")],
        "stay locked until the migration ends",
    ),
    "rows deleted": ([m.RunSQL("DELETE FROM django_session")], "django_session are deleted"),
}


@pytest.mark.parametrize("name", BAD)
def test_a_bad_migration_is_named_with_its_fault(faults_of, name):
    operations, fault = BAD[name]
    found = faults_of(*operations)
    assert [line for line in found if line.startswith("dispatch.9999_new: ") and fault in line]


def test_a_plain_index_is_found_outside_a_transaction_too(faults_of):
    (fault,) = faults_of(m.AddIndex("note", INDEX), atomic=False)
    assert "AddIndexConcurrently" in fault


def test_additions_pass(faults_of):
    assert not faults_of(
        OPTIONAL,
        m.AddField("note", "tone", models.CharField(max_length=9, default="", db_default="")),
        m.AddField("note", "unit", key(db_index=False)),
        m.AlterField("call", "language", models.CharField(max_length=5)),
        m.CreateModel("Visit", [ID, ("unit", key())]),
        m.AddField("visit", "floor", models.IntegerField(default=0)),
        guards.append_only("dispatch_visit"),
    )


def test_an_index_built_concurrently_passes(faults_of):
    assert not faults_of(OPTIONAL, AddIndexConcurrently("note", INDEX), atomic=False)


def test_a_reason_excuses_a_constraint_but_never_a_lost_column(faults_of):
    harmless = {"no_riddle": "No release writes such a note.", "dispatch_note": "Trust me."}
    operations = AddConstraintNotValid("note", CHECK), m.RemoveField("note", "danger")
    (fault,) = faults_of(*operations, harmless=harmless)
    assert "dispatch_note.danger is dropped" in fault
