"""Share a case with a partner, and queue a message for each change that follows."""

import json
import logging
from datetime import timedelta

from django.core.exceptions import ValidationError
from django.db import Error, transaction
from django.db.models import QuerySet
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from accounts.models import User
from audit import trail
from dispatch.actions.locking import lock_case, locked
from dispatch.models import Case
from reporting.exchange import envelopes, identifiers
from reporting.exchange.composing import Composer, in_french
from reporting.exchange.models import Cursor, Message, Partner, Share, SharedCase

from .delivering import record

logger = logging.getLogger(__name__)

SECOND = timedelta(seconds=1)


def reachable(centre_id: int) -> QuerySet[Partner]:
    return Partner.objects.filter(centre_id=centre_id, is_active=True).exclude(endpoint="")


def shared_case(actor: User, case: Case, hub_id: str, origin: str = "") -> SharedCase:
    """For actions that hold the case's lock. A case keeps the first identifier that it gets."""
    shared: SharedCase | None = SharedCase.objects.filter(case=case).first()
    if shared is None:
        shared = SharedCase(case=case, centre_id=case.centre_id, hub_id=hub_id, origin=origin)
        trail.record(actor, "hub.identified", shared, hub_id=hub_id)
    return shared


@transaction.atomic
def share(actor: User, case: Case, partner: int) -> Share:
    """Sharing again replaces what failed with the case as it now stands."""
    case = lock_case(actor, case, state=None)
    to = reachable(case.centre_id).filter(pk=partner).first()
    if to is None:
        raise ValidationError({"partner": _("This centre has no such partner service.")})
    link: Share = case.shares.filter(partner=to).first() or Share(case=case, partner=to)
    failed = case.hub_messages.filter(partner=to, state=Message.State.FAILED)
    if not link.pk or link.stopped or failed.exists():
        shared_case(actor, case, f"{to.own_id}.{identifiers.local_id(case)}")
        link.stopped = False
        trail.record(actor, "hub.shared", link, *_withdrawn(link), to=to.name)
        Cursor.objects.update_or_create(share=link, defaults={"digests": {}})
    _queue_changes(actor, link)
    return link


@transaction.atomic
def stop(actor: User, case: Case, partner: int) -> Share:
    """What was not delivered is given up, and whatever it would have told is still owed."""
    link: Share | None = lock_case(actor, case, None).shares.filter(partner=partner).first()
    if link is None:
        raise ValidationError({"partner": _("This case is not shared with that service.")})
    if (withdrawn := _withdrawn(link)) or not link.stopped:
        link.stopped = True
        trail.record(actor, "hub.stopped", link, *withdrawn, to=link.partner.name)
    return link


def _withdrawn(link: Share) -> list[Message]:
    outstanding = link.case.hub_messages.filter(state__in=Message.OUTSTANDING)
    messages = list(outstanding.filter(partner=link.partner))
    for message in messages:
        message.state = Message.State.WITHDRAWN
    return messages


@transaction.atomic
def follow(link: Share) -> None:
    """It looks again under the lock, so to run it twice sends nothing twice."""
    link = locked(link.case, state=None).shares.get(pk=link.pk)
    if not link.stopped:
        _queue_changes(None, link)


def _queue_changes(actor: User | None, link: Share) -> None:
    case, partner, now = link.case, link.partner, timezone.now()
    cursor, _created = Cursor.objects.get_or_create(share=link)
    # The receiver tells which is newer by this time, which has no fraction of a second.
    sent_at = max(now, cursor.sent_at + SECOND) if cursor.sent_at else now
    owed = case.liaisons.filter(told_at=None).values_list("pk", flat=True).last()
    common = {"case": case, "centre_id": case.centre_id, "partner": partner, "at": now}
    try:
        with in_french(case):
            for kind, body in Composer(case, partner).changes(cursor.digests):
                envelope = envelopes.wrap(kind, body, partner.own_id, partner.hub_id, sent_at)
                message = Message(
                    sender=partner.own_id,
                    distribution_id=envelope["distributionID"],
                    kind=kind,
                    text=json.dumps(envelope, ensure_ascii=False),
                    state=Message.State.UNDELIVERED,
                    tells_up_to=owed if kind.startswith("RS-EDA") else None,
                    **common,
                )
                record(actor, "hub.queued", message, to=partner.name)
                cursor.sent_at = sent_at
    except Error:
        raise
    except Exception:
        # The room must not go on believing that the partner is kept up to date.
        logger.exception("A message about %s could not be written", case)
        with translation.override(case.centre.language):
            cause = _("Vigie could not write this message. Phone the service.")
        message = Message(state=Message.State.FAILED, cause=cause, **common)
        record(actor, "hub.unwritten", message, to=partner.name)
    cursor.revision = case.revision
    cursor.save()
