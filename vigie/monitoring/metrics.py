"""Gauges for Prometheus. All are read afresh, so every web process gives the same answer.

Each query reads only open or waiting rows, by an index: none grows with the record.
"""

import logging
from collections.abc import Iterator, Mapping
from datetime import datetime
from typing import Any

from django.db import DatabaseError, connection, transaction
from django.db.models import Count, Min, QuerySet
from django.utils import timezone
from prometheus_client.core import GaugeMetricFamily as Gauge
from prometheus_client.registry import Collector

from accounts.models import Centre
from audit import keepers, losses, seals, timestamps
from audit.models import Failover, Keeper, Leaf
from dispatch.models import Callback, Case, Consultation
from protocols.editions import latest_edition
from protocols.models import Amendment
from reporting.exchange.models import Message
from reporting.figures.models import Change
from reporting.oversight.models import Verification
from reporting.paperwork.models import Document
from vigie import privileges, pulse

logger = logging.getLogger(__name__)


class Gauges(Collector):
    def collect(self) -> Iterator[Gauge]:
        up = {part: state == "ok" for part, state in pulse.read().items()}
        try:
            with transaction.atomic(), connection.cursor() as cursor:
                cursor.execute("SET LOCAL statement_timeout = '2s'")
                stored = [*_queues(), *_centres(), *_trail(), *_machines()]
        except DatabaseError as error:
            logger.error("The metrics could not be read: %s", error.__cause__ or error)
            stored = []
        up["database"] = bool(stored)
        yield _by("part", "vigie_up", "1 if the part answers or has shown life.", up)
        if up["broker"] and (length := pulse.queue_length()) is not None:
            yield Gauge("vigie_broker_queue_length", "Passes that wait in Redis.", length)
        yield from stored


def _by(label: str, name: str, meaning: str, values: Mapping[str, float]) -> Gauge:
    gauge = Gauge(name, meaning, labels=[label])
    for key, value in values.items():
        gauge.add_metric([key], value)
    return gauge


def _age(since: datetime | None) -> float:
    return max(0, round((timezone.now() - since).total_seconds(), 3)) if since else 0


def _waiting(rows: QuerySet[Any], since: str) -> tuple[int, float]:
    """How many rows have reached their time, and how long ago the first did."""
    due = rows.filter(**{f"{since}__lte": timezone.now()})
    found = due.aggregate(count=Count("*"), oldest=Min(since))
    return found["count"], _age(found["oldest"])


def _queues() -> Iterator[Gauge]:
    """The worker's queues are rows in PostgreSQL. Redis only wakes it."""
    unnoticed = Callback.objects.filter(settled_at=None, state=Callback.State.SCHEDULED)
    offers = Consultation.objects.filter(state=Consultation.State.WAITING)
    queues = {
        "callbacks": _waiting(unnoticed, "due_at"),
        "offers": _waiting(offers, "lapses_at"),
        # One that failed is put off again and again, and would never look late.
        "documents": _waiting(Document.objects.exclude(due_at=None), "created_at"),
        "messages": _waiting(Message.objects.filter(state=Message.State.UNDELIVERED), "at"),
        "publications": _waiting(
            Amendment.objects.filter(state=Amendment.State.SCHEDULED), "due_at"
        ),
        "seals": _waiting(Leaf.objects.filter(seal=None), "at"),
        "figures": _waiting(Change.objects.all(), "at"),
    }
    counts = {name: count for name, (count, _lag) in queues.items()}
    lags = {name: lag for name, (_count, lag) in queues.items()}
    yield _by("queue", "vigie_queue_waiting", "Work that is due and not done.", counts)
    yield _by("queue", "vigie_queue_lag_seconds", "How long the oldest has waited.", lags)


def _centres() -> Iterator[Gauge]:
    centres = dict(Centre.objects.values_list("code", "pk"))
    published = {code: bool(latest_edition(pk)) for code, pk in centres.items()}
    yield _by("centre", "vigie_rulebook_published", "1 if the centre can take calls.", published)
    cases = Case.objects.filter(state=Case.State.OPEN)
    opened = {code: cases.filter(centre=pk).count() for code, pk in centres.items()}
    yield _by("centre", "vigie_open_cases", "Cases that are open.", opened)

    pending = Callback.objects.filter(settled_at=None)
    due = {c: _waiting(pending.filter(case__centre=pk), "due_at") for c, pk in centres.items()}
    counts = {code: count for code, (count, _lag) in due.items()}
    lags = {code: lag for code, (_count, lag) in due.items()}
    yield _by("centre", "vigie_callbacks_overdue", "Callbacks past their time, not made.", counts)
    yield _by("centre", "vigie_callback_delay_seconds", "How late the oldest of them is.", lags)


def _machines() -> Iterator[Gauge]:
    meaning = "Seals that the database has lost, until the loss is accepted."
    yield Gauge("vigie_seals_lost", meaning, losses.seals_lost())
    heard_since = timezone.now() - keepers.SILENT_AFTER
    sealing = {k.name: k.seen_at > heard_since and not k.problem for k in Keeper.objects.all()}
    yield _by("folder", "vigie_sealing", "1 if this machine's seal folder is in use.", sealing)
    meaning = "How often the database has changed machine or been restored."
    yield Gauge("vigie_failovers", meaning, Failover.objects.count())


def _trail() -> Iterator[Gauge]:
    if seal := seals.newest():
        try:
            age = _age(datetime.fromisoformat(seal.statement["at"]))
        except (KeyError, TypeError, ValueError):
            # A forged seal is the verification's to report. It must not silence the alerts.
            age = float("inf")
        yield Gauge("vigie_last_seal_age_seconds", "It also grows while nothing happens.", age)
    if run := Verification.objects.exclude(finished_at=None).defer("faults").last():
        age = _age(run.finished_at)
        yield Gauge("vigie_last_verification_age_seconds", "Since the last one ended.", age)
        yield Gauge("vigie_audit_faults", "Found on any night, and not mended.", run.fault_count)
        age = _age(run.covered_since) if run.covered_since else float("inf")
        yield Gauge("vigie_audit_coverage_age_seconds", "All was checked within this time.", age)
    lag = _age(timestamps.waiting_since())
    yield Gauge("vigie_timestamp_lag_seconds", "The age of the oldest seal with none.", lag)
    meaning = "1 if the database role cannot get round the audit trail's guards."
    yield Gauge("vigie_database_role_restricted", meaning, not privileges.excess())
