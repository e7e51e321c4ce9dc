"""A shift in progress: the fleet, and cases played through the ordinary actions in the past."""

from datetime import datetime, timedelta
from typing import Any
from unittest import mock

from django.utils import timezone

from accounts.models import Centre, User
from dispatch.actions import (
    callbacks,
    cases,
    engagements,
    fleet,
    handovers,
    liaison,
    people,
    referrals,
    regulation,
    standing_notes,
    triage,
)
from dispatch.models import Case, Commune, Hospital, Post, Queue, Station, Unit
from places.atlas import PATIENTLY, Atlas
from places.suggesting import suggest
from reporting.paperwork import demo as paperwork

Plan = dict[str, Any]
Staff = dict[str, User]


def add_fleet(centre: Centre, plan: Plan, staff: Staff) -> None:
    for model, name in ((Station, "stations"), (Hospital, "hospitals"), (Queue, "queues")):
        for values in plan[name]:
            fleet.save_entry(None, centre, model, values)
    for values in plan.get("communes", []):
        station = Station.objects.get(centre=centre, name=values["station"])
        hospitals = Hospital.objects.filter(centre=centre, name__in=values["hospitals"])
        links = {"station": station, "hospitals": [hospital.pk for hospital in hospitals]}
        fleet.save_entry(None, centre, Commune, values | links)
    for values in plan["units"]:
        station = Station.objects.get(centre=centre, name=values["station"])
        aboard = "crew" if values.get("crew") is True else values.get("crew")
        crew = [staff[aboard].pk] if aboard in staff else []
        fleet.save_entry(None, centre, Unit, values | {"station": station, "crew": crew})


def add_posts(centre: Centre, plan: Plan, staff: Staff) -> None:
    for values in plan["posts"]:
        doctors = [staff["duty_doctor"].pk] if values.get("doctors") else []
        fleet.save_entry(None, centre, Post, values | {"doctors": doctors})


def staff_the_hospital(centre: Centre, user: User) -> None:
    first = Hospital.objects.filter(centre=centre).earliest("pk")
    fleet.save_entry(None, centre, Hospital, {"staff": [user.pk]}, first.pk)


def add_standing_notes(plan: Plan, staff: Staff) -> None:
    for values in plan.get("standing_notes", []):
        standing_notes.write(staff["supervisor"], values)


class _Clock:
    """Each reading is a little later than the last, as if someone were typing."""

    STEP = timedelta(seconds=0.3)

    def __init__(self) -> None:
        self.start = self.moment = timezone.now()

    def __call__(self) -> datetime:
        self.moment += self.STEP
        return min(self.moment, self.start)

    def go_back(self, minutes: float) -> None:
        self.moment = self.start - timedelta(minutes=minutes)


def play(stories: list[Plan], staff: Staff) -> None:
    clock = _Clock()
    with mock.patch.object(timezone, "now", clock):
        for story in stories:
            clock.go_back(story["ago"])
            case = _take_call(staff[story.get("by", "call_taker")], story)
            for step in story.get("then", []):
                clock.go_back(story["ago"] - step["at"])
                _follow(staff[step.get("by", "dispatcher")], case, step)


def _take_call(user: User, story: Plan) -> Case:
    case = cases.open_case(user, _located(user, story["place"]), story["call"])
    people.update_patient(user, case, 1, story.get("patient", {}))
    for answers in story["answers"]:
        triage.record_answers(user, case, answers)
    if "decision" in story:
        triage.decide(user, case, **story["decision"])
    if "card" in story:
        triage.start_card(user, case, story["card"])
    if "note" in story:
        cases.add_note(user, case, story["note"])
    return case


def _located(user: User, place: Plan) -> Plan:
    """As if the call-taker had taken the suggestion."""
    atlas = Atlas(user.centre_id, PATIENTLY)
    found = suggest(atlas, place["address"], place["municipality"]) if "address" in place else []
    if not (found and found[0].certain):
        return place
    match = found[0]
    return place | {
        "address": match.address,
        "chosen_address": match.address,
        "latitude": match.latitude,
        "longitude": match.longitude,
        "position_source": match.source,
    }


def _follow(user: User, case: Case, step: Plan) -> None:
    if "send" in step:
        engagements.engage(user, case, Unit.objects.get(centre=user.centre, name=step["send"]).pk)
    if "unit" in step:
        engagement = case.engagements.get(unit__name=step["unit"])
        if "hospital" in step:
            hospital = Hospital.objects.get(centre=user.centre, name=step["hospital"])
            engagements.set_destination(user, engagement, hospital.pk)
        if "status" in step:
            engagements.set_status(user, engagement, step["status"])
        if "report" in step:
            engagements.send_report(user, engagement, step["report"])
    if "callback" in step:
        values = dict(step["callback"])
        due_at = timezone.now() + timedelta(minutes=values.pop("minutes"))
        callbacks.schedule(user, case, due_at, **values)
    if "regulate" in step:
        values = dict(step["regulate"])
        if "hospital" in values:
            values["hospital"] = Hospital.objects.get(
                centre=user.centre, name=values["hospital"]
            ).pk
        regulation.regulate(user, case, **values)
    if "refer" in step:
        referrals.refer(user, case, step["refer"])
    if "accept" in step:
        referrals.accept(user, case.referrals.get())
    if "paperwork" in step:
        paperwork.fill_in(user, case, step["paperwork"], step["values"])
    if "reached" in step:
        callbacks.log_attempt(user, case.callbacks.get(), "reached", step["reached"])
    if "hand" in step:
        handovers.hand_over(user, case, **step["hand"])
    if "close" in step:
        cases.close_case(user, case, step["close"])
        liaison.tell(user, case, user.centre.partner or user.full_name)
