"""Send a unit, follow it, and call it off."""

from datetime import datetime

from django.core.exceptions import PermissionDenied, ValidationError
from django.db import IntegrityError, transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.models import User
from accounts.roles import Permission
from audit import trail, waiting
from audit.conflicts import Conflict
from dispatch import nearest
from dispatch.access import own_engagements
from dispatch.cover import cover_of
from dispatch.models import (
    Arrangement,
    Case,
    Consultation,
    Engagement,
    Hospital,
    Liaison,
    Report,
    Unit,
)

from . import liaison, tasks
from .locking import check_choice, check_state, checked_reason, lock_both, lock_case, locked

Status = Engagement.Status


@transaction.atomic
def engage(
    actor: User, case: Case, unit: int, instead_of: str = "", reason: str = ""
) -> Engagement:
    """Help can be sent before any decision."""
    return send(actor, lock_case(actor, case), unit, instead_of, reason)


def send(
    actor: User | None,
    case: Case,
    unit: int,
    instead_of: str = "",
    reason: str = "",
    asked_by: str = "",
    contact: str = "",
) -> Engagement:
    """For actions that hold the case's lock. The database keeps a unit to one case at a time."""
    sent = Unit.objects.filter(centre_id=case.centre_id, is_active=True, pk=unit).first()
    if sent is None:
        raise ValidationError({"unit": _("This centre has no such unit.")})
    if instead_of:
        check_choice("instead_of", instead_of, case.book.resources)
    if not sent.in_service:
        raise Conflict("unit_out_of_service", _("%(unit)s is out of service.") % {"unit": sent})
    resource = instead_of or sent.kind
    if not asked_by:
        asked_by, contact = _asker(case, resource)
    engagement = Engagement(
        case=case,
        unit=sent,
        kind=sent.kind,
        instead_of="" if instead_of == sent.kind else instead_of,
        engaged_at=timezone.now(),
        engaged_by=actor,
        asked_by=asked_by,
        contact=contact,
        journeys=nearest.offered_with(case, sent),
    )
    data: dict[str, object] = {"unit": sent.name, "instead_of": engagement.instead_of}
    data |= {"asked_by": asked_by, "contact": contact}
    if engagement.journeys:
        data["journeys"] = engagement.journeys
    try:
        with transaction.atomic():
            trail.record(actor, "unit.engaged", engagement, reason=checked_reason(reason), **data)
    except IntegrityError as error:
        if "one_engagement_a_unit" not in str(error):
            raise
        busy = sent.engagements.latest("pk").case.reference
        message = _("%(unit)s is already engaged on %(case)s.") % {"unit": sent, "case": busy}
        raise Conflict("unit_busy", message, case=busy) from None
    _withdraw_offers(actor, case, sent.kind, resource)
    liaison.owe(actor, case, Liaison.About.ALERT)
    return engagement


def _withdraw_offers(actor: User | None, case: Case, *resources: str) -> None:
    offers = case.consultations.filter(resource__in=resources, state=Consultation.State.WAITING)
    for offer in offers.exclude(lapses_at=None):
        settle_consultation(actor, offer, Consultation.State.WITHDRAWN)


def _asker(case: Case, resource: str) -> tuple[str, str]:
    """Whose request this unit answers. Of several, the one that binds the room most."""
    needs = [n for n in cover_of(case).requested if n.resource == resource and n.missing]
    order = Engagement.Asker.values
    need = max(needs, key=lambda need: order.index(need.asked_by), default=None)
    return (need.asked_by, need.contact) if need else (Engagement.Asker.ROOM, "")


def settle_consultation(actor: User | None, consultation: Consultation, state: str) -> None:
    """For actions that hold the case's lock."""
    consultation.state, consultation.settled_at = state, timezone.now()
    data = {"resource": consultation.resource, "answer": state, "contact": consultation.contact}
    trail.record(actor, "consultation.settled", consultation, reason="", **data)


@transaction.atomic
def divert(
    actor: User,
    case: Case,
    unit: int,
    leaving: Case,
    reason: str,
    instead_of: str = "",
    confirmed_by: str = "",
) -> Engagement:
    """`leaving` is the case that the actor saw the unit on: it is taken from no other."""
    case, leaving = lock_both(actor, case, leaving)
    reason = checked_reason(reason, _("Say why the unit is diverted."))
    earlier = leaving.engagements.filter(unit=unit, ended_at=None).first()
    if earlier is None or leaving == case:
        raise Conflict("unit_moved", _("This unit’s work has changed. Look again."))
    if earlier.status == Status.TRANSPORTING:
        message = _("%(unit)s has a patient on board and cannot be diverted.")
        raise Conflict("patient_on_board", message % {"unit": earlier.unit})
    if earlier.status == Status.AT_HOSPITAL:
        set_status(actor, earlier, Status.AVAILABLE, reason=reason)
    else:
        _withdraw(actor, earlier, Status.DIVERTED, reason, confirmed_by, case=case.reference)
    return engage(actor, case, unit, instead_of, reason)


@transaction.atomic
def stand_down(
    actor: User, engagement: Engagement, reason: str, confirmed_by: str = ""
) -> Engagement:
    actor.require(Permission.WORK_CASES)
    engagement = _under_way(_lock(actor, engagement))
    reason = checked_reason(reason, _("Say why the unit is stood down."))
    return _withdraw(actor, engagement, Status.STOOD_DOWN, reason, confirmed_by)


def _withdraw(
    actor: User, engagement: Engagement, status: str, reason: str, confirmed_by: str, **data: str
) -> Engagement:
    if engagement.needs_confirmation:
        if not confirmed_by.strip() and Permission.REGULATE not in actor.permissions:
            message = _("The regulation asked for %(unit)s. Name who there agreed to withdraw it.")
            raise ValidationError({"confirmed_by": message % {"unit": engagement.unit}})
        name = confirmed_by.strip() or actor.full_name
        data["confirmed_by"] = engagement.confirmed_by = liaison.checked_contact(
            name, "confirmed_by"
        )
    engagement.status, engagement.reason, engagement.ended_at = status, reason, timezone.now()
    name = engagement.unit.name
    trail.record(actor, f"unit.{status}", engagement, reason=reason, unit=name, **data)
    return engagement


def _lock(actor: User, engagement: Engagement) -> Engagement:
    """The unit's own crew may act, and so may the room, from a radio message."""
    if Permission.WORK_CASES in actor.permissions:
        actor.require(Permission.WORK_CASES, engagement.case.centre_id)
    elif not own_engagements(actor).filter(pk=engagement.pk).exists():
        raise PermissionDenied(_("Your role does not allow this."))
    current: Engagement = locked(engagement.case, state=None).engagements.get(pk=engagement.pk)
    return current


def _under_way(engagement: Engagement) -> Engagement:
    if engagement.ended_at:
        message = _("%(unit)s is no longer engaged on this case.") % {"unit": engagement.unit}
        raise Conflict("engagement_ended", message)
    return engagement


@transaction.atomic
def set_status(
    actor: User,
    engagement: Engagement,
    status: str,
    at: datetime | None = None,
    reason: str = "",
    hospital: int | None = None,
) -> Engagement:
    """`at` is for a status that waited for the network. Going back is a correction.

    `hospital` is taken only if the unit has none yet: it never undoes the regulation's choice.
    """
    engagement = _lock(actor, engagement)
    if hospital and not (engagement.hospital_id or engagement.ended_at):
        engagement = set_destination(actor, engagement, hospital)
    check_choice("status", status, Engagement.STEPS)
    before, now, reason = engagement.status, timezone.now(), checked_reason(reason)
    done_at = waiting.done_at()
    if done_at and not reason and status not in engagement.later_statuses:
        return _record_overtaken(actor, engagement, status, done_at)
    if status == before:
        return engagement

    steps = list(Engagement.STEPS)
    if status in _under_way(engagement).next_statuses:
        # A phone's clock may be wrong.
        moment = min(max(done_at or at or now, engagement.since), now)
    elif status == Status.AVAILABLE:
        message = _("A unit that has not arrived is stood down by the dispatcher, with a reason.")
        raise Conflict("not_arrived", message)
    elif not reason:
        message = _("The status is already “%(status)s”. Give a reason to go back.")
        raise Conflict("status_passed", message % {"status": engagement.get_status_display()})
    else:
        moment = getattr(engagement, Engagement.STEPS[status]) or engagement.since
        for later in steps[steps.index(status) + 1 :]:
            setattr(engagement, Engagement.STEPS[later], None)
    engagement.status = status
    setattr(engagement, Engagement.STEPS[status], moment)
    data = {"unit": engagement.unit.name, "status": [before, status], "at": moment}
    trail.record(actor, "unit.status", engagement, reason=reason, **data)
    return engagement


def _record_overtaken(actor: User, engagement: Engagement, status: str, at: datetime) -> Engagement:
    """The room has moved on while the crew had no network. Only a step that it skipped is set."""
    fields = list(Engagement.STEPS.values())
    times = [getattr(engagement, field) for field in fields]
    place = fields.index(Engagement.STEPS[status])
    in_order = list(filter(None, [*times[:place], at, *times[place + 1 :]]))
    if times[place] is None and in_order == sorted(in_order) and not engagement.withdrawn:
        setattr(engagement, fields[place], at)
    name = engagement.unit.name
    trail.record(actor, "unit.status_overtaken", engagement, unit=name, pressed=status)
    return engagement


def hospital_of(case: Case, pk: int | None) -> Hospital:
    hospitals = Hospital.objects.filter(centre_id=case.centre_id, is_active=True)
    hospital: Hospital | None = hospitals.filter(pk=pk).first()
    if hospital is None:
        raise ValidationError({"hospital": _("This centre has no such hospital.")})
    return hospital


@transaction.atomic
def set_destination(
    actor: User, engagement: Engagement, hospital: int, confirmed_by: str = ""
) -> Engagement:
    engagement = _under_way(_lock(actor, engagement))
    before, engagement.hospital = engagement.hospital, hospital_of(engagement.case, hospital)
    if engagement.hospital != before:
        if before and actor.centre.partner and Permission.REGULATE not in actor.permissions:
            if not confirmed_by.strip():
                message = _(
                    "A change of destination needs the regulation’s word. Name who gave it."
                )
                raise ValidationError({"confirmed_by": message})
            confirmed_by = liaison.checked_contact(confirmed_by, "confirmed_by")
        trail.record(
            actor,
            "unit.destination",
            engagement,
            unit=engagement.unit.name,
            hospital=[str(before or ""), engagement.hospital.name],
            confirmed_by=confirmed_by,
        )
    return engagement


@transaction.atomic
def send_report(actor: User, engagement: Engagement, text: str = "", resource: str = "") -> Report:
    """A report that comes late is kept, even once the case is closed."""
    engagement = _lock(actor, engagement)
    case = engagement.case
    if resource:
        check_choice("resource", resource, check_state(case).book.resources)
    elif not text.strip():
        raise ValidationError({"text": _("Write the report, or choose a reinforcement.")})
    report = Report(case=case, engagement=engagement, sent_at=timezone.now(), sent_by=actor)
    trail.assign(report, {"text": text.strip(), "resource": resource})
    code = "reinforcement.requested" if resource else "report.sent"
    name = engagement.unit.name
    trail.record(actor, code, report, unit=name, text=report.text, resource=resource)
    tasks.follow(actor, case)
    return report


@transaction.atomic
def arrange(
    actor: User, case: Case, resource: str, tactic: str = "", reason: str = ""
) -> Arrangement:
    """With no tactic, the case simply does without the resource, which takes a reason."""
    case = lock_case(actor, case)
    check_choice("resource", resource, case.book.resources)
    tactics = {choice.key: choice for choice in case.book.resources[resource].if_distant}
    if tactic:
        check_choice("tactic", tactic, tactics)
    arrangement = Arrangement(
        case=case,
        resource=resource,
        tactic=tactic,
        does_without=not tactic or tactics[tactic].does_without,
        reason=checked_reason(reason, "" if tactic else _("Say why it is not sent.")),
        made_at=timezone.now(),
        made_by=actor,
    )
    data = {"resource": resource, "tactic": tactic}
    trail.record(actor, "arrangement.made", arrangement, reason=arrangement.reason, **data)
    if arrangement.does_without:
        _withdraw_offers(actor, case, resource)
    return arrangement
