"""Plain SQL must store and read what the ORM would."""

import pytest
from django.apps import apps
from django.db import DatabaseError, connection

from accounts.sign_in.loading import Backend
from audit import rows
from audit.history import Tracked
from dispatch.actions import triage
from dispatch.models import Patient


def values(row):
    return {field.attname: getattr(row, field.attname) for field in row._meta.concrete_fields}


def test_every_tracked_model_is_read_as_the_orm_reads_it(case):
    for model in filter(lambda model: issubclass(model, Tracked), apps.get_models()):
        theirs = model._base_manager.order_by("pk")[:3]
        ours = rows.select(model, f"true ORDER BY {model._meta.pk.column} LIMIT 3")
        assert list(map(values, ours)) == list(map(values, theirs))


def test_a_change_is_stored_whole_in_the_row_and_in_its_history(taker, case):
    given = {"facts": {"temperature": 38.5}, "unknown": ["pain"]}
    triage.requalify(taker, case, [case.book.choosable[0]], "It’s 100% {new}")
    patient = triage.record_answers(taker, case, given)
    assert values(Patient.objects.get(pk=patient.pk)) == values(patient)
    last, before, first = patient.history.order_by("-history_id")
    assert values(last).items() >= values(patient).items()
    assert [one.history_type for one in (first, before, last)] == ["+", "~", "~"]
    assert (before.history_user_id, before.history_change_reason) == (taker.pk, "It’s 100% {new}")


def test_a_row_that_is_gone_is_not_updated_in_silence(case):
    patient = case.patients.get()
    patient.pk = 10**12
    with pytest.raises(DatabaseError, match="no longer stored"):
        rows.update(patient)


def test_a_kept_plan_outlasts_an_upgrade_that_lengthens_or_adds_a_column(case, taker):
    def read():
        return Patient.where(case_id=case.pk).number, Backend().get_user(taker.pk).username

    for _ in range(3):
        read()
    with connection.cursor() as cursor:
        cursor.execute("SELECT statement FROM pg_prepared_statements")
        assert any("FROM dispatch_patient" in statement for (statement,) in cursor.fetchall())
        cursor.execute("""
            SET CONSTRAINTS ALL IMMEDIATE;
            ALTER TABLE dispatch_patient ALTER family_name TYPE varchar(999), ADD nickname text;
            ALTER TABLE accounts_user ALTER username TYPE varchar(999), ADD nickname text
        """)
    assert read() == (1, taker.username)
