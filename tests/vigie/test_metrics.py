from datetime import timedelta
from pathlib import Path
from re import findall

import pytest
from django.db import connection
from django.utils import timezone
from prometheus_client.parser import text_string_to_metric_families

from audit import seals
from dispatch import tasks
from dispatch.actions import callbacks
from reporting.oversight.models import Verification
from tests.audit.sealing import folder  # noqa: F401
from vigie.monitoring import metrics

TOKEN = "0123456789abcdefghijklmnopqrstuvwxyz"
ALERTS = Path(__file__).parent.parent.parent / "deploy/alerts.yml"


@pytest.fixture
def scrape(db, client, settings):
    settings.METRICS_TOKEN, settings.REDIS_URL = TOKEN, "unix:///nonexistent/redis.sock"

    def read():
        text = client.get("/metrics/", headers={"Authorization": f"Bearer {TOKEN}"}).text
        samples = (s for family in text_string_to_metric_families(text) for s in family.samples)
        return {" ".join([s.name, *s.labels.values()]): s.value for s in samples}

    return read


@pytest.mark.parametrize("given", ["", "Bearer ", "Bearer é", f"Bearer {TOKEN}x", TOKEN])
def test_only_the_token_opens_the_metrics(client, settings, given):
    assert client.get("/metrics/", headers={"Authorization": given}).status_code == 404
    settings.METRICS_TOKEN = TOKEN
    assert client.get("/metrics/", headers={"Authorization": given}).status_code == 401


def test_late_work_shows_with_redis_down(scrape, clock, case, taker, folder):  # noqa: F811
    callbacks.schedule(taker, case, timezone.now() + timedelta(minutes=1), "Quasimodo")
    assert scrape()["vigie_callbacks_overdue AAA"] == 0
    clock.shift(360)
    late = scrape()
    assert (late["vigie_up database"], late["vigie_up broker"]) == (1, 0)
    assert (late["vigie_callbacks_overdue AAA"], late["vigie_callbacks_overdue BBB"]) == (1, 0)
    assert late["vigie_callback_delay_seconds AAA"] == pytest.approx(300, abs=20)
    assert late["vigie_queue_lag_seconds callbacks"] == pytest.approx(300, abs=20)
    assert late["vigie_queue_lag_seconds seals"] == pytest.approx(360, abs=20)
    assert (late["vigie_open_cases AAA"], late["vigie_database_role_restricted"]) == (1, 0)

    tasks.sweep()
    seals.seal_all(folder)
    Verification.objects.create(asked_at=timezone.now(), finished_at=timezone.now(), fault_count=2)
    clock.shift(100)
    done = scrape()
    assert done["vigie_queue_waiting callbacks"] == done["vigie_queue_waiting seals"] == 0
    assert (done["vigie_callbacks_overdue AAA"], done["vigie_audit_faults"]) == (1, 2)
    assert done["vigie_last_seal_age_seconds"] == pytest.approx(100, abs=20)
    assert set(findall(r"vigie_\w+", ALERTS.read_text())) <= {name.split()[0] for name in done}
    assert case.reference not in str(done)


def test_a_database_that_fails_is_reported(scrape, monkeypatch):
    monkeypatch.setattr(metrics, "_trail", lambda: connection.cursor().execute("SELECT 1 / 0"))
    found = scrape()
    assert found["vigie_up database"] == 0
    assert "vigie_callbacks_overdue AAA" not in found
