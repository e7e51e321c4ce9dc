"""What several papers say alike, in the active language."""

from dataclasses import asdict
from typing import Any

from django.utils.translation import gettext as _

from accounts.models import User
from accounts.roles import Permission
from protocols import wording
from reporting.paperwork import rules
from reporting.paperwork.layout import Field
from reporting.paperwork.rules.verdict import Finding, Verdict
from reporting.paperwork.sheet import Sheet, known

Data = dict[str, Any]


def whole_form(actor: User | None, sheet: Sheet) -> Data:
    """Every section as it was filled in. With no actor, nobody signs it."""
    verdict = rules.judge(sheet)
    findings = [*verdict.findings, *remarks(sheet, verdict)]
    scans = sheet.form.documents.filter(source={}).values_list("label", flat=True)
    if actor and scans:
        findings.append(Finding(_("Attached when this was signed"), list(scans)))
    data = {
        "patient": patient(sheet) | {"lines": []},
        "sections": sheet.sections(),
        "findings": list(map(asdict, findings)),
        "place": sheet.case.full_address,
        "words": {"place": _("Place of the mission"), "no_entry": _("No entry.")},
    }
    return data | ({"closing": closing(actor, sheet)} if actor else {})


def remarks(sheet: Sheet, verdict: Verdict) -> list[Finding]:
    """What could not be settled before signing, for want of a network."""
    found = []
    if overruled := sheet.overruled():
        found.append(Finding(_("Someone else had entered meanwhile"), overruled, "bad"))
    if sheet.form.received_at and verdict.problems:
        title = _("Signed with no network, though this rule was not met")
        found.append(Finding(title, list(verdict.problems.values()), "bad"))
    return found


def closing(actor: User, sheet: Sheet) -> str:
    """A rescuer who signs by service number is named nowhere on the paper."""
    form = sheet.form
    assert form.signed_at
    signer = sheet["rescuer_name"] or (sheet["chief"] if form.restricted else None)
    if sheet["rescuer_number"]:
        signer = _("service number %(number)s") % {"number": sheet["rescuer_number"]}
    values = {"time": sheet.when(form.signed_at), "signer": signer, "account": actor.full_name}
    in_room = Permission.SEE_ENGAGED_CASES not in actor.permissions
    if sheet["author_role"]:
        values["signer"] = f"{actor.full_name} ({sheet.say('author_role').lower()})"
        sentences = [_("Signed on %(time)s by %(signer)s.")]
    elif in_room and signer:
        # Nobody signs over the radio.
        sentences = [_("Recorded on %(time)s for %(signer)s.")]
    else:
        sentences = [
            _("Signed on %(time)s by %(signer)s.") if signer else _("Recorded on %(time)s.")
        ]
    if in_room and not sheet["author_role"]:
        sentences.append(_("Entered in the room by %(account)s."))
    if form.received_at:
        values["received"] = sheet.when(form.received_at)
        sentences.append(_("There was no network: received on %(received)s."))
    return " ".join(sentences) % values


def line(sheet: Sheet, key: str) -> Data:
    return {
        # What follows a colon in a label is a hint for whoever fills it in.
        "label": sheet.layout.fields[key].name.partition(":")[0].strip(),
        "value": sheet.say(key),
        "alert": sheet.stands_out(key),
    }


def lines(sheet: Sheet, *keys: str) -> list[Data]:
    """Of those fields that the form has, and that have a value."""
    return [line(sheet, key) for key in keys if sheet[key] is not None]


def patient(sheet: Sheet) -> Data:
    family, given = known(sheet["family_name"]), known(sheet["given_name"])
    age = wording.duration(sheet.exact_age) if sheet.exact_age else _("age unknown")
    if sheet.exact_age and not known(sheet["birth_date"]):
        age = _("about %(age)s") % {"age": age}
    return {
        "name": " ".join(filter(None, [family and family.upper(), given])) or _("Name unknown"),
        "age": age,
        "lines": lines(sheet, "birth_date", "sex", "address", "phone", "contact"),
    }


def cell(sheet: Sheet, field: Field, value: Any) -> str:
    """In a table, a time on the day of the signature needs no date."""
    words = sheet.word(field, value)
    same_day = words[:10] == sheet.when(sheet.form.signed_at or sheet.form.started_at)[:10]
    return words[11:] if field.type == "time" and same_day else words
