"""A received priority raises the level at once. Only a person lowers it."""

from django.db import transaction
from django.utils.translation import gettext as _

from accounts.models import User
from audit import trail
from audit.conflicts import Conflict
from dispatch.actions import liaison, triage
from dispatch.actions.locking import lock_both, reopen
from dispatch.models import Case
from protocols.engine.triage import evaluate
from reporting.exchange.models import Partner, SharedCase


def surviving(case: Case) -> Case:
    """The case in which the work goes on, if this one was attached to another."""
    merge = case.merged_into.filter(undone_at=None).first()
    return surviving(merge.case) if merge else case


def raise_to(actor: User, case: Case, level: str, sender: str, partner: Partner | None) -> None:
    """The case's lock is held. A priority is the case's, so it goes to its most urgent patient."""
    book, patients = case.book, list(case.patients.filter(detached=False))
    proposed = {patient: evaluate(book, patient.answers).level for patient in patients}
    patient = min(patients, key=lambda p: (book.rank(p.level), book.rank(proposed[p])))
    # A first triage in progress here that already calls for more is not settled from outside.
    in_progress = patient.level is None and book.rank(proposed[patient]) < book.rank(level)
    if in_progress or book.rank(level) >= book.rank(case.level):
        return
    reason = _("Priority given by %(sender)s") % {"sender": sender}
    if not case.is_open:
        reopen(actor, case, reason)
    owed = case.liaisons.filter(told_at=None).exists()
    triage.record_decision(actor, case, level, reason, patient.number)
    if partner and partner.kept_informed and not owed:
        liaison.settle(actor, case, partner.name)


def pending(shared: SharedCase, case: Case) -> str:
    """The lower level that waits for a person, unless the case has come down to it meanwhile."""
    level, book = shared.lower_level, case.book
    waits = case.is_open and level in book.levels and book.rank(level) > book.rank(case.level)
    return level if waits else ""


@transaction.atomic
def answer(actor: User, shared: SharedCase, level: str, accepted: bool) -> None:
    """`level` is the one that the actor was shown."""
    _source, case = lock_both(actor, shared.case, surviving(shared.case))
    shared = SharedCase.objects.get(pk=shared.pk)
    if not level or pending(shared, case) != level:
        raise Conflict("priority_changed", _("This priority is no longer in question."))
    shared.lower_level = ""
    code = "hub.priority_accepted" if accepted else "hub.priority_declined"
    trail.record(actor, code, shared, priority=level, sender=shared.sender)
    reason = _("Priority given by %(sender)s") % {"sender": shared.sender}
    for patient in case.patients.filter(detached=False) if accepted else []:
        if case.book.rank(patient.level) < case.book.rank(level):
            triage.decide(actor, case, level, reason, patient.number)
