"""The destination, the vehicle's load and a minor's escort (IPOPS 11, V)."""

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from dispatch.communes import priority_hospitals
from reporting.paperwork import merged
from reporting.paperwork.layout import Values
from reporting.paperwork.models import Form
from reporting.paperwork.sheet import Sheet, content_of, known

from .verdict import Verdict

# Those that a phone with no network can find too.
PROBLEMS = {
    "escort": gettext_lazy(
        "A minor, or someone of unknown age, travels with family or an authorised person,"
        " or else with two rescuers in the back."
    ),
    "chosen_by": gettext_lazy("After a complete bilan, the SAMU chooses the destination."),
}


def destination(content: Values) -> int | None:
    return content.get("new_hospital") or content.get("hospital")


def check(sheet: Sheet, verdict: Verdict, simplified: bool) -> None:
    if sheet["outcome"] in (None, "transported", "other_transport"):
        _check_choice(sheet, verdict, simplified)
        _check_change(sheet, verdict)
    if sheet["outcome"] == "transported":
        _check_load(sheet, verdict)
        if sheet["escort"] == "none" and (sheet.age or 0) < sheet.limits.adult_age:
            verdict.problems["escort"] = str(PROBLEMS["escort"])


def _check_choice(sheet: Sheet, verdict: Verdict, simplified: bool) -> None:
    priority = priority_hospitals(sheet.case) if simplified else []
    names = {"names": ", ".join(hospital.name for hospital in priority)}
    if not simplified:
        rule = str(PROBLEMS["chosen_by"])
    elif not priority:
        rule = _("This commune has no priority department on record: ask the SAMU.")
    elif len(priority) == 1:
        rule = _("Go to %(names)s, unless the SAMU decides otherwise.") % names
    else:
        rule = _("The patient chooses among %(names)s, unless the SAMU decides otherwise.") % names
    verdict.facts["priority_hospitals"] = [hospital.pk for hospital in priority]

    allowed = sheet.hospitals.get(sheet["hospital"]) in priority and sheet["chosen_by"] == (
        "patient" if len(priority) > 1 else "commune"
    )
    if sheet["hospital"] and sheet["chosen_by"] not in (None, "samu") and not allowed:
        verdict.problems["chosen_by"] = rule
    else:
        verdict.advice.append(rule)


def _check_change(sheet: Sheet, verdict: Verdict) -> None:
    """Against what was settled last: by the regulating doctor, or in the bilan signed before."""
    form, going_to = sheet.form, destination(sheet.content)
    if not going_to:
        return
    before = form.patient.forms.filter(kind=form.kind, version__lt=form.version).last()
    regulations = merged.going_on(form.patient).regulations.exclude(hospital=None)
    if before:
        regulations = regulations.filter(made_at__gt=before.signed_at)
    regulation = regulations.last()
    settled = regulation.hospital_id if regulation else destination(content_of(before))
    if settled and settled != going_to and sheet["changed"] != "yes":
        message = _("The destination was %(name)s. A change needs the SAMU’s confirmation.")
        verdict.problems["changed"] = message % {"name": sheet.hospitals[settled]}
    elsewhere = sheet.case.engagements.filter(unit=known(sheet["unit"]), hospital__isnull=False)
    if sheet["outcome"] == "transported" and elsewhere.exclude(hospital=going_to).exists():
        verdict.advice.append(_("The dispatcher has another destination for this unit: tell them."))


def _check_load(sheet: Sheet, verdict: Verdict) -> None:
    if not known(sheet["unit"]):
        return
    bilans = sheet.case.forms.filter(kind=Form.Kind.BILAN, patient__detached=False)
    latest = {form.patient_id: form for form in bilans.exclude(patient=sheet.form.patient)}
    aboard = [sheet.content] + [
        other
        for other in map(content_of, latest.values())
        if other["outcome"] == "transported" and other["unit"] == sheet["unit"]
    ]
    most = sheet.limits.light_patients_a_vehicle
    if len(aboard) > (1 if any(one["severity"] == "serious" for one in aboard) else most):
        rule = _("A vehicle takes one seriously injured patient, or %(count)s lightly injured.")
        rule %= {"count": most}
    elif sum(one["position"] == "lying" for one in aboard) > 1:
        rule = _("With one stretcher, the other patient travels seated.")
    else:
        return
    # The instruction lets the rule be adapted to the vehicle, or on a doctor's advice.
    if known(sheet["load_reason"]):
        verdict.advice.append(rule)
    else:
        verdict.problems["load_reason"] = rule + " " + _("Say why this load differs.")
