"""The paperwork's sentences in the account of a case. It never speaks of a restricted form."""

from collections.abc import Iterator
from typing import Any

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from dispatch.account import Reading

from .models import Form, LateEntry
from .sheet import Sheet

MOST = 3


def late_entry(reading: Reading) -> Iterator[str]:
    for entry in LateEntry.objects.filter(case=reading.case):
        text = _("The call was taken on paper by %(name)s, and typed in at %(time)s.")
        yield text % {"name": entry.taken_by, "time": reading.time(entry.entered_at)}


def _latest(rows: QuerySet[Any]) -> list[Any]:
    return list(rows.order_by("patient_id", "-pk").distinct("patient_id"))


def forms(reading: Reading) -> Iterator[str]:
    case, ours = reading.case, reading.patients
    signed = case.forms.filter(patient__in=ours, kind__in=Form.BILANS).exclude(signed_at=None)
    for form in reading.some(_latest(signed), MOST):
        sheet = Sheet(form)
        hospital = next((key for key in ("new_hospital", "hospital") if sheet[key]), None)
        said = ", ".join(sheet.say(key) for key in ("outcome", hospital) if key and sheet[key])
        if said:
            text = _("The crew’s report, signed at %(time)s, concludes: “%(outcome)s”.")
            values = {"time": reading.time(form.signed_at), "outcome": said}
            yield reading.about(form.patient, text % values)
    for refusal in reading.some(_latest(case.refusals.filter(patient__in=ours)), MOST):
        if refusal.accepted:
            text = _("At %(time)s the crew recorded that the patient refused to go to hospital.")
        else:
            text = _("At %(time)s the patient refused transport, which could not be accepted.")
        at = refusal.form.signed_at or refusal.recorded_at
        yield reading.about(refusal.patient, text % {"time": reading.time(at)})
