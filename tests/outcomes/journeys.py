"""Patients who are taken to hospital, through the ordinary actions."""

from accounts.models import User
from dispatch.actions import engagements
from dispatch.models import Hospital, Unit
from reporting.outcomes.actions import record_outcome
from reporting.paperwork.actions import forms
from tests.paperwork import samples


def member(case, role):
    return User.objects.get(username=f"{case.centre.code}.{role}")


def hospital(case, name="Near"):
    return Hospital.objects.get(name=f"{name} {case.centre.code}")


def carried(case, to="Near", by="A1", until="transporting"):
    """The hospital's user is on the staff of Near, and the crew's is aboard A1."""
    room = member(case, "dispatcher")
    unit = Unit.objects.get(name=f"{by} {case.centre.code}")
    engagement = engagements.engage(room, case, unit.pk)
    engagements.set_status(room, engagement, "on_scene")
    if to:
        engagements.set_destination(room, engagement, hospital(case, to).pk)
    if until == "available":
        engagements.set_status(room, engagement, "at_hospital")
    return engagements.set_status(room, engagement, until)


def outcome(case, level, role="supervisor", number=1, **values):
    patient = case.patients.get(number=number)
    return record_outcome(member(case, role), patient, {"needed_level": level, **values})


def bilan(case, number=1, signed=True, **values):
    crew, patient = member(case, "crew"), case.patients.get(number=number)
    taken = {"outcome": "transported", "hospital": hospital(case).pk, "position": "lying"}
    form = forms.fill(crew, patient, "bilan", samples.BILAN | taken | values)
    return forms.sign(crew, patient, "bilan", samples.SIGNATURES) if signed else form
