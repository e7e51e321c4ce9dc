"""Four weeks of invented cases, outcomes and reviews, which the demo's worker adds.

Each case is played from its call to its close in one transaction, so the board never shows it.
"""

import time
from collections.abc import Iterator
from datetime import UTC, datetime, timedelta
from functools import cache
from importlib.resources import files
from random import Random
from typing import Any
from unittest import mock

import yaml
from django.db import connection, transaction
from django.db.models import Max
from django.utils import timezone, translation

from accounts.models import Centre, User
from audit import seal_folder, seals
from dispatch.actions import (
    callbacks,
    cases,
    engagements,
    liaison,
    people,
    regulation,
    tasks,
    triage,
)
from dispatch.models import Case, Decision, Engagement, Hospital, Unit
from protocols.engine.triage import evaluate
from reporting.outcomes import actions as outcomes
from reporting.reviews import actions as reviews
from reporting.reviews import policies
from reporting.reviews.models import Mark

from .shift import Plan

DAYS = 28
# The last case is over before the look-up for repeat calls, which goes back a day, can find it.
GAP = timedelta(hours=30)
BY_HOUR = (4, 3, 2, 2, 2, 2, 3, 5, 7, 9, 10, 9, 8, 8, 7, 7, 8, 9, 10, 10, 9, 7, 6, 5)
TAKERS = {"call_taker": 6, "dispatcher": 3, "supervisor": 1}
REASONS = (
    "Le patient marche et parle normalement.",
    "Un proche soignant est sur place et juge l’état stable.",
    "La douleur a nettement diminué pendant l’appel.",
)


@cache
def plans() -> dict[str, Plan]:
    return dict(yaml.safe_load((files("vigie.demo") / "history.yaml").read_bytes()))


def answers_to(call: Plan) -> dict[str, Any]:
    return {
        "protocols": [call["protocol"]] if "protocol" in call else [],
        "facts": {**call.get("facts", {})},
        "rows": {call["row"]: True} if "row" in call else {},
    }


@transaction.atomic
def add(seconds: float) -> None:
    with connection.cursor() as cursor:
        # The other worker process stays free for callbacks.
        cursor.execute("SELECT pg_try_advisory_xact_lock(hashtextextended('demo history', 0))")
        if not cursor.fetchone()[0] or seals.refused().exists():
            return
    end, subjects = time.monotonic() + seconds, []
    # The centres take turns, so that each has something to show from the start.
    turns = list(Centre.objects.filter(rulebook__in=plans()).order_by("pk"))
    while turns and time.monotonic() < end:
        centre = turns.pop(0)
        if case := _add_case(centre):
            subjects.append(case.audit_subject)
            turns.append(centre)
    if subjects and (folder := seal_folder.configured()):
        # Backdated entries pass for forgery unless a seal owns up to them. It excuses no others.
        seals.file_newest(folder)
        if not seals.refused().exclude(subject__in=subjects).exists():
            seals.sign_waiting(folder, {"reason": "The demo added invented history."})
        transaction.set_rollback(seals.refused().exists())


def _add_case(centre: Centre) -> Case | None:
    """The next after the latest that is there, or None if all are."""
    end = centre.history.earliest("history_id").history_date - GAP
    # The stories of the demo's paperwork may be as old, and they have an address.
    past = Case.objects.filter(centre=centre, opened_at__lte=end, address="")
    latest = past.aggregate(at=Max("opened_at"))["at"]
    for number, moment in enumerate(_moments(centre, end)):
        if latest is None or moment > latest:
            story = _Story(centre, Random(f"{centre.code} {number}"), moment)
            with mock.patch.object(timezone, "now", story.now), translation.override("fr"):
                return story.play()
    return None


def _moments(centre: Centre, end: datetime) -> Iterator[datetime]:
    dice, last = Random(centre.code), end.astimezone(centre.zone)
    hours = [last.replace(minute=0, second=0) - timedelta(hours=n + 1) for n in range(DAYS * 24)]
    weights = [BY_HOUR[hour.hour] * (1.4 if hour.weekday() > 4 else 1) for hour in hours]
    drawn = dice.choices(hours, weights, k=plans()[centre.rulebook]["cases"])
    yield from sorted(h.astimezone(UTC) + timedelta(hours=dice.random()) for h in drawn)


class _Story:
    def __init__(self, centre: Centre, dice: Random, start: datetime) -> None:
        self.centre, self.dice, self.moment = centre, dice, start
        calls = plans()[centre.rulebook]["calls"]
        (self.call,) = dice.choices(calls, [call["weight"] for call in calls])
        self.taker = self._staff(*dice.choices(list(TAKERS), list(TAKERS.values())))
        self.dispatcher = self._staff("dispatcher")

    def now(self) -> datetime:
        return self.moment

    def _staff(self, role: str) -> User:
        return User.objects.filter(centre=self.centre, roles__contains=[role]).earliest("pk")

    def _wait(self, seconds: float, spread: float = 0.4) -> None:
        self.moment += timedelta(seconds=seconds * self.dice.lognormvariate(0, spread))

    def _happens(self, share: float) -> bool:
        return self.dice.random() < share

    def play(self) -> Case:
        self.case = case = cases.open_case(self.taker, {"complaint": self.call["complaint"]})
        first = self._triage()
        decision = self._call_again(first) if self._happens(0.1) else first
        self.hospital = self._hospital()
        outcome = self._send(decision)
        self._call_back()
        for task in case.tasks.filter(settled_at=None):
            tasks.settle(self.dispatcher, task, done=True)
        cases.close_case(self.dispatcher, case, outcome)
        if self.centre.partner:
            liaison.tell(self.dispatcher, case, self.centre.partner)
        needed = self._follow_up(first, outcome)
        was_short = case.book.rank(needed) < case.book.rank(first.level)
        if self._happens(0.6 if was_short or first.level != first.proposed_level else 0.1):
            self._review(first, needed)
        return case

    def _hospital(self) -> Hospital:
        hospitals = Hospital.objects.filter(
            centre=self.centre, capabilities__contains=["emergency"]
        )
        first, *others = hospitals.order_by("pk")
        chosen: Hospital = self.dice.choice(others) if others and self._happens(0.25) else first
        return chosen

    def _follow_up(self, decision: Decision, how_it_closed: str) -> str | None:
        """Record the patient's outcome, if anyone sends one. Returns the level that they needed."""
        was_taken = how_it_closed == Case.Outcome.TRANSPORTED
        values = {"fate": "admitted" if was_taken else "home", **self.call["usually"]}
        values.setdefault(
            "needed_level", self._step(str(decision.proposed_level), self._happens(0.2))
        )
        if (worse := dict(self.call.get("worse", {}))) and self._happens(worse.pop("share")):
            values |= {"fate": "intensive_care", **worse}
        elif not self._happens(0.8 if was_taken else 0.3):
            return None
        self._wait(5 * 3600, spread=0.2)
        patient = self.case.patients.get()
        if was_taken and self.hospital.staff:
            outcomes.record_outcome(self._staff("hospital"), patient, values)
        elif values["fate"] == "home":
            outcomes.record_outcome(self._staff("doctor"), patient, values)
        else:
            line = outcomes.SheetLine(self.hospital, "urgences.xlsx", self.dice.randint(2, 60))
            outcomes.record_outcome(self._staff("supervisor"), patient, values, line=line)
        return str(values["needed_level"])

    def _step(self, level: str, by: int) -> str:
        """A positive step is less urgent."""
        levels = list(self.case.book.levels)
        return levels[min(max(levels.index(level) + by, 0), len(levels) - 1)]

    def _triage(self) -> Decision:
        call, case = self.call, self.case
        given = answers_to(call)
        given["facts"]["age"] = call.get("age", f"P{self.dice.randint(18, 90)}Y")
        if "row" in call:
            # The first choice of an opening question is the normal one.
            opening = [case.book.facts[key] for key in case.book.frame.opening]
            given["facts"] |= {fact.key: fact.choices[0].key for fact in opening if fact.choices}
        self._wait(25)
        proposal = evaluate(case.book, triage.record_answers(self.taker, case, given).answers)
        if proposal.open and self._happens(0.95):
            self._wait(26, spread=0.8)
            given = {"rows": {node.key: False for node in proposal.open}}
            proposal = evaluate(case.book, triage.record_answers(self.taker, case, given).answers)
        self._wait(4)
        lowered = self._happens(call.get("lowered", 0))
        step = 1 if lowered else -1 if self._happens(call.get("raised", 0)) else 0
        reason = self.dice.choice(REASONS) if lowered else ""
        decision = triage.decide(self.taker, case, self._step(str(proposal.level), step), reason)
        for key in decision.actions:
            if (card := case.book.actions[key].card) and self._happens(0.9):
                self._wait(30, spread=0.6)
                triage.start_card(self.taker, case, card)
        return decision

    def _call_again(self, first: Decision) -> Decision:
        if first.level not in policies.default(self.case.book).low_levels:
            return first
        self._wait(1200)
        people.add_call(self.taker, self.case, {})
        self._wait(40)
        return triage.decide(self.taker, self.case, self._step(first.level, -2))

    def _send(self, decision: Decision) -> str:
        busy = Engagement.objects.filter(ended_at=None).values("unit")
        fleet = Unit.objects.filter(centre=self.centre, in_service=True, is_active=True)
        # A unit that people sign in to would list all these cases as its own.
        free = fleet.filter(crew=[]).exclude(pk__in=busy).order_by("pk")
        self._wait(25, spread=0.6)
        wanted = decision.resources or self._regulate(decision)
        sent = [
            engagements.engage(self.dispatcher, self.case, self.dice.choice(units).pk)
            for resource in wanted
            if (units := list(free.filter(kind=resource)))
        ]
        if not sent:
            return Case.Outcome.ADVICE
        visit = not self.case.book.levels[decision.level].send_within
        steps = {"en_route": 300 if visit else 85, "on_scene": 780 if visit else 450}
        if visit or self._happens(0.12):
            outcome = Case.Outcome.REFUSAL if self._happens(0.08) else Case.Outcome.TREATED_ON_SCENE
        else:
            outcome = Case.Outcome.TRANSPORTED
            steps |= {"transporting": 1080, "at_hospital": 700}
            engagements.set_destination(self.dispatcher, sent[0], self.hospital.pk)
        for status, seconds in (steps | {"available": 1200}).items():
            self._wait(seconds)
            for engagement in sent:
                engagements.set_status(self.dispatcher, engagement, status)
                self._wait(10)
        return outcome

    def _regulate(self, decision: Decision) -> list[str]:
        """Where a level leads to a doctor, they send what the call's plan says, or advise."""
        if not self.case.book.levels[decision.level].queue:
            return []
        self._wait(90)
        doctor, code = self._staff("doctor"), self.call["usually"]["diagnosis"]
        if resource := self.call.get("sends"):
            regulation.regulate(doctor, self.case, "dispatch", code, resource=resource)
            return [resource]
        regulation.regulate(doctor, self.case, "advice", code, "Rappelez si cela s’aggrave.")
        return []

    def _call_back(self) -> None:
        if self._happens(0.2):
            due_at = self.moment + timedelta(minutes=20)
            callbacks.schedule(self.dispatcher, self.case, due_at, "Prendre des nouvelles")
        for callback in self.case.callbacks.all():
            self.moment = max(self.moment, callback.due_at)
            self._wait(200, spread=0.9)
            callbacks.log_attempt(self.dispatcher, callback, "reached")

    def _review(self, decision: Decision, needed: str | None) -> None:
        self._wait(8 * 3600, spread=0.1)
        role = "medical_director" if "supervisor" in self.taker.roles else "supervisor"
        lowered = bool(decision.reason)
        step = -1 if self._happens(0.45 if lowered else 0.05) else int(self._happens(0.2))
        if self.case.book.rank(needed) < self.case.book.rank(decision.level):
            step = -1
        level = self._step(decision.level, step)
        checklist = policies.in_force(self.centre.pk).checklist
        marks = [(point, Mark.MISSED if self._happens(0.1) else Mark.MET) for point in checklist]
        comment = {
            -1: "Les signes décrits justifiaient un niveau plus urgent.",
            0: "Niveau adapté. Pensez à dire à l’appelant quand rappeler.",
            1: "Un niveau moins urgent aurait suffi.",
        }[0 if level == decision.level else step]
        review = reviews.finish(self._staff(role), self.case, self.taker, marks, level, comment)
        if self._happens(0.9):
            self._wait(6 * 3600, spread=0.1)
            reviews.answer(self.taker, review, "Merci, j’en tiendrai compte." if step else "")
