"""Start a practice call, enter what the caller says, decide, and end it."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import asdict
from datetime import date

from django.core.exceptions import PermissionDenied, ValidationError
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.models import User
from audit.conflicts import Conflict
from dispatch.actions.locking import Values, check_choice
from dispatch.actions.triage import checked_decision, merged
from dispatch.birth_dates import age_on, check_plausible
from protocols.editions import edition_in_force
from protocols.engine.rulebook import AGE
from protocols.engine.triage import evaluate
from protocols.models import Amendment
from reporting.practice import access, catalogue
from reporting.practice.debrief import Debrief
from reporting.practice.models import PAUSE, Attempt, Decision, DraftCopy

MAX_NOTES = 100


@transaction.atomic
def start(actor: User, call: str, amendment: Amendment | None = None) -> Attempt:
    access.check_trainee(actor)
    access.check_draft(actor, amendment)
    script, now = catalogue.playable(actor.centre, amendment, call), timezone.now()
    attempt = Attempt(trainee=actor, call=call, amendment=amendment, started_at=now, seen_at=now)
    attempt.stored_script = script.model_dump(mode="json")
    if amendment:
        candidate = catalogue.sound_candidate(amendment)
        copy = {"edition_id": candidate.edition_id, "contents": candidate.contents}
        attempt.draft_copy = DraftCopy.objects.get_or_create(copy, pk=candidate.fingerprint)[0]
    else:
        attempt.edition_id = edition_in_force(actor.centre_id)
    attempt.truth.checked_level()
    attempt.save()
    return attempt


def check_under_way(attempt: Attempt) -> Attempt:
    if attempt.ended_at:
        raise Conflict("practice_ended", _("This practice call has ended."))
    return attempt


@contextmanager
def _changing(actor: User, attempt: Attempt) -> Iterator[None]:
    """Lock the attempt and read it again, then save it with its clock brought up to date."""
    if attempt.trainee_id != access.check_trainee(actor).pk:
        raise PermissionDenied
    with transaction.atomic():
        attempt.refresh_from_db(from_queryset=Attempt.objects.select_for_update())
        check_under_way(attempt)
        attempt.seconds, attempt.seen_at = attempt.elapsed, timezone.now()
        attempt.revision += 1
        yield
        attempt.save()


def keep_time(actor: User, attempt: Attempt) -> None:
    """The console is open, so the clock runs on."""
    if not attempt.ended_at and timezone.now() - attempt.seen_at > PAUSE / 3:
        # The call may have ended since it was read.
        with suppress(Conflict), _changing(actor, attempt):
            pass


def record_details(actor: User, attempt: Attempt, part: str, values: Values) -> None:
    """`part` is `case`, `call` or `patient`, as in the names of the console's fields."""
    with _changing(actor, attempt):
        if values.get("line"):
            check_choice("line", values["line"], attempt.book.frame.lines)
        if "birth_date" in values:
            _follow_birth_date(actor, attempt, values["birth_date"])
        for name, value in values.items():
            attempt.details[f"{part}.{name}"] = str(value or "")


def _follow_birth_date(actor: User, attempt: Attempt, born: date | None) -> None:
    """A date of birth also gives the age, unless the trainee entered an age of their own."""
    day = timezone.localdate(timezone=actor.centre.zone)
    check_plausible(born, day, today=day)
    before = attempt.details.get("patient.birth_date")
    old = age_on(date.fromisoformat(before), day) if before else None
    if AGE in attempt.book.facts and attempt.answers.facts.get(AGE) in (None, old):
        _merge(actor, attempt, {"facts": {AGE: age_on(born, day)}})


def record_answers(actor: User, attempt: Attempt, given: Values) -> None:
    with _changing(actor, attempt):
        _merge(actor, attempt, given)


def _merge(actor: User, attempt: Attempt, given: Values) -> None:
    attempt.stored_answers = asdict(merged(actor, attempt.book, attempt.answers, given))


def decide(
    actor: User, attempt: Attempt, level: str, reason: str = "", seen: Values | None = None
) -> None:
    with _changing(actor, attempt):
        proposal, earlier = evaluate(attempt.book, attempt.answers), attempt.decisions.last()
        current = {"proposed_level": proposal.level, "previous_level": earlier and earlier.level}
        reason = checked_decision(attempt.book, level, reason, current, seen)
        Decision.objects.create(
            attempt=attempt,
            level=level,
            proposed_level=proposal.level or "",
            reason=reason,
            answers=attempt.stored_answers,
            resources=proposal.resources_at(level),
            offered=proposal.offered_at(level),
            decided_at=attempt.seen_at,
            seconds=attempt.seconds,
        )


def _stamp(attempt: Attempt) -> dict[str, object]:
    return {"at": attempt.seen_at.isoformat(), "seconds": attempt.seconds}


def start_card(actor: User, attempt: Attempt, card: str) -> None:
    with _changing(actor, attempt):
        check_choice("card", card, attempt.book.cards)
        if all(start["card"] != card for start in attempt.card_starts):
            attempt.card_starts.append({"card": card, **_stamp(attempt)})


def add_note(actor: User, attempt: Attempt, text: str) -> None:
    with _changing(actor, attempt):
        if len(attempt.notes) >= MAX_NOTES:
            message = _("A practice call holds at most %(limit)s notes.") % {"limit": MAX_NOTES}
            raise ValidationError({"text": message})
        attempt.notes.append({"text": text, **_stamp(attempt)})


def end(actor: User, attempt: Attempt) -> None:
    with _changing(actor, attempt):
        debrief = Debrief(attempt)
        attempt.ended_at, attempt.verdict = attempt.seen_at, debrief.verdict
        attempt.seconds_to_decide = debrief.seconds_to_decide
        if debrief.decision:
            for assignment in access.open_assignments(actor).filter(call=attempt.call):
                if attempt.amendment in (assignment.amendment, assignment.draft):
                    assignment.met_by = attempt
                    assignment.save()
