"""Finish a review, answer one, and change what is reviewed."""

from collections.abc import Sequence

from django.core.exceptions import PermissionDenied, ValidationError
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.models import User
from accounts.roles import Permission
from audit import trail
from audit.conflicts import Conflict
from dispatch.actions.locking import Values, check_choice, locked
from dispatch.models import Case
from protocols.actions import drafting
from protocols.editions import rulebook_in_force

from . import examples, policies, queue, rules
from .access import visible_reviews
from .models import DraftedExample, Mark, Policy, QueueEntry, Reply, Review, Verdict

MAX_POINTS = 40
MAX_POINT = 300


def check_reviewer(actor: User, case: Case) -> None:
    actor.require(Permission.OVERSEE_RECORDS, case.centre_id)
    if actor.pk in rules.people(case):
        message = _("You took a call or a decision on this case. Someone else must review it.")
        raise Conflict("own_call", message)


@transaction.atomic
def finish(
    actor: User,
    case: Case,
    call_taker: User,
    marks: Sequence[tuple[str, str]],
    level: str,
    comment: str = "",
    decision: int | None = None,
    seen: int | None = None,
) -> Review:
    """By default it judges their first decision. `seen` is how many reviews the actor was shown."""
    case = locked(case, state=None)
    check_reviewer(actor, case)
    if call_taker.pk not in rules.people(case):
        raise ValidationError(_("This person took no call and no decision on this case."))
    if seen not in (None, case.reviews.filter(call_taker=call_taker).count()):
        message = _("This call has just been reviewed. Read that review before you add yours.")
        raise Conflict("already_reviewed", message)
    check_choice("level", level, case.book.levels)
    for _point, mark in marks:
        check_choice("marks", mark, Mark.values)
    theirs = case.decisions.filter(decided_by=call_taker)
    review = Review(
        case=case,
        call_taker=call_taker,
        decision=(theirs.filter(pk=decision) if decision else theirs).first(),
        reasons=queue.reasons_in(queue.findings(case, call_taker.pk)),
        marks=[list(pair) for pair in marks],
        level=level,
        reviewed_at=timezone.now(),
        reviewed_by=actor,
    )
    if decision and not review.decision:
        raise ValidationError({"decision": _("Choose one of this person’s decisions.")})
    trail.assign(review, {"comment": comment.strip()})
    at_fault = review.verdict in (Verdict.UNDER, Verdict.OVER) or review.score not in (None, 100)
    if at_fault and not review.comment:
        message = _("Tell the call-taker why the level differs or a point is not met.")
        raise ValidationError({"comment": message})
    trail.record(actor, "review.finished", review)
    QueueEntry.objects.filter(case=case, call_taker=call_taker).delete()
    return review


@transaction.atomic
def answer(actor: User, review: Review, text: str = "") -> Reply:
    if not visible_reviews(actor).filter(pk=review.pk).exists():
        raise PermissionDenied(_("Your role does not allow this."))
    case = locked(review.case, state=None)
    reply = Reply(case=case, review=review, written_at=timezone.now(), written_by=actor)
    trail.assign(reply, {"text": text.strip()})
    if not reply.text and (actor != review.call_taker or review.replies.filter(written_by=actor)):
        raise ValidationError({"text": _("Write your reply.")})
    trail.record(actor, "review.answered", reply)
    return reply


@transaction.atomic
def make_example(actor: User, review: Review, protocol: str = "") -> DraftedExample:
    """Draft the call as an example that must get the reviewer's level. Safe to run twice."""
    actor.require(Permission.OVERSEE_RECORDS, review.case.centre_id)
    case = locked(review.case, state=None)
    if not (homes := examples.homes(review)):
        raise Conflict("no_decision", _("This review is of no decision, so it gives no example."))
    check_choice("protocol", protocol := protocol or homes[0], homes)
    if earlier := examples.drafted(review):
        return earlier
    example = examples.example_of(review, protocol, rulebook_in_force(actor.centre_id))
    # Those of one protocol gather in one amendment, until an editor sends it for review.
    others = DraftedExample.objects.filter(case__centre_id=actor.centre_id, draft__number=protocol)
    last = others.last()
    purpose = _("Example calls from reviews")
    draft = drafting.add_example(actor, protocol, example, purpose, last and last.draft.amendment)
    made = DraftedExample(
        case=case, review=review, draft=draft, made_at=timezone.now(), made_by=actor
    )
    trail.record(actor, "review.made_example", made)
    return made


@transaction.atomic
def set_policy(actor: User, values: Values, seen: int | None = None) -> Policy:
    """What is not given stays as it is. `seen` is the number of the policy that was shown."""
    actor.require(Permission.OVERSEE_RECORDS)
    trail.lock(actor.centre.audit_subject)
    before = policies.in_force(actor.centre_id)
    if seen not in (None, before.number):
        message = _("Someone else has just changed this. Your entry was not saved.")
        raise Conflict("changed_by_another", message)
    kept = ("rules", "low_levels", "sample_percent", "checklist")
    policy = Policy(**{name: getattr(before, name) for name in kept})
    changes = trail.assign(policy, values)
    for level in values.get("low_levels", []):
        check_choice("low_levels", level, rulebook_in_force(actor.centre_id).levels)
    if len(policy.checklist) > MAX_POINTS or max(map(len, policy.checklist)) > MAX_POINT:
        message = _("Write at most %(points)s points, each of at most %(length)s characters.")
        raise ValidationError({"checklist": message % {"points": MAX_POINTS, "length": MAX_POINT}})
    if not changes:
        return before
    policy.centre, policy.number = actor.centre, before.number + 1
    policy.made_at, policy.made_by = timezone.now(), actor
    trail.record(actor, "review_policy.changed", policy, changes=changes)
    return policy
