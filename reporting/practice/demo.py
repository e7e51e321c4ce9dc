"""A little practice for a demo's centre, entered through the ordinary actions."""

from datetime import timedelta
from itertools import cycle

from django.db.models import F
from django.utils.translation import gettext as _
from django.utils.translation import override

from accounts.models import Centre, User
from accounts.roles import Role
from protocols.editions import rulebook_in_force

from . import access, caller
from .actions import assignments, attempts
from .models import Attempt
from .scripts import shipped
from .truth import misfit

# For each attempt: how many levels the decision is off by, and how many seconds it took.
SHOWINGS = ((-1, 96), (1, 141), (0, 58), (0, 112), (0, 74), (1, 83), (0, 67))
ASSIGNED = 2


def seed(centre: Centre) -> None:
    """Safe to run twice: a centre that has practised is left alone."""
    if Attempt.objects.filter(trainee__centre=centre).exists():
        return
    staff = access.trainees(centre.pk)
    taker, dispatcher, supervisor = (
        staff.filter(roles__contains=[role]).earliest("pk")
        for role in (Role.CALL_TAKER, Role.DISPATCHER, Role.SUPERVISOR)
    )
    # The first call is left for the sign-in page.
    scripts, book = shipped(centre.rulebook)[1:], rulebook_in_force(centre.pk)
    # A folder from an earlier release has that release's rulebook.
    calls = [script.key for script in scripts if not misfit(book, script)]
    assigned, taken = calls[:ASSIGNED], calls[ASSIGNED:]
    showings = cycle(SHOWINGS)
    for trainee, count in ((taker, 5), (dispatcher, 3)):
        for position, call in enumerate(taken[:count]):
            _take(trainee, call, *next(showings), days_ago=count - position)
    if assigned:
        assignments.assign(supervisor, [taker, dispatcher], assigned)


def _take(trainee: User, call: str, off_by: int, seconds: int, days_ago: int) -> None:
    attempt = attempts.start(trainee, call)
    truth, levels = attempt.truth, list(attempt.book.levels)
    perfect = truth.perfect_answers
    # Whoever goes too low has stopped after the opening questions.
    asked = list(attempt.book.opening) if off_by > 0 else [*perfect.facts, *perfect.rows]
    given = truth.given(asked) | {"protocols": list(perfect.protocols)}
    attempts.record_answers(trainee, attempt, given)
    home = caller.household(attempt.script, trainee.centre.rulebook)
    attempts.record_details(trainee, attempt, "case", home.model_dump(exclude={"phone"}))
    rank = min(max(attempt.book.rank(truth.expected.level) + off_by, 0), len(levels) - 1)
    row = Attempt.objects.filter(pk=attempt.pk)
    row.update(seconds=seconds)
    with override(trainee.centre.language):
        reason = _("The caller did not sound worried.") if off_by > 0 else ""
    attempts.decide(trainee, attempt, levels[rank], reason)
    attempts.end(trainee, attempt)
    ago = timedelta(days=days_ago)
    row.update(started_at=F("started_at") - ago, ended_at=F("ended_at") - ago)
