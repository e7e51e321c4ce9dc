"""How practice is going: for one trainee, for each person and for each call."""

from contextlib import suppress
from dataclasses import dataclass, field
from statistics import median
from typing import NamedTuple

from django.db.models import QuerySet

from accounts.models import User
from audit.conflicts import Conflict
from protocols.engine.rulebook import Rulebook
from protocols.models import Amendment

from . import access, catalogue
from .models import Assignment, Attempt, Verdict
from .scripts import Script
from .truth import misfit


class Offer(NamedTuple):
    """A call on a trainee's list."""

    script: Script
    amendment: Amendment | None
    latest: Attempt | None
    problem: str = ""
    assignment: Assignment | None = None


def _latest(user: User) -> dict[tuple[str, int | None], Attempt]:
    attempts = access.own_attempts(user).order_by("call", "amendment_id", "-pk")
    latest = attempts.distinct("call", "amendment_id").defer("stored_script", "stored_answers")
    return {(attempt.call, attempt.amendment_id): attempt for attempt in latest}


def assigned_to(user: User) -> list[Offer]:
    scripts, latest, offers = catalogue.every_call(user.centre), _latest(user), []
    for assignment in access.open_assignments(user).filter(call__in=scripts):
        draft = assignment.draft
        attempt = latest.get((assignment.call, draft.pk if draft else None))
        offers.append(Offer(scripts[assignment.call], draft, attempt, assignment=assignment))
    return offers


def offered_to(user: User, book: Rulebook, amendment: Amendment | None) -> list[Offer]:
    latest, draft_id = _latest(user), amendment.pk if amendment else None
    return [
        Offer(script, amendment, latest.get((key, draft_id)), misfit(book, script))
        for key, script in catalogue.calls_on(user.centre, amendment).items()
    ]


def unfinished(user: User) -> list[Attempt]:
    attempts = [attempt for attempt in _latest(user).values() if not attempt.ended_at]
    return sorted(attempts, key=lambda attempt: -attempt.pk)


def worth_taking(offers: list[Offer]) -> list[Offer]:
    """Those never taken, then those that went wrong."""
    fitting = [offer for offer in offers if not offer.problem]
    wrong = [offer for offer in fitting if offer.latest and offer.latest.verdict != Verdict.RIGHT]
    return [offer for offer in fitting if not offer.latest] + wrong


def next_call(after: Attempt, amendment: Amendment | None) -> Offer | None:
    """Assigned calls come first. One that can no longer be played is passed over."""
    user = after.trainee
    for offer in assigned_to(user) + worth_taking(offered_to(user, after.book, amendment)):
        with suppress(Conflict):
            if catalogue.playable(user.centre, offer.amendment, offer.script.key).key != after.call:
                return offer
    return None


@dataclass
class Tally:
    """The finished attempts of one person, or at one call, the oldest first."""

    attempts: list[Attempt] = field(default_factory=list)
    waiting: int = 0

    @property
    def counts(self) -> list[int]:
        return [sum(one.verdict == verdict for one in self.attempts) for verdict in Verdict]

    @property
    def median_seconds(self) -> float | None:
        times = [a.seconds_to_decide for a in self.attempts if a.seconds_to_decide is not None]
        return median(times) if times else None

    @property
    def latest(self) -> list[Attempt]:
        return self.attempts[-8:]


def tallies(
    attempts: QuerySet[Attempt], waiting: QuerySet[Assignment], by: str
) -> dict[object, Tally]:
    """`by` is `trainee_id` or `call`."""
    found: dict[object, Tally] = {}
    finished = attempts.exclude(ended_at=None).select_related(None).order_by("ended_at", "pk")
    for attempt in finished.only("trainee", "call", "verdict", "seconds_to_decide", "ended_at"):
        found.setdefault(getattr(attempt, by), Tally()).attempts.append(attempt)
    for key in waiting.values_list(by, flat=True):
        found.setdefault(key, Tally()).waiting += 1
    return found
