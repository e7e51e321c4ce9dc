"""Offer a resource to the partner service, or take its question about one."""

from contextlib import suppress
from datetime import timedelta

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.models import User
from audit import trail
from audit.conflicts import Conflict
from dispatch import nearest
from dispatch.models import Alert, Case, Consultation, Engagement
from protocols.engine import durations

from . import engagements
from .alerts import raise_alert
from .liaison import checked_contact
from .locking import check_choice, lock_case, locked

State = Consultation.State


def follow_decisions(actor: User, case: Case) -> None:
    """Offer what the latest decisions offer, and nothing else. The case's lock is held."""
    if not any(resource.offer_when for resource in case.book.frame.resources):
        return
    latest = list(case.latest_decisions)
    offered = {key for decision in latest for key in decision.offered}
    offered -= {key for decision in latest for key in decision.resources}
    offered -= set(case.engagements.filter(ended_at=None).values_list("kind", flat=True))
    earlier = case.consultations.exclude(lapses_at=None).exclude(state=State.WITHDRAWN)
    for offer in earlier:
        if offer.state == State.WAITING and offer.resource not in offered:
            engagements.settle_consultation(actor, offer, State.WITHDRAWN)
    # An answer holds until somebody calls again.
    last_call = case.calls.filter(detached=False).latest("received_at").received_at
    standing = {o.resource for o in earlier if not o.settled_at or o.settled_at > last_call}
    for key in sorted(offered - standing):
        now, wait = timezone.now(), durations.seconds(case.book.resources[key].offer_wait or "P0D")
        offer = Consultation(
            case=case, resource=key, opened_at=now, lapses_at=now + timedelta(seconds=wait)
        )
        trail.record(actor, "resource.offered", offer, resource=key, due_at=offer.lapses_at)


@transaction.atomic
def enquire(
    actor: User, case: Case, resource: str, contact: str, confirmed: bool = False
) -> Consultation:
    """The partner asks whether a resource is free. Nothing is engaged until it confirms."""
    case = lock_case(actor, case)
    check_choice("resource", resource, case.book.resources)
    enquiry = Consultation(
        case=case, resource=resource, contact=checked_contact(contact), opened_at=timezone.now()
    )
    data = {"resource": resource, "free": len(_free(case, resource)), "contact": enquiry.contact}
    trail.record(actor, "availability.asked", enquiry, reason="", **data)
    return answer(actor, enquiry, True, contact) if confirmed else enquiry


@transaction.atomic
def answer(actor: User, consultation: Consultation, confirmed: bool, contact: str) -> Consultation:
    """Record the partner's word. A yes engages the nearest free unit."""
    consultation = lock_case(actor, consultation.case).consultations.get(pk=consultation.pk)
    if consultation.state != State.WAITING:
        message = _("This is already settled: %(state)s.")
        raise Conflict("already_settled", message % {"state": consultation.get_state_display()})
    consultation.contact = checked_contact(contact)
    state = State.CONFIRMED if confirmed else State.DECLINED
    engagements.settle_consultation(actor, consultation, state)
    if confirmed:
        _engage_nearest(actor, consultation, Engagement.Asker.PARTNER)
    return consultation


@transaction.atomic
def lapse(offer: Consultation) -> None:
    """It looks again under the lock, so an answer that has just come stands."""
    offer = locked(offer.case, state=None).consultations.get(pk=offer.pk)
    if offer.state == State.WAITING and offer.lapses_at and offer.lapses_at <= timezone.now():
        engagements.settle_consultation(None, offer, State.LAPSED)
        if not _engage_nearest(None, offer, Engagement.Asker.ROOM):
            raise_alert(None, offer.case, Alert.Kind.NOT_SENT, f"offer {offer.pk}")


def _free(case: Case, resource: str) -> list[int]:
    units = nearest.candidates(case)
    return [c.unit.pk for c in units if c.unit.kind == resource and not c.engagement]


def _engage_nearest(actor: User | None, consultation: Consultation, asked_by: str) -> bool:
    """If none is free, the resource shows as missing and the desk offers the next best."""
    case = consultation.case
    for unit in _free(case, consultation.resource):
        # Someone may be taking this very unit for another case.
        with suppress(Conflict):
            engagements.send(actor, case, unit, asked_by=asked_by, contact=consultation.contact)
            return True
    return False
