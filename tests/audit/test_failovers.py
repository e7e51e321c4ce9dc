"""What a new connection does on a new timeline. tests/cluster has the real failovers."""

import pytest
from django.db import connection
from django.utils import timezone

from audit import failovers
from audit.models import Failover
from dispatch.actions.cases import add_note, open_case


def position():
    with connection.cursor() as cursor:
        cursor.execute("SELECT last_value FROM dispatch_reference")
        return cursor.fetchone()[0]


@pytest.fixture(autouse=True)
def _put_the_references_back(db):
    """A sequence does not roll back, and other tests expect four digits."""
    before = position()
    yield
    rewind(before)


def rewind(to):
    with connection.cursor() as cursor:
        cursor.execute("SELECT setval('dispatch_reference', %s)", [to])


def fail_over(steps):
    """The last timeline that was noticed differs from the server's by so many."""
    noticed = failovers.server().timeline + steps
    Failover.objects.create(timeline=noticed, noticed_at=timezone.now(), skipped_from={})
    failovers.look_for_failover(connection)


def test_every_id_moves_on_once(case, taker):
    note, before = add_note(taker, case, "Before"), position()
    failovers.look_for_failover(connection)
    assert position() == before
    fail_over(1)
    failovers.look_for_failover(connection)
    assert position() == before + 5000
    assert add_note(taker, case, "After").pk == note.pk + 5001


def test_a_lost_reference_is_not_given_when_the_digits_come_round(case, taker):
    before = position()
    lost = f"-{(before + 1) % 10_000:04}"
    fail_over(1)
    assert len(open_case(taker, {}, {}).reference) == len(case.reference)
    rewind(before + 10_000)
    assert not open_case(taker, {}, {}).reference.endswith(lost)
