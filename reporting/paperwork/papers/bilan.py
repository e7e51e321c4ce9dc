"""A bilan on one page: who it is, what is wrong, what was done."""

from dataclasses import asdict
from functools import cache

from django.utils.text import capfirst
from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from accounts.models import User
from protocols.wording import text
from reporting.paperwork import rules
from reporting.paperwork.layout import Settings, Values, Words, load
from reporting.paperwork.rules import radio
from reporting.paperwork.rules.verdict import Finding
from reporting.paperwork.sheet import Sheet, known

from .parts import Data, cell, closing, line, lines, patient, remarks

XABCD = ("haemorrhage", "airway", "breathing", "circulation", "consciousness")
# Printed only where there is something to say.
QUIET = {"changed": "no", "wish": "none", "escort": "none", "load_reason": "none"}


class _Row(Settings):
    label: Words
    natures: list[str]


class _Column(Settings):
    label: Words
    regions: list[str]
    side: str = ""


class _Grid(Settings):
    rows: list[_Row]
    columns: list[_Column]


@cache
def _grid() -> _Grid:
    return _Grid.model_validate(load("grid"))


def data(actor: User, sheet: Sheet) -> Data:
    verdict = rules.judge(sheet)
    alarms = [Finding(_("Warning signs"), verdict.alarms, "bad")] if verdict.alarms else []
    place = {"label": _("Place of the mission"), "value": sheet.case.full_address, "alert": False}
    message = [
        {"label": _("Message"), "value": finding.title, "alert": False}
        for finding in verdict.findings
    ]
    outcome = [
        *("outcome", "hospital", "chosen_by", "wish", "new_hospital", "confirmed_by", "position"),
        *("escort", "load_reason", "message_at", "author_name", "hygiene"),
    ]
    return {
        "patient": patient(sheet),
        "allergies": _allergies(sheet),
        "findings": list(map(asdict, alarms + remarks(sheet, verdict))),
        "circumstances": {
            "title": _("Circumstances"),
            "lines": [
                *lines(sheet, "unit", "seen_at"),
                *([place] if place["value"] else []),
                *lines(sheet, "situation", "mechanism", "place", "circumstances", "findings"),
            ],
        },
        "assessment": _assessment(sheet),
        "injuries": _injuries(sheet),
        "history": _part(sheet, "history", "illnesses", "hospital_stays", "treatments"),
        "vitals": _vitals(sheet),
        "care": _care(sheet),
        "actions": _part(
            sheet,
            "actions",
            *("actions", "tourniquet_at", "observations", "doctor", "doctor_name"),
            *("doctor_checked", "doctor_orders", "severity", "doubt"),
        ),
        "outcome": {
            "title": sheet.layout.fields["outcome"].name,
            "lines": message + lines(sheet, *(k for k in outcome if sheet[k] != QUIET.get(k))),
        },
        "closing": closing(actor, sheet),
    }


def _part(sheet: Sheet, section_key: str, *keys: str) -> Data | None:
    """A section's title, what was declared of it in one tap, and some of its fields."""
    section = next((one for one in sheet.layout.sections if one.key == section_key), None)
    if section is None:
        return None
    declared = sheet.shortcut(section)
    return {
        "title": text(section.title),
        "note": declared and _("declared in one tap: “%(words)s”") % {"words": declared},
        "lines": lines(sheet, *keys),
    }


def _allergies(sheet: Sheet) -> Data:
    if sheet.stands_out("allergies"):
        return line(sheet, "allergies") | {"tone": "bad"}
    if sheet.says_none("allergies"):
        return line(sheet, "allergies") | {"value": _("No known allergy"), "tone": ""}
    return line(sheet, "allergies") | {"tone": "unsure"}


def _assessment(sheet: Sheet) -> Data | None:
    part = _part(sheet, "assessment", "fainted", "drunk", "disabled", "answers")
    return part and part | {"steps": lines(sheet, *XABCD)}


def _injuries(sheet: Sheet) -> Data | None:
    if (part := _part(sheet, "injuries", "pain")) is None:
        return None
    injuries = sheet["injuries"] or []
    named = [radio.injury(injury) for injury in injuries]
    found = {"label": _("Injuries"), "value": capfirst(", ".join(named)), "alert": True}

    def is_in(injury: Values, row: _Row, column: _Column) -> bool:
        on_side = column.side in ("", injury["side"]) or injury["side"] == "middle"
        return injury["nature"] in row.natures and injury["region"] in column.regions and on_side

    return part | {
        "lines": [found if named else line(sheet, "injured"), *part["lines"]],
        "columns": [text(column.label) for column in _grid().columns],
        "rows": [
            {
                "label": text(row.label),
                "marks": [
                    any(is_in(i, row, column) for i in injuries) for column in _grid().columns
                ],
            }
            for row in _grid().rows
        ],
    }


def _vitals(sheet: Sheet) -> Data:
    signs = sheet.layout.fields["vitals"].fields
    stand_ins = {
        "normal": pgettext("short for: normal, with no figure", "N"),
        "not_measured": "–",
        "not_assessable": "?",
    }
    used = {value for reading in sheet.readings() for value in reading.values()}
    meanings = {key: words for sign in signs for key, words in sign.stand_ins.items()}
    meanings["normal"] = _("judged normal, with no figure noted")

    def is_high_pain(key: str, value: int | str) -> bool:
        return key == "pain" and (known(value) or 0) >= sheet.limits.unbearable_pain

    return (_part(sheet, "vitals") or {}) | {
        "labels": [f"{sign.name}\n{sign.unit}".strip() for sign in signs],
        "rows": [
            [
                {
                    "value": stand_ins.get(value := reading[sign.key]) or cell(sheet, sign, value),
                    "alert": sheet.is_alarming(sign, value) or is_high_pain(sign.key, value),
                }
                for sign in signs
            ]
            for reading in sheet.readings()
        ],
        "key": ", ".join(
            f"({mark}) {meanings[key].lower()}" for key, mark in stand_ins.items() if key in used
        ),
    }


def _care(sheet: Sheet) -> Data | None:
    if "treated" not in sheet.content:
        return None
    fields = sheet.layout.fields["care"].fields
    entries = sorted(sheet["care"] or [], key=lambda entry: entry["at"])
    used = [field for field in fields if any(entry.get(field.key) for entry in entries)]
    return {
        "title": _("Treatments given"),
        "lines": [] if entries else lines(sheet, "treated"),
        "labels": [field.name for field in used],
        "rows": [[cell(sheet, field, entry.get(field.key)) for field in used] for entry in entries],
    }
