"""Rows in the tables that passes and polls read, for benchmarks.periodic. Set Django up first."""

from django.db import transaction
from django.utils import timezone

from accounts.models import User
from audit import trail
from dispatch.actions import cases, engagements, handovers, tasks, triage
from dispatch.models import (
    Alert,
    Case,
    Consultation,
    Engagement,
    Handover,
    Hospital,
    Liaison,
    Note,
    Post,
    Queue,
    Referral,
    Task,
    Unit,
)
from reporting.exchange.actions.partners import save_partner
from reporting.exchange.models import Message, Partner, Share, SharedCase
from reporting.outcomes.models import Acknowledgement
from reporting.paperwork.models import Document, Form


def _staff(role: str) -> User:
    user: User = User.objects.get(username=f"be.{role}")
    return user


def _crews_unit() -> Unit:
    unit: Unit = Unit.objects.filter(crew__contains=[_staff("crew").pk])[0]
    return unit


def _partner() -> Partner:
    values = {"name": "Neighbour", "hub_id": "be.health.neighbour", "own_id": "be.health.val"}
    return Partner.objects.first() or save_partner(_staff("administrator"), values)


@transaction.atomic
def furnish(reference: str) -> None:
    """Give a closed case one of everything, all of it over and done with."""
    case, user, now = Case.objects.get(reference=reference), _staff("dispatcher"), timezone.now()
    for task in case.tasks.filter(settled_at=None):
        tasks.settle(user, task, done=True, note="Someone")
    patient, partner = case.patients.get(), _partner()
    hospital = Hospital.objects.get(staff__contains=[_staff("hospital").pk])
    post = Post.objects.get(doctors__contains=[_staff("duty_doctor").pk])
    queue = Queue.objects.filter(centre=case.centre).first()
    seen = {"acknowledged_at": now, "acknowledged_by": user}
    made = {"sha256": "0" * 64, "created_at": now, "created_by": user}
    referred = {"sent_at": now, "sent_by": user, "accept_by": now, "due_at": now}
    form = Form(patient=patient, kind="bilan", started_at=now, values={"hospital": hospital.pk})
    journey = case.engagements.get()
    journey.hospital = hospital
    if case.pk % 2:
        journey.unit = _crews_unit()
    rows = [
        journey,
        Alert(kind="not_sent", cause="late", raised_at=now, **seen),
        Handover(queue=queue, state="acknowledged", handed_at=now, **seen),
        Task(kind="service", key="police", raised_at=now, state="withdrawn", settled_at=now),
        Liaison(about="alert", owed_at=now, told_at=now, contact="Someone"),
        Consultation(resource="smur", state="withdrawn", opened_at=now, settled_at=now),
        Referral(patient=patient, post=post, state="done", ended_at=now, ended_by=user, **referred),
        Note(text="Nothing more", written_at=now),
        Acknowledgement(patient=patient, hospital=hospital, given_at=now, given_by=user),
        form,
        Document(form=form, kind="bilan", copy="archive", state="ready", **made),
        SharedCase(centre=case.centre, hub_id=reference, sender="Neighbour"),
        Share(partner=partner),
        Message(centre=case.centre, partner=partner, state="acknowledged", at=now),
    ]
    for row in rows:
        row.case = case
    trail.record(user, "case.furnished", *rows)


def things_to_poll() -> dict[str, object]:
    """A call that waits in a queue, a crew's mission, and a patient on the way to hospital."""
    user = _staff("dispatcher")
    case = cases.open_case(user, {"address": "Rue Haute 12"}, {"phone": "0470 12 34 56"})
    triage.decide(user, case, "5")
    handovers.hand_over(user, case, queue=Queue.objects.filter(centre=user.centre)[0].key)
    unit = _crews_unit()
    mission = Engagement.objects.filter(unit=unit, ended_at=None).first()
    mission = mission or engagements.engage(user, case, unit.pk)
    hospital = Hospital.objects.get(staff__contains=[_staff("hospital").pk])
    engagements.set_destination(user, mission, hospital.pk)
    return {
        "case": case.get_absolute_url(),
        "unit": unit.pk,
        "mission": mission.case.get_absolute_url(),
        "arrived": mission.case.reference,
    }
