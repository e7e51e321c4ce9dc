"""What a signed form tells the rest of the case, so that nobody is asked for it again."""

from datetime import date

from accounts.models import User
from accounts.roles import Permission
from dispatch.access import own_engagements
from dispatch.actions import engagements, people
from dispatch.models import Patient
from reporting.paperwork.rules.transport import destination
from reporting.paperwork.sheet import Sheet, known

from . import refusals

LONGEST_NAME = 100


def pass_on(actor: User, sheet: Sheet) -> None:
    """For `forms.sign`, which holds the locks."""
    patient = sheet.form.patient
    _identity(actor, sheet, patient)
    _destination(actor, sheet, patient)
    refusals.follow_phone(actor, sheet.form)


def _identity(actor: User, sheet: Sheet, patient: Patient) -> None:
    texts = ("family_name", "given_name", "sex")
    found: dict[str, object] = {
        key: sheet[key][:LONGEST_NAME] for key in texts if known(sheet[key])
    }
    if known(sheet["birth_date"]):
        found["birth_date"] = date.fromisoformat(sheet["birth_date"])
    form = sheet.form
    earlier = patient.forms.filter(kind=form.kind, version=form.version - 1).first()
    corrected = [key for key in found if earlier and earlier.values.get(key) != sheet[key]]
    people.identify(actor, patient, found, corrected)


def _destination(actor: User, sheet: Sheet, patient: Patient) -> None:
    """Only for a unit that has none: changing one takes the room's or the regulation's word."""
    hospital = sheet.hospitals.get(destination(sheet.content) or 0)
    is_ours = sheet["outcome"] == "transported" or sheet.form.restricted
    if not (hospital and hospital.is_active and is_ours):
        return
    units = patient.case.engagements.filter(unit=known(sheet["unit"]), ended_at=None, hospital=None)
    if Permission.WORK_CASES not in actor.permissions:
        units = units.filter(pk__in=own_engagements(actor))
    for engagement in units:
        engagements.set_destination(actor, engagement, hospital.pk)
