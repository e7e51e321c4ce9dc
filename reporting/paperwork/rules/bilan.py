"""Which message a bilan calls for, and what is alarming in it (IPOPS 11, IV and annex 4)."""

from collections.abc import Iterator

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from reporting.paperwork.layout import Values
from reporting.paperwork.sheet import Sheet, known

from . import radio, transport
from .verdict import Finding, Verdict

# Anything else in these fields, or nothing, calls for a complete bilan.
REASSURING = {
    "haemorrhage": "no",
    "airway": "clear",
    "breathing": "normal",
    "circulation": "normal",
    "consciousness": "alert",
    "fainted": "no",
    "drunk": "no",
    "doubt": "no",
    "severity": "light",
}
REASSURING_IN_TRAUMA = {"injured": "yes", "disabled": "no", "answers": "yes"}
NOT_QUALIFIED = gettext_lazy(
    "Your account does not record you as: %(profession)s. Let that person sign,"
    " or ask an administrator."
)
GRAVE_MECHANISMS = {"road_accident", "high_fall", "high_energy", "self_harm"}


def judge_medical(sheet: Sheet) -> Verdict:
    return Verdict(alarms=list(alarms(sheet)), blanks=dict(sheet.layout.blanks(sheet.content)))


def judge(sheet: Sheet) -> Verdict:
    verdict = judge_medical(sheet)
    if exclusions := list(_exclusions(sheet)):
        message, title, why = "complete", _("Complete bilan"), exclusions
    elif sheet["situation"] == "trauma":
        message, title = "simplified_trauma", _("Simplified bilan")
        why = [_("Minor limb trauma, and no exclusion applies.")]
    else:
        message, title = "simplified_social", _("Simplified bilan")
        why = [_("An isolated social problem or a simple lift, and no exclusion applies.")]
    verdict.facts["message"] = message
    if sheet["outcome"] == "left":
        verdict.advice.append(
            _("A patient left on scene needs no other form. One who refuses needed care does.")
        )
    if not sheet.local.country.follows_ipops:
        verdict.radio = radio.text(sheet, "plain", bool(verdict.alarms))
        return verdict

    verdict.findings.append(Finding(title, why, "" if exclusions else "good"))
    verdict.radio = radio.text(sheet, message, bool(verdict.alarms))
    readings = sheet.readings()
    if readings and (known(readings[-1]["pain"]) or 0) >= sheet.limits.unbearable_pain:
        verdict.advice.append(_("If the pain stays unbearable, ask for the pain protocol (SSSM)."))
    if sheet["outcome"] == "refusal":
        verdict.advice.append(_("Send this bilan to the SAMU, then fill in the refusal."))
    transport.check(sheet, verdict, simplified=not exclusions)
    return verdict


def alarms(sheet: Sheet) -> Iterator[str]:
    for key, field in sheet.layout.fields.items():
        if sheet[key] in field.alarming:
            yield sheet.state(key)
    yield from _alarming_readings(sheet)


def _alarming_readings(sheet: Sheet) -> Iterator[str]:
    for reading in sheet.readings():
        for field in sheet.layout.fields["vitals"].fields:
            if sheet.is_alarming(field, value := reading[field.key]):
                hour = f" ({reading['at'][11:16]})" if reading["at"] else ""
                yield f"{field.name} {sheet.word(field, value)} {field.unit}".strip() + hour


def _exclusions(sheet: Sheet) -> Iterator[str]:
    """Why a simplified message will not do. Unknown is not no."""
    situation = sheet["situation"]
    if situation not in ("trauma", "social", "lift"):
        yield sheet.state("situation")
        return
    expected = REASSURING | (REASSURING_IN_TRAUMA if situation == "trauma" else {"injured": "no"})
    yield from (sheet.state(key) for key, value in expected.items() if sheet[key] != value)
    mechanism = sheet["mechanism"]
    if mechanism != "none" and (not known(mechanism) or GRAVE_MECHANISMS & set(mechanism)):
        yield sheet.state("mechanism")
    yield from _alarming_readings(sheet)
    if situation != "trauma":
        return

    # The instruction sets children, the elderly and the disabled apart for trauma alone.
    if sheet.age is None:
        yield _("The age is unknown.")
    elif sheet.age < sheet.limits.small_child_under:
        yield _("A small child.")
    elif sheet.age >= sheet.limits.elderly_from:
        yield _("An elderly person.")
    injuries = sheet["injuries"]
    if injuries == []:
        yield _("No injury is described.")
    for injury in injuries or []:
        if not _is_minor(sheet, injury):
            yield _("Not minor limb trauma: %(injury)s.") % {"injury": radio.injury(injury)}


def _is_minor(sheet: Sheet, injury: Values) -> bool:
    return (
        injury["region"] in sheet.limits.minor_trauma.get(injury["nature"], [])
        and injury["complicated"] == "no"
        and (injury["nature"] not in sheet.limits.minor_only_alone or len(sheet["injuries"]) == 1)
    )
