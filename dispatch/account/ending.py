"""Doctors' conclusions, the duty GP, callbacks, and how the case ended."""

from collections.abc import Iterator

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from audit import trail
from dispatch import names
from dispatch.actions import callbacks
from dispatch.models import Attempt, Callback, Case, Referral, Regulation

from .reading import Detail, Reading, because

MOST = 3


def care(reading: Reading) -> Iterator[str]:
    case, ours = reading.case, reading.patients
    concluded = case.regulations.filter(patient__in=ours)
    for regulation in reading.some(list(concluded.select_related("made_by", "hospital")), MOST):
        yield reading.about(regulation.patient, " ".join(_regulation(reading, regulation)))
    for referral in reading.some(list(case.referrals.filter(patient__in=ours)), MOST):
        yield reading.about(referral.patient, " ".join(_referral(reading, referral)))
    for patient in reading.some([patient for patient in ours if patient.hospital_id], MOST):
        text = _("The hospital chosen was: %(hospital)s.") % {"hospital": patient.hospital}
        yield Detail(reading.about(patient, text))


def calls_back(reading: Reading) -> list[str]:
    return [_callback(reading, callback) for callback in reading.some(_callbacks(reading), MOST)]


def _regulation(reading: Reading, regulation: Regulation) -> Iterator[str]:
    text = {
        Regulation.Kind.ADVICE: _("At %(time)s the doctor, %(name)s, gave advice."),
        Regulation.Kind.DISPATCH: _("At %(time)s the doctor, %(name)s, asked for: %(resource)s."),
        Regulation.Kind.DESTINATION: _("At %(time)s the doctor, %(name)s, chose: %(hospital)s."),
        Regulation.Kind.REFERRAL: _("At %(time)s the doctor, %(name)s, called on the duty GP."),
    }[Regulation.Kind(regulation.kind)]
    yield text % {
        "time": reading.time(regulation.made_at),
        "name": regulation.made_by.full_name,
        "resource": names.resource(reading.case.book, regulation.resource),
        "hospital": regulation.hospital,
    }
    if written := reading.words(regulation.text).rstrip("."):
        yield _("The doctor wrote: “%(text)s”.") % {"text": written}


def _referral(reading: Reading, referral: Referral) -> Iterator[str]:
    text = _("At %(time)s the patient was referred to the duty GP (%(post)s): “%(mode)s”.")
    sent = reading.time(referral.sent_at)
    yield text % {"time": sent, "post": referral.post.name, "mode": referral.get_mode_display()}
    if referral.accepted_at:
        yield _("The GP accepted at %(time)s.") % {"time": reading.time(referral.accepted_at)}
    if not referral.ended_at:
        yield _("No result is recorded yet.")
        return
    result = referral.get_outcome_display() or referral.get_state_display()
    ended = reading.time(referral.ended_at)
    yield _("The result, at %(time)s, was: “%(result)s”.") % {"time": ended, "result": result}
    if referral.state != Referral.State.DONE:
        yield from because(reading.words(referral.report))
    if referral.ended_at > referral.due_at:
        yield _("The deadline was %(time)s.") % {"time": reading.time(referral.due_at)}


def _callbacks(reading: Reading) -> list[Callback]:
    """A callback names no patient. Only the protocol's can be traced to one, by its decision."""
    found = reading.case.callbacks.prefetch_related("attempts")
    if not reading.is_discreet:
        return list(found)
    asking = reading.case.decisions.filter(actions__contains=[callbacks.ACTION])
    return [
        callback
        for callback in found.filter(origin=Callback.Origin.PROTOCOL)
        if (cause := asking.filter(decided_at__lte=callback.created_at).last())
        and cause.patient == reading.patient
        and not reading.is_mixed(cause.decided_at)
    ]


def _callback(reading: Reading, callback: Callback) -> str:
    attempts = list(callback.attempts.all())
    reached = [attempt for attempt in attempts if attempt.outcome == Attempt.Outcome.REACHED]
    failures = len(attempts) - len(reached)
    told = [_("A call back was planned for %(time)s.") % {"time": reading.time(callback.due_at)}]
    if failures:
        text = ngettext("%(count)s attempt failed.", "%(count)s attempts failed.", failures)
        told.append(text % {"count": failures})
    if reached:
        told.append(_("It was made at %(time)s.") % {"time": reading.time(reached[0].made_at)})
    elif callback.settled_at:
        told.append(
            _("It was cancelled at %(time)s.") % {"time": reading.time(callback.settled_at)}
        )
    else:
        told.append(_("It is still to be made."))
    return " ".join(told)


def end(reading: Reading) -> Iterator[str]:
    case = reading.case
    # Undoing a merge reopens the case too, and the calls' part has told of that.
    merges = list(case.merged_into.all())
    undone = {merge.undone_at for merge in merges}
    events = trail.events(case.audit_subject).filter(code__in=("case.closed", "case.reopened"))
    reopenings, closed_at = [], case.opened_at
    for event in events:
        if event.code == "case.closed":
            closed_at = event.at
        elif not any(at and closed_at <= at <= event.at for at in undone):
            reopenings.append((closed_at, event))
    for closed_at, event in reading.some(reopenings, 2):
        text = _("The case was closed at %(closed)s and reopened at %(time)s.")
        yield text % {"closed": reading.time(closed_at), "time": reading.time(event.at)}
        yield from map(Detail, because(reading.shared(event.reason)))
    if not case.closed_at:
        yield _("The case is still open.")
    elif reading.is_discreet or None in undone:
        yield _("The case was closed at %(time)s.") % {"time": reading.time(case.closed_at)}
    else:
        yield _outcome(reading, reading.time(case.closed_at))


def _outcome(reading: Reading, time: str) -> str:
    case = reading.case
    outcome = "" if case.outcome == Case.Outcome.OTHER else case.get_outcome_display()
    parts = (outcome, reading.shared(case.hospital), reading.shared(case.outcome_note).rstrip("."))
    text = _("The case was closed at %(time)s, with this outcome: “%(outcome)s”.")
    return text % {"time": time, "outcome": ", ".join(filter(None, parts))}
