"""A signature that waited on a phone for the network, while others may have written."""

from datetime import datetime
from typing import Any

from django.utils import timezone, translation
from django.utils.translation import gettext as _

from accounts.models import User
from audit import waiting
from dispatch.actions.locking import Values
from dispatch.models import Patient
from dispatch.models.regulations import says_none
from reporting.paperwork import cleaning, merged
from reporting.paperwork.models import Form
from reporting.paperwork.sheet import Sheet, known, moment

from . import drafts


def time_of_signing(sheet: Sheet) -> datetime:
    """A phone's clock may change while it waits. Nothing is signed before what it records."""
    now, form = timezone.now(), sheet.form
    fields = ((sheet.layout.field(name), value) for name, value in form.values.items())
    recorded = (moment(value) for field, value in fields if field and field.type == "time")
    return min(max(waiting.done_at() or now, form.case.opened_at, *filter(None, recorded)), now)


def as_it_was_signed(actor: User, patient: Patient, form: Form, seen: Values) -> Form:
    """Those who signed have left, so the form becomes what they read.

    What others entered meanwhile is kept beside it, and printed.
    """
    overruled = _entered_by_others(actor, patient, form)
    if form.signed_at:
        with translation.override(form.case.centre.language):
            form = drafts.next_version(actor, patient, form, _("Signed with no network"))
    before = Sheet(form)
    signed = {**dict.fromkeys(form.values), **cleaning.clean(before, seen)}
    form.overruled = {
        name: value
        for name, value in overruled.items()
        if value != signed.get(name) and before.asks(name)
    }
    if "allergies" in form.overruled:
        signed["allergies"] = _both_allergies(signed.get("allergies"), form.overruled["allergies"])
    if changes := drafts.changes_to(form, signed):
        drafts.save(actor, form, changes)
    return form


def _both_allergies(ours: str | None, theirs: str) -> str | None:
    """An allergy that anyone recorded must reach the hospital, whoever signs."""
    if not known(theirs) or says_none(theirs):
        return ours
    if not ours or not known(ours) or says_none(ours):
        return theirs
    both = ours if theirs.lower() in ours.lower() else f"{ours}, {theirs}"
    return both[: cleaning.MAX_LENGTH["long"]]


def _entered_by_others(actor: User, patient: Patient, form: Form) -> dict[str, Any]:
    """The values that came from someone else, and that the signer may never have seen."""
    people = merged.with_earlier(patient)
    writers: dict[str, int] = {}
    before: Values = {}
    versions = Form.history.filter(patient__in=people, kind=form.kind).order_by("history_id")
    for values, writer in versions.values_list("values", "history_user_id"):
        writers |= {name: writer for name, value in values.items() if before.get(name) != value}
        before = values
    found = {name: value for name, value in form.values.items() if writers.get(name) != actor.pk}
    # Several versions may have been signed before the phone heard what became of the first.
    unheard = merged.forms_of(people).filter(kind=form.kind, received_at__gt=waiting.done_at())
    for earlier in unheard:
        found |= earlier.overruled
    return found
