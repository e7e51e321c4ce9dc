import hashlib
from datetime import datetime, timedelta, timezone

import pytest
from django.apps import apps
from django.db import IntegrityError, connection, transaction

from accounts.models import User
from audit import hashing, trail, verify
from audit.history import UnrecordedWrite
from audit.models import Event
from dispatch.actions.cases import add_note, update_case
from dispatch.models import Case
from tests.factories import PASSWORD

# The trail itself, and caches that can be rebuilt or dropped.
NOT_DOMAIN = {
    "audit.seal",
    "audit.leaf",
    "audit.purgemarker",
    "audit.access",
    "audit.accessterms",
    "audit.authority",
    "audit.failover",
    "audit.keeper",
    "audit.loss",
    "audit.timestamp",
    "oversight.casefilecontent",
    "oversight.stretch",
    "oversight.verification",
    "paperwork.documentfile",
    "paperwork.logo",
    "paperwork.printout",
    "audit.event",
    "accounts.repeatablerequest",
    "accounts.secondfactor",
    "accounts.strike",
    "accounts.tokenname",
    "dispatch.searchentry",
    "dispatch.incomingposition",
    "dispatch.unitposition",
    "dispatch.trackerkey",
    "places.upload",
    "places.storedfile",
    "places.chunk",
    "protocols.diagnosislist",
    "figures.casefigures",
    "figures.patientfigures",
    "figures.change",
    "reviews.queueentry",
    "reviews.trace",
    "practice.assignment",
    "practice.attempt",
    "practice.decision",
    "practice.draftcopy",
    "practice.madecall",
    "replay.replay",
    "replay.lesshelp",
    "replay.undertriage",
    "exchange.cursor",
    "exchange.heldmessage",
    "exchange.retry",
    "vigie.staticset",
}
TRACKED = list(verify.tracked_models().values())
HISTORY = [model.history.model for model in TRACKED]


def refused(statement):
    with pytest.raises(IntegrityError) as refusal, transaction.atomic():
        connection.cursor().execute(statement)
    return "is refused" in str(refusal.value)


def test_every_domain_model_has_history():
    ours = [m for m in apps.get_models() if not m.__module__.startswith(("django.", "knox."))]
    others = {m._meta.label_lower for m in ours if m not in TRACKED + HISTORY}
    assert others == NOT_DOMAIN


@pytest.mark.parametrize("model", [Event, *HISTORY])
def test_the_database_refuses_to_rewrite_history(db, model):
    table = model._meta.db_table
    assert refused(f"UPDATE {table} SET id = id")
    assert refused(f"DELETE FROM {table}")
    assert refused(f"TRUNCATE {table} CASCADE")


@pytest.mark.parametrize("model", TRACKED)
def test_the_database_refuses_to_delete_a_domain_row(db, model):
    assert refused(f"DELETE FROM {model._meta.db_table}")


@pytest.mark.parametrize(
    "write",
    [
        lambda case: case.save(),
        lambda case: case.save(update_fields=["address"]),
        lambda case: case.delete(),
        lambda case: case.patients.update(sex="male"),
        lambda case: Case.objects.bulk_update([case], ["address"]),
        lambda case: User.objects.update(is_active=False),
    ],
)
def test_no_write_gets_past_the_trail(case, write):
    with pytest.raises(UnrecordedWrite):
        write(case)


def test_a_correction_stands_beside_the_old_value(case, taker, staff):
    update_case(taker, case, {"address": "Rue Haute 1"})
    update_case(staff("doctor"), case, {"address": "Rue Basse 1"})
    versions = case.history.order_by("history_id")
    assert [version.address for version in versions] == ["", "Rue Haute 1", "Rue Basse 1"]
    _, second, third = trail.events(case.audit_subject)
    assert third.data == {"changes": {"address": ["Rue Haute 1", "Rue Basse 1"]}}
    assert (third.actor, third.previous_hash) == (staff("doctor"), second.hash)
    assert versions.last().history_user_id == third.actor_id


def test_a_row_is_never_saved_without_its_event(case, taker, monkeypatch):
    monkeypatch.setattr(hashing, "event_hash", lambda event: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        add_note(taker, case, "Lost")
    assert not case.notes.exists()


def test_an_upgraded_password_hash_stays_out_of_history(taker, settings):
    settings.PASSWORD_HASHERS = [
        "django.contrib.auth.hashers.ScryptPasswordHasher",
        *settings.PASSWORD_HASHERS,
    ]
    assert taker.check_password(PASSWORD)
    assert User.objects.get(pk=taker.pk).password.startswith("scrypt")
    assert taker.history.count() == 1
    assert not hasattr(taker.history.get(), "password")


def test_hash_format_1_is_as_documented():
    """Stored trails depend on this. If it fails, add a format: never change the expectation."""
    event = Event(
        hash_format=1,
        subject="case:X",
        sequence=2,
        code="note.added",
        at=datetime(2026, 1, 2, 4, 4, 5, tzinfo=timezone(timedelta(hours=1))),
        actor_id=7,
        actor_name="Zoé",
        reason="",
        data={"b": [38.5, 2.0], "a": None},
        records=[],
        previous_hash="ab",
    )
    text = (
        r'{"actor_id":7,"actor_name":"Zo\u00e9","at":"2026-01-02T03:04:05.000000+00:00",'
        '"code":"note.added","data":{"a":null,"b":[38.5,2]},"hash_format":1,'
        '"previous_hash":"ab","reason":"","records":[],"sequence":2,"subject":"case:X"}'
    )
    assert hashing.event_hash(event) == hashlib.sha256(text.encode()).hexdigest()
