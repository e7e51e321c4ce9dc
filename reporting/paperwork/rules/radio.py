"""The text to read to the SAMU. It never gives the patient's name."""

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from reporting.paperwork.layout import Values
from reporting.paperwork.sheet import Sheet, known

from .transport import destination

ASSESSMENT = ("haemorrhage", "airway", "breathing", "circulation", "consciousness", "fainted")
DETAILS = ("pain", "illnesses", "hospital_stays", "treatments", "allergies", "actions")


def injury(sheet: Sheet, entry: Values) -> str:
    fields = sheet.layout.fields["injuries"].fields
    words = [sheet.word(f, entry[f.key]) for f in fields if f.key != "complicated"]
    if entry["complicated"] == "yes":
        words.append(fields[-1].name)
    return ", ".join(filter(None, words)).lower() or "…"


def text(sheet: Sheet, message: str, alarming: bool) -> str:
    complete = message == "complete"
    call = (
        _("SAMU from %(unit)s, with a complete bilan")
        if complete
        else _("SAMU from %(unit)s, with a simplified bilan")
    )
    person, circumstances = _person(sheet), sheet.say("circumstances") or "…"
    lines = [call % {"unit": sheet.units.get(sheet["unit"], "…")}]
    if alarming:
        lines.append(_("Vital distress: SMUR requested"))
    lines += [circumstances, person] if message == "simplified_trauma" else [person, circumstances]
    if complete:
        lines += _stated(sheet, "mechanism", *ASSESSMENT, "drunk")
    lines += [injury(sheet, entry).capitalize() for entry in sheet["injuries"] or []]
    if complete:
        lines += [*_last_reading(sheet), *_stated(sheet, *DETAILS, "tourniquet_at", "wish")]
    lines += _stated(sheet, "doctor_name")
    hospital = destination(sheet.content)
    if hospital and (not complete or sheet["chosen_by"] == "samu"):
        where = {"label": sheet.layout.fields["hospital"].name, "value": sheet.hospitals[hospital]}
        lines.append(_("%(label)s: %(value)s") % where)
    elif sheet["outcome"] in ("left", "refusal", "deceased"):
        lines.append(sheet.say("outcome"))
    elif complete:
        lines.append(_("Awaiting your instructions and destination"))
    return "\n".join(line if line[-1] in ".…!?" else f"{line}." for line in lines)


def _person(sheet: Sheet) -> str:
    age = sheet.age
    if age is None:
        years = _("age unknown")
    elif age == 0:
        years = _("under a year old")
    else:
        years = ngettext("%(count)s year old", "%(count)s years old", age) % {"count": age}
    return f"{sheet.state('sex')}, {years}"


def _stated(sheet: Sheet, *keys: str) -> list[str]:
    # The letters of XABCDE are not read out.
    return [sheet.state(key).split(" · ", key in ASSESSMENT)[-1] for key in keys if sheet[key]]


def _last_reading(sheet: Sheet) -> list[str]:
    fields = sheet.layout.fields["vitals"].fields
    spoken = [
        ", ".join(
            f"{field.name} {sheet.word(field, reading[field.key])} {field.unit}".strip()
            for field in fields
            if field.type != "time" and known(reading[field.key]) is not None
        )
        for reading in sheet.readings()
    ]
    return list(filter(None, spoken))[-1:]
