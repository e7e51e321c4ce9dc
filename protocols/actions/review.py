"""From draft to review, and from review to publication or back."""

from collections.abc import Mapping
from datetime import datetime, timedelta

from django.core.exceptions import PermissionDenied, ValidationError
from django.db import transaction
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from accounts.models import User
from audit import trail
from audit.conflicts import Conflict
from protocols import naming
from protocols.candidates import Candidate, candidate_of, overtaken
from protocols.engine import schema
from protocols.engine.drafts import stored
from protocols.engine.rulebook import Rulebook
from protocols.models import Amendment

from .editions import put_in_force
from .states import State, begin, checked_reason, locked

LONGEST_WAIT = timedelta(days=366)


@transaction.atomic
def submit(actor: User, amendment: Amendment, reason: str = "") -> Amendment:
    amendment = begin(actor, amendment, "submit")
    reason = checked_reason(reason)
    _sound(amendment)
    amendment.state, amendment.purpose = State.IN_REVIEW, reason or amendment.purpose
    trail.record(actor, "amendment.submitted", amendment, reason=reason)
    return amendment


@transaction.atomic
def withdraw(actor: User, amendment: Amendment, reason: str = "") -> Amendment:
    amendment = begin(actor, amendment, "withdraw")
    return _reopen(actor, "amendment.withdrawn", amendment, checked_reason(reason))


@transaction.atomic
def send_back(actor: User, amendment: Amendment, reason: str = "") -> Amendment:
    """This also calls off a publication that is waiting for its time."""
    amendment = begin(actor, amendment, "send_back")
    reason = checked_reason(reason, _("Tell the authors what to change."))
    return _reopen(actor, "amendment.sent_back", amendment, reason)


@transaction.atomic
def discard(actor: User, amendment: Amendment, reason: str = "") -> Amendment:
    amendment = begin(actor, amendment, "discard")
    amendment.state = State.DISCARDED
    trail.record(actor, "amendment.discarded", amendment, reason=checked_reason(reason))
    return amendment


@transaction.atomic
def publish(
    actor: User,
    amendment: Amendment,
    reason: str,
    at: datetime | None = None,
    seen: str = "",
    replay: Mapping[str, object] | None = None,
) -> Amendment:
    """Approve the amendment, and put it in force now or `at` a later time.

    `seen` is the fingerprint of what the actor read, and `replay` the figures that they were shown.
    """
    amendment = begin(actor, amendment, "publish")
    if actor.pk in amendment.author_ids:
        raise PermissionDenied(_("You had a hand in this amendment, so you cannot publish it."))
    reason = checked_reason(reason, _("Say why you publish this."))
    now = timezone.now()
    if at and not now < at < now + LONGEST_WAIT:
        raise ValidationError({"at": _("Choose a time in the future, within a year.")})
    candidate = _sound(amendment)
    if {seen, replay and replay["fingerprint"]} - {"", None, candidate.fingerprint}:
        message = _("The drafts or the rulebook in force have changed. Read and replay them again.")
        raise Conflict("amendment_changed", message)

    amendment.state, amendment.due_at = State.SCHEDULED, at or now
    amendment.approved_by, amendment.reason, amendment.replay = actor, reason, replay
    data = {"at": at, "replay": replay, "warnings": len(candidate.warnings)}
    trail.record(actor, "amendment.approved", amendment, reason=reason, **data)
    if not at:
        _put_in_force(actor, amendment, candidate)
    return amendment


@transaction.atomic
def publish_if_due(amendment: Amendment) -> None:
    """If what was approved no longer fits the rulebook in force, it goes back to its authors."""
    amendment = locked(amendment)
    if amendment.state != State.SCHEDULED or (amendment.due_at or timezone.now()) > timezone.now():
        return
    try:
        with translation.override(amendment.centre.language):
            candidate = _sound(amendment)
    except Conflict as conflict:
        _reopen(None, "amendment.lapsed", amendment, str(conflict))
    else:
        _put_in_force(None, amendment, candidate)


def _sound(amendment: Amendment) -> Candidate:
    """The whole resulting rulebook, checked while no other publication can come in between."""
    trail.lock(amendment.centre.audit_subject)
    candidate = candidate_of(amendment)
    if stale := overtaken(amendment):
        message = _("Another publication has changed %(parts)s. Bring the draft up to date.")
        names = ", ".join(naming.part(draft.number, candidate.book) for draft in stale)
        raise Conflict("overtaken", message % {"parts": names})
    if candidate.errors:
        found = [naming.problem(candidate.book, error) for error in candidate.errors[:100]]
        message = _("The checker found a problem. %(problem)s") % {"problem": found[0]}
        raise Conflict("checks_failed", message, problems=found)
    return candidate


def _put_in_force(actor: User | None, amendment: Amendment, candidate: Candidate) -> None:
    # Read as it will be when a call comes in, with none of the leeway that a draft has.
    book = Rulebook(
        schema.Frame.model_validate(stored(candidate.book.frame)),
        [schema.Protocol.model_validate(stored(p)) for p in candidate.book.protocols.values()],
    )
    edition = put_in_force(
        amendment.approved_by, amendment.centre, book, amendment.reason, renew=candidate.contents
    )
    amendment.state, amendment.edition = State.PUBLISHED, edition
    trail.record(actor, "amendment.published", amendment, edition=edition.number)


def _reopen(actor: User | None, code: str, amendment: Amendment, reason: str) -> Amendment:
    amendment.state, amendment.reason = State.DRAFT, ""
    amendment.approved_by = amendment.due_at = amendment.replay = None
    trail.record(actor, code, amendment, reason=reason)
    return amendment
