"""Who called, when and about what."""

from collections.abc import Iterator

from django.utils.translation import gettext as _

from dispatch.models import Call, Note
from dispatch.repeats import attached

from .reading import Detail, Reading

MOST_CALLS = 3
MOST_NOTES = 3


def sentences(reading: Reading) -> Iterator[str]:
    case, (first, *later) = reading.case, reading.calls
    values = {"time": reading.time(first.received_at), "caller": _caller(reading, first)}
    if values["caller"]:
        yield _("The call came in at %(time)s, from %(caller)s.") % values
    else:
        yield _("The call came in at %(time)s.") % values
    if first.taken_by:
        yield Detail(_("It was taken by %(name)s.") % {"name": first.taken_by.full_name})
    if complaint := reading.shared(case.complaint).rstrip("."):
        yield _("The reason for the call was noted as: “%(text)s”.") % {"text": complaint}
    if place := reading.words(case.full_address):
        yield _("The address was %(place)s.") % {"place": place}
    if first.communication and not reading.is_discreet:
        yield Detail(_("Noted about the caller: %(text)s.") % {"text": first.communication})
    for call in reading.some(later, MOST_CALLS):
        values = {"time": reading.time(call.received_at), "caller": _caller(reading, call)}
        if values["caller"]:
            yield _("A further call came at %(time)s, from %(caller)s.") % values
        else:
            yield _("A further call came at %(time)s.") % values
    if len(later) > MOST_CALLS:
        yield _("There were %(count)s calls in all.") % {"count": len(reading.calls)}
    if not reading.is_discreet:
        yield from _merges(reading)
        yield from _notes(reading)


def _caller(reading: Reading, call: Call) -> str:
    """On a case with several patients, the caller may be another of them."""
    name = reading.shared(call.caller_name)
    if reading.is_discreet or call.relation in ("", Call.Relation.OTHER):
        return name
    who = {
        Call.Relation.PATIENT: _("the patient"),
        Call.Relation.FAMILY: _("a member of the family"),
        Call.Relation.NEIGHBOUR: _("a neighbour or friend"),
        Call.Relation.BYSTANDER: _("a bystander"),
        Call.Relation.NURSE: _("a nurse or carer"),
        Call.Relation.DOCTOR: _("a doctor"),
        Call.Relation.FIRST_AIDER: _("a first-aider"),
        Call.Relation.SERVICE: _("the police or the fire service"),
    }[Call.Relation(call.relation)]
    return f"{name} ({who})" if name else who


def _merges(reading: Reading) -> Iterator[str]:
    case = reading.case
    for merge in reading.some(list(case.merges.select_related("source")), MOST_CALLS):
        values = {"case": merge.source, "time": reading.time(merge.merged_at)}
        if merge.undone_at:
            text = _("Case %(case)s was joined to this one at %(time)s, then parted at %(end)s.")
            yield text % (values | {"end": reading.time(merge.undone_at)})
        elif words := reading.shared(merge.source.complaint).rstrip("."):
            text = _(
                "The reason for the call at %(time)s was noted as: “%(text)s” (case %(case)s)."
            )
            yield text % (values | {"time": reading.time(merge.source.opened_at), "text": words})
        else:
            text = _("The call at %(time)s was first recorded as case %(case)s.")
            yield Detail(text % (values | {"time": reading.time(merge.source.opened_at)}))
    for merge in reading.some(list(case.merged_into.select_related("case")), MOST_CALLS):
        if merge.undone_at:
            text = _("This case was joined to case %(case)s at %(time)s, then parted at %(end)s.")
            times = {"time": reading.time(merge.merged_at), "end": reading.time(merge.undone_at)}
            yield text % {"case": merge.case, **times}


def _notes(reading: Reading) -> Iterator[str]:
    """What a caller said beyond the questions is often what a complaint is about."""
    cases = [reading.case, *(merge.source for merge in attached(reading.case))]
    notes = Note.objects.filter(case__in=cases, danger=False, lifts=[]).order_by("written_at")
    for note in reading.some(list(notes), MOST_NOTES):
        values = {
            "time": reading.time(note.written_at),
            "text": reading.shared(note.text).rstrip("."),
        }
        yield Detail(_("At %(time)s this was noted: “%(text)s”.") % values)
