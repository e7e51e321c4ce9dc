"""Answers, requalifications, decisions and pre-arrival cards."""

from dataclasses import asdict
from datetime import datetime
from typing import Literal

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from accounts.models import User
from audit import trail
from audit.conflicts import Conflict, check_unchanged
from dispatch import communes
from dispatch.models import CardStart, Case, Decision, Liaison, Patient
from dispatch.steps import evaluate
from protocols.engine.answers import Answers, merge
from protocols.engine.asking import CallSoFar
from protocols.engine.errors import AnswerError
from protocols.engine.hazards import hazards_of
from protocols.engine.raising import covered_rows
from protocols.engine.rulebook import Rulebook
from protocols.engine.services import to_tell
from protocols.engine.triage import Proposal, outdated_facts

from . import callbacks, consultations, handovers, liaison, referrals, standing_notes, tasks
from .locking import Values, check_choice, check_present, checked_reason, lock_case, present_patient


@transaction.atomic
def record_answers(
    actor: User, case: Case, given: Values, patient: int = 1, seen: Values | None = None
) -> Patient:
    return enter_answers(actor, case, given, patient, seen)


def enter_answers(
    actor: User, case: Case, given: Values, patient: int, seen: Values | None
) -> Patient:
    """For a transaction that holds nothing else, which is then spared a savepoint."""
    case = lock_case(actor, case)
    # The commonest write, so the ORM is left to word the refusal.
    found = Patient.where(case_id=case.pk, number=patient)
    person = check_present(found) if found else present_patient(case, patient)
    person.case = case
    save_answers(actor, "answers.recorded", person, given, seen or {}, by="person")
    return person


@transaction.atomic
def requalify(
    actor: User, case: Case, protocols: list[str], reason: str, patient: int = 1
) -> Patient:
    """Replace the patient's protocols. The facts stay, and so does the level until a decision."""
    person = present_patient(lock_case(actor, case), patient)
    reason = checked_reason(reason, _("Say why the case is requalified."))
    dropped = [number for number in person.protocols if number not in protocols]
    given = {"protocols": protocols, "remove_protocols": dropped}
    if not save_answers(actor, "case.requalified", person, given, {}, reason):
        raise ValidationError({"protocols": _("These are already the patient’s protocols.")})
    liaison.owe(actor, person.case, Liaison.About.REQUALIFICATION)
    return person


def follow_commune(actor: User, case: Case, before: str = "") -> None:
    """Fill in what the commune answers, unless someone gave an answer of their own."""
    keys = communes.fact_keys(case)
    if not keys:
        return
    old, new = (communes.smur_station(case.centre_id, name) for name in (before, case.municipality))
    for patient in case.patients.filter(detached=False):
        # A commune that gives no answer leaves a "cannot say" as it is.
        asked = [key for key in keys if new is not None or key not in patient.unknown]
        if facts := {key: new for key in asked if _may_fill_in(patient, key, old)}:
            save_answers(actor, "answers.recorded", patient, {"facts": facts}, {}, by="commune")


def _may_fill_in(patient: Patient, key: str, from_old_commune: bool | None) -> bool:
    """A person's answer may happen to equal the old commune's. The trail tells them apart."""
    if key not in patient.facts:
        return True
    if patient.facts[key] != from_old_commune:
        return False
    name = f"facts.{key}"
    by_people = trail.events(patient.audit_subject).filter(
        data__answered_by="person", data__patient=patient.number, data__changes__has_key=name
    )
    last = by_people.last()
    return last is None or last.data["changes"][name][1] != patient.facts[key]


def is_blank(patient: Patient) -> bool:
    """Whether nobody has said anything about this patient yet."""
    identity = patient.name or patient.sex or patient.birth_date
    filled_in = communes.fact_keys(patient.case)
    facts = patient.facts.keys() - filled_in
    return not (identity or patient.protocols or patient.rows or patient.unknown or facts)


def save_answers(
    actor: User,
    code: str,
    patient: Patient,
    given: Values,
    seen: Values,
    reason: str = "",
    by: Literal["person", "commune"] | None = None,
) -> bool:
    """For actions that hold the case's lock. Returns whether anything changed.

    `by` is recorded if a fact that the commune answers changes. Copied answers have none.
    """
    book = patient.case.book
    before = patient.answers
    after = merged(actor, book, before, given)
    old, new = before.by_name(), after.by_name()
    changes = {
        name: [old.get(name), new.get(name)] for name in old | new if old.get(name) != new.get(name)
    }
    if not changes:
        return False
    check_unchanged({n: changes[n] for n in changes.keys() - _open_to_anyone(book, before)}, seen)
    patient.protocols, patient.facts, patient.rows = list(after.protocols), after.facts, after.rows
    patient.unknown = list(after.unknown)
    was, now = evaluate(book, before), evaluate(book, after)
    proposed = [was.level, now.level]
    outgrown = _is_outgrown(patient, proposed[1])
    patient.outgrown_at = (patient.outgrown_at or timezone.now()) if outgrown else None
    data = {"patient": patient.number, "changes": changes, "proposed_level": proposed}
    if by and any(f"facts.{key}" in changes for key in communes.fact_keys(patient.case)):
        data["answered_by"] = by
    trail.record(actor, code, patient, reason=reason, **data)
    if _for_tasks(book, before, was) != _for_tasks(book, after, now):
        tasks.follow(actor, patient.case)
    return True


def merged(actor: User, book: Rulebook, before: Answers, given: Values) -> Answers:
    """With the new answers, and without those that a new sign puts in doubt."""
    # English gives no meaning to a unit such as `j`, so the centre's language does.
    language = get_language()
    if language is None or language == "en":
        language = actor.centre.language
    try:
        after = merge(book, before, given, language)
    except AnswerError as error:
        raise ValidationError({error.field: _(error.template) % error.params}) from None

    just_given = {*(given.get("facts") or ()), *(given.get("unknown") or ())}
    if outdated := [key for key in outdated_facts(book, before, after) if key not in just_given]:
        after = merge(book, after, {"facts": dict.fromkeys(outdated)})
    return after


def _for_tasks(book: Rulebook, answers: Answers, proposal: Proposal) -> object:
    """All in a patient's answers that can raise a task. Most answers change none of it."""
    counts = [
        answers.facts.get(key or "") for key in (book.frame.victim_count, book.frame.serious_count)
    ]
    return to_tell(book, answers, proposal), hazards_of(book, answers, proposal), counts


def _open_to_anyone(book: Rulebook, answers: Answers) -> set[str]:
    """The names that take an answer with no conflict, whatever the actor last saw."""
    # The new answer may have been given before the screen showed that the old one was dropped.
    asked_again = {key for row in book.signs.values() for key in row.asks_again}
    dropped = {f"facts.{key}" for key in asked_again - answers.facts.keys()}
    return dropped | {f"{kind}.{key}" for key in answers.unknown for kind in ("facts", "rows")}


def _is_outgrown(patient: Patient, proposed: str | None) -> bool:
    """Before a first decision the questions are still being asked: only the top level counts."""
    rank = patient.case.book.rank
    if patient.level is None:
        return rank(proposed) == 0
    if rank(proposed) >= rank(patient.level):
        return False
    return rank(proposed) < rank(patient.decisions.latest("pk").proposed_level)


@transaction.atomic
def decide(
    actor: User,
    case: Case,
    level: str,
    reason: str = "",
    patient: int = 1,
    seen: Values | None = None,
    at: datetime | None = None,
) -> Decision:
    """`seen` may hold the `proposed_level` and the `previous_level` that the actor was shown."""
    return record_decision(actor, lock_case(actor, case), level, reason, patient, seen, at)


def record_decision(
    actor: User,
    case: Case,
    level: str,
    reason: str,
    patient: int,
    seen: Values | None = None,
    at: datetime | None = None,
) -> Decision:
    """For actions that hold the case's lock."""
    person = present_patient(case, patient)
    book = case.book
    so_far = CallSoFar(book, person.answers)
    proposal = so_far.proposal
    current = {"proposed_level": proposal.level, "previous_level": person.level}
    reason = checked_decision(book, level, reason, current, seen)

    summary: dict[str, object] = dict(proposal.summary())
    if covered := covered_rows(so_far):
        summary["covered"] = [node.key for node in covered]

    decision = Decision(
        case=case,
        patient=person,
        level=level,
        reason=reason,
        resources=proposal.resources_at(level),
        offered=proposal.offered_at(level),
        actions=proposal.actions,
        answers=asdict(person.answers),
        proposal=summary,
        edition_id=case.edition_id,
        versions={number: book.versions[number] for number in book.applied(person.protocols)},
        decided_at=at or timezone.now(),
        decided_by=actor,
        **current,
    )
    called_again, earlier = person.triage_again, person.decisions.last()
    person.level, person.triage_again, person.outgrown_at = level, False, None
    case.level = case_level(case, person)
    data = {
        "patient": person.number,
        "level": level,
        **current,
        "protocol_level": proposal.protocol_level,
        "red_flags": decision.proposal["red_flags"],
        "matched": decision.proposal["matched"],
        "open": decision.proposal["open"],
        "actions": decision.actions,
        "versions": decision.versions,
    }
    if decision.doubts:
        data["doubts"] = decision.doubts
    if covered:
        data["covered"] = summary["covered"]
    trail.record(actor, "decision.recorded", decision, person, case, reason=reason, **data)
    callbacks.follow_decision(actor, decision)
    referrals.follow_decision(actor, decision)
    # A note may have been written at the very moment at which the case got its address.
    standing_notes.follow(actor, case)
    if case.shown_notes.exists():
        tasks.follow(actor, case)
    raised = book.rank(level) < book.rank(decision.previous_level)
    handovers.follow_decision(actor, decision, anew=raised or called_again)
    consultations.follow_decisions(actor, case)
    if (
        called_again
        or not earlier
        or (earlier.level, earlier.resources) != (level, decision.resources)
    ):
        first = case.decisions.count() == 1
        liaison.owe(actor, case, Liaison.About.ALERT if first else Liaison.About.REQUALIFICATION)
    return decision


def checked_decision(
    book: Rulebook, level: str, reason: str, current: Values, seen: Values | None
) -> str:
    """Returns the reason. `current` and `seen` hold a `proposed_level` and a `previous_level`."""
    check_choice("level", level, book.levels)
    proposed, previous = current["proposed_level"], current["previous_level"]
    below_proposal = book.rank(level) > book.rank(proposed)
    below_previous = book.rank(level) > book.rank(previous)
    shown = {**current, **(seen or {})}
    # Going above both the old proposal and the new one does not rest on either.
    raising = book.rank(level) < book.rank(shown["proposed_level"]) and not below_proposal
    if proposed not in (shown["proposed_level"], level) and not raising:
        message = _("The proposal has changed. Nothing was recorded: read it and decide again.")
        raise Conflict("proposal_changed", message, current=current)
    if shown["previous_level"] != previous and below_previous:
        message = _("Someone else has just decided on a more urgent level. Nothing was recorded.")
        raise Conflict("decided_by_another", message, current=current)
    lowering = _("Give a reason for a level below the proposal or the earlier decision.")
    return checked_reason(reason, lowering if below_proposal or below_previous else "")


def case_level(case: Case, changed: Patient) -> str | None:
    """The most urgent level among the patients, of whom one is not saved yet."""
    others = case.patients.exclude(pk=changed.pk).values_list("level", flat=True)
    level: str | None = min([changed.level, *others], key=case.book.rank)
    return level


@transaction.atomic
def start_card(actor: User, case: Case, card: str, patient: int = 1) -> CardStart:
    case = lock_case(actor, case)
    person = present_patient(case, patient)
    check_choice("card", card, case.book.cards)
    start = CardStart(
        case=case, patient=person, card=card, started_at=timezone.now(), started_by=actor
    )
    trail.record(actor, "card.started", start, patient=person.number, card=card)
    return start
