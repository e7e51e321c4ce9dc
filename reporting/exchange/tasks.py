"""Queue and post what is due. It is found in PostgreSQL on every pass, so none can be lost."""

import time
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta
from functools import partial

from celery import shared_task
from django.db.models import Exists, OuterRef, Value
from django.db.models.functions import Coalesce, Concat
from django.utils import timezone

from audit import locks
from audit.models import Event
from audit.passes import run_steps
from dispatch.models import Case

from . import transport
from .actions import delivering, sharing
from .models import Cursor, HeldMessage, Message, Partner, Share

KEEP_HELD = timedelta(days=7)
# A bilan may be finished after its case was closed.
FOLLOW_CLOSED = timedelta(days=7)
# No further post begins after this many seconds of a pass.
BUDGET = 1.0
# The most messages that a pass loads for one partner.
BATCH = 50
LOCK = "hub-delivery"


@shared_task
def deliver() -> None:
    """One pass runs at a time, so slow partners never hold more than one worker process."""
    with locks.alone(LOCK) as alone:
        if not alone:
            return
        run_steps((share, sharing.follow) for share in _behind())
        due = _due()
        with ThreadPoolExecutor(max_workers=len(due) or 1) as pool:
            for answers in pool.map(_post, due.keys(), due.values()):
                run_steps(
                    (message, partial(delivering.conclude, answer=answer))
                    for message, answer in answers
                )


@shared_task
def forget_held() -> None:
    """Held messages hold patient data, and no case's purge would ever reach them."""
    HeldMessage.objects.filter(at__lt=timezone.now() - KEEP_HELD).delete()
    # Every pass reads all the cursors, so only those of cases that are still followed stay.
    Cursor.objects.filter(share__case__closed_at__lt=timezone.now() - FOLLOW_CLOSED).delete()


def _behind() -> list[Share]:
    """Those of a deactivated partner too: the room then sees what it is not being sent."""
    centres = list(Partner.objects.values_list("centre", flat=True).order_by().distinct())
    if not centres:
        return []
    later = Event.objects.filter(
        subject=Concat(Value("case:"), OuterRef("case__reference")),
        sequence__gt=Coalesce(OuterRef("cursor__revision"), 0),
    )
    # No index finds the recently closed cases, so start from the cursors and the open cases.
    followed = Share.objects.filter(Exists(later), cursor__isnull=False)
    reopened = Share.objects.filter(
        case__centre__in=centres, case__state=Case.State.OPEN, cursor=None
    )
    found = (shares.filter(stopped=False).select_related("case") for shares in (followed, reopened))
    return [share for shares in found for share in shares]


def _due() -> dict[Partner, list[Message]]:
    """A case's messages go in order: none overtakes one that waits for its next try."""
    due: dict[Partner, list[Message]] = {}
    waiting, now = set(), timezone.now()
    messages = Message.objects.filter(state=Message.State.UNDELIVERED, partner__is_active=True)
    for message in messages.select_related("partner", "retry").defer("text"):
        line = (message.partner_id, message.case_id)
        if hasattr(message, "retry") and message.retry.due_at > now:
            waiting.add(line)
        elif line not in waiting:
            due.setdefault(message.partner, []).append(message)
    # One that a partner keeps failing on must not stand before the other cases for ever.
    tries = {m.case_id: m.retry.attempts for ms in due.values() for m in ms if hasattr(m, "retry")}
    for partner, queue in due.items():
        first = [m.pk for m in sorted(queue, key=lambda m: tries.get(m.case_id, 0))[:BATCH]]
        whole = Message.objects.select_related("case").in_bulk(first)
        due[partner] = [whole[pk] for pk in first]
    return due


def _post(partner: Partner, messages: list[Message]) -> list[tuple[Message, transport.Answer]]:
    """In a thread of its own, which does not touch the database."""
    answers, end = [], time.monotonic() + BUDGET
    for message in messages:
        answer = transport.post(partner.endpoint, partner.password, message.text)
        answers.append((message, answer))
        if time.monotonic() > end or not delivering.answer_to(message, answer):
            break
    return answers
