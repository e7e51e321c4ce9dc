"""Start a replay, advance it a slice at a time, and publish with the one that was seen."""

import logging
import time
from datetime import datetime, timedelta

from django.db import transaction
from django.db.models import Count, Max, Min, QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.models import User
from accounts.roles import Permission
from audit import trail
from audit.conflicts import Conflict
from dispatch.models import Decision
from protocols.actions import review
from protocols.candidates import candidate_of
from protocols.models import Amendment

from . import tally
from .judging import Judge
from .models import LessHelp, Replay, UnderTriage
from .outcomes import known_among

State = Replay.State
BATCH = 500
MAX_DAYS = 36_500
SLICE_SECONDS = 1.7


def replays_of(amendment: Amendment) -> QuerySet[Replay]:
    return Replay.objects.filter(amendment=amendment).order_by("pk")


def _decisions(amendment: Amendment, since: datetime | None) -> QuerySet[Decision]:
    decisions = Decision.objects.filter(edition__centre_id=amendment.centre_id)
    return decisions.filter(decided_at__gte=since) if since else decisions


@transaction.atomic
def start_replay(actor: User, amendment: Amendment, days: int | None = None) -> Replay:
    """This only writes a row, which the worker's sweep finds: it needs no broker."""
    actor.require(Permission.EDIT_PROTOCOLS, amendment.centre_id)
    candidate = candidate_of(amendment)
    if not amendment.is_undecided or candidate.errors:
        raise Conflict("cannot_replay", _("Only an open amendment with no errors can be replayed."))
    trail.lock(f"replay:{amendment.pk}")
    replays_of(amendment).filter(state=State.RUNNING).update(state=State.ABANDONED)
    outdated = replays_of(amendment).exclude(state=State.DONE, fingerprint=candidate.fingerprint)
    for findings in (LessHelp, UnderTriage):
        findings.objects.filter(replay__in=outdated).delete()
    now = timezone.now()
    since = now - timedelta(days=days) if days else None
    span = _decisions(amendment, since).aggregate(
        total=Count("pk"),
        cursor=Min("pk", default=1) - 1,
        last=Max("pk", default=0),
        first_at=Min("decided_at", default=now),
    )
    days_covered = (now - span.pop("first_at")).days + 1
    return Replay.objects.create(
        amendment=amendment,
        fingerprint=candidate.fingerprint,
        state=State.RUNNING if span["total"] else State.DONE,
        started_by=actor,
        started_at=now,
        advanced_at=now,
        since=since,
        tally=tally.empty() | {"days": days_covered},
        **span,
    )


@transaction.atomic
def advance(seconds: float = SLICE_SECONDS) -> bool:
    """Give a slice to the replay that has waited longest. A slice is saved whole or not at all."""
    ends = time.monotonic() + seconds
    running = Replay.objects.filter(state=State.RUNNING).order_by("advanced_at")
    replay = running.select_for_update(skip_locked=True).first()
    if replay is None:
        return False
    try:
        with transaction.atomic():
            _run(replay, ends)
    except Exception:
        # Left running, it would be tried for ever and hold up the other replays.
        logging.getLogger(__name__).exception("Replay %s failed", replay.pk)
        replay.state = State.FAILED
    replay.advanced_at = timezone.now()
    replay.save()
    return True


def _run(replay: Replay, ends: float) -> None:
    candidate = candidate_of(replay.amendment)
    if candidate.fingerprint != replay.fingerprint or candidate.old is None:
        replay.state = State.ABANDONED
        return
    judge = Judge(candidate.old, candidate.book)
    decisions = _decisions(replay.amendment, replay.since).order_by("pk")
    while replay.cursor < replay.last:
        # A range of ids, since with a mere limit PostgreSQL may sort all that is left each time.
        end = min(replay.cursor + BATCH, replay.last)
        batch = decisions.filter(pk__gt=replay.cursor, pk__lte=end)
        verdicts = {
            pk: judge.verdict(answers) for pk, answers in batch.values_list("pk", "answers")
        }
        known = list(known_among(candidate.book, batch.order_by(), verdicts))
        UnderTriage.objects.bulk_create(each.finding(replay) for each in known if each.result)
        for each in known:
            tally.add_known(replay.tally, each)
        found = []
        for pk, verdict in verdicts.items():
            tally.add(replay.tally, verdict)
            if verdict.is_less_help:
                found.append(
                    LessHelp(
                        replay=replay,
                        decision_id=pk,
                        old_level=verdict.old.level or "",
                        new_level=verdict.new.level or "",
                        lost=verdict.lost,
                        judged=verdict.judged,
                    )
                )
        LessHelp.objects.bulk_create(found)
        replay.cursor = end
        if time.monotonic() > ends:
            break
    if replay.cursor == replay.last:
        replay.state = State.DONE


def publish(
    actor: User,
    amendment: Amendment,
    reason: str,
    at: datetime | None = None,
    seen: str = "",
    replay: int | None = None,
) -> Amendment:
    """`replay` is the id of the one that the actor saw. The approval keeps its figures."""
    actor.require(Permission.PUBLISH_PROTOCOLS, amendment.centre_id)
    figures = None
    if replay is not None:
        if not (done := replays_of(amendment).filter(pk=replay, state=State.DONE).first()):
            raise Conflict("no_such_replay", _("This amendment has no such finished replay."))
        figures = done.figures
    return review.publish(actor, amendment, reason, at, seen, figures)
