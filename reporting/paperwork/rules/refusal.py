"""Whether a refusal of transport can be accepted (IPOPS 11, VII)."""

from collections.abc import Iterator

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from dispatch.models import Patient
from reporting.paperwork import merged
from reporting.paperwork.models import Form
from reporting.paperwork.sheet import Sheet, known, moment, years_between

from .verdict import Finding, Verdict

FULL_GLASGOW = 15
ALTERED = ("confused", "drowsy", "unconscious")
NOT_NEEDED = gettext_lazy(
    "The patient is simply left on scene. Say so in the bilan: no form is needed."
)
OBSTACLES = {
    "minor": gettext_lazy("The patient is a minor."),
    "bilan_minor": gettext_lazy("The bilan gives the date of birth of a minor."),
    "age_unknown": gettext_lazy(
        "Without a date of birth, the patient is not known to be an adult."
    ),
    "guardianship": gettext_lazy("The patient is under guardianship."),
    "guardianship_unknown": gettext_lazy("It is not known whether there is a guardianship."),
    "impaired": gettext_lazy("The patient’s judgement is impaired."),
    "impaired_unknown": gettext_lazy("It is not known whether the patient’s judgement is sound."),
    "bilan": gettext_lazy("The bilan records drunkenness or altered consciousness."),
    "disputed": gettext_lazy("Meanwhile, someone else recorded that this patient cannot refuse."),
}


def obstacles(sheet: Sheet) -> Iterator[str]:
    if sheet.form.signed_at and hasattr(sheet.form, "refusal"):
        # What was concluded stands, whatever a later bilan says.
        yield from sheet.form.refusal.obstacles
        return
    yield from dict.fromkeys([*_found(sheet), *sheet.found_on_device])


def _found(sheet: Sheet) -> Iterator[str]:
    day = min(sheet.day(moment(sheet["refused_at"])), sheet.day(None))
    years, adult = sheet.years_on(day), sheet.limits.adult_age
    bilans = list(bilans_of(sheet.form.patient))
    if sheet["birth_date"] == "unknown":
        yield "age_unknown"
    elif years is not None and years < adult:
        yield "minor"
    elif any(years_between(born, day) < adult for one in bilans for born in _birth_dates(one)):
        yield "bilan_minor"
    for key in ("guardianship", "impaired"):
        if sheet[key] == "yes":
            yield key
        elif sheet[key] == "unknown":
            yield f"{key}_unknown"
    if any(map(_is_altered, bilans)):
        yield "bilan"
    if _is_disputed(sheet):
        yield "disputed"


def bilans_of(patient: Patient) -> Iterator[Sheet]:
    """The latest of each kind. A signed one stands until its correction is signed in turn."""
    forms = merged.forms_of(merged.same_person(patient)).filter(kind__in=Form.BILANS)
    return (Sheet(form) for line in merged.lines_of(forms) for form in merged.standing(line))


def _is_disputed(sheet: Sheet) -> bool:
    """A signature that waited for the network never sets aside what another has found."""
    others = sheet.form.overruled
    if "yes" in (others.get("guardianship"), others.get("impaired")):
        return True
    born = known(others.get("birth_date"))
    return bool(born) and years_between(born, sheet.day(None)) < sheet.limits.adult_age


def _birth_dates(bilan: Sheet) -> list[str]:
    return [
        born
        for born in (bilan["birth_date"], bilan.form.overruled.get("birth_date"))
        if known(born)
    ]


def _is_altered(bilan: Sheet) -> bool:
    """What someone else entered counts too, where a signature with no network replaced it."""
    others = bilan.form.overruled
    scores = [reading["gcs"] for reading in bilan.readings() if known(reading["gcs"])][-1:]
    scores += [score for name, score in others.items() if name.endswith(".gcs") and known(score)]
    return any(score < FULL_GLASGOW for score in scores) or any(
        values.get("consciousness") in ALTERED or values.get("drunk") == "yes"
        for values in (bilan.content, others)
    )


def signers(sheet: Sheet) -> list[str]:
    """Whose signatures an accepted refusal bears."""
    present = {
        "patient": sheet["patient_signs"] == "yes",
        "chief": True,
        "witness": sheet["witness"] in ("person", "officer"),
    }
    return [signer for signer, signs in present.items() if signs]


def judge(sheet: Sheet) -> Verdict:
    if sheet["care_needed"] == "no":
        return Verdict({"obstacles": []}, problems={"care_needed": str(NOT_NEEDED)})
    found = list(obstacles(sheet))
    verdict = Verdict({"obstacles": found})
    if found:
        # Nothing else is asked for, so that the doctor hears of it at once.
        why = [str(OBSTACLES[key]) for key in found]
        verdict.findings.append(Finding(_("This refusal cannot be accepted"), why, "bad"))
        verdict.advice.append(sheet.local.word("cannot_refuse"))
        return verdict
    verdict.blanks = dict(sheet.layout.blanks(sheet.content))
    if not verdict.blanks.keys() & {"birth_date", "guardianship", "impaired"}:
        why = [_("An adult under no guardianship, whose judgement is not impaired.")]
        verdict.findings.append(Finding(_("This refusal can be accepted"), why, "good"))
    if sheet["witness"] == "nobody":
        verdict.advice.append(_("Look for a witness, above all if the patient will not sign."))
    return verdict
