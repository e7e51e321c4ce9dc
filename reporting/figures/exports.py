"""One row a case, for a spreadsheet."""

from collections.abc import Iterator
from itertools import islice
from typing import Any
from zoneinfo import ZoneInfo

from django.db.models import QuerySet
from django.utils import translation
from django.utils.translation import gettext as _

from dispatch.models import Case
from protocols import wording
from protocols.editions import rulebook_of
from reporting.reviews.models import Verdict

from .groups import GROUPS, TIMES
from .models import Adherence, CaseFigures, PatientFigures
from .spreadsheets import Cell

BATCH = 1000
# Programs may read the columns by their places, so later ones come last.
_FIRST_TIMES = [name for name in TIMES if name != "to_arrival"]
_COLUMNS = (
    *("case_id", "case__reference", "case__opened_at", "case__edition", "case__outcome"),
    *("level", "protocols", "adherence", "lowered_rows", "raised_rows", "verdict"),
    *("callbacks_on_time", "callbacks_late", "call_taker__full_name", *TIMES),
)


def header(identities: bool) -> list[str]:
    titles = [_("Reference"), _("Opened"), _("Hours from UTC"), _("Level"), _("Protocols")]
    titles += [_("Outcome"), *(f"{TIMES[name]} (s)" for name in _FIRST_TIMES)]
    titles += [_("Adherence to the protocol"), _("Rows overridden"), _("Found in review")]
    titles += [str(GROUPS[key].label) for key in ("on_time", "late")]
    if identities:
        titles += [_("Call-taker"), _("What is happening"), _("Address"), _("Municipality")]
        titles += [_("Patients"), _("Dates of birth"), _("Callers"), _("Phone numbers")]
    return [*titles, f"{TIMES['to_arrival']} (s)", _("Level needed"), _("Against the outcome")]


def rows(figures: QuerySet[CaseFigures], zone: ZoneInfo, identities: bool) -> Iterator[list[Cell]]:
    found = figures.values(*_COLUMNS).iterator(BATCH)
    choices = (*Case.Outcome.choices, *Adherence.choices, *Verdict.choices)
    labels = {key: str(label) for key, label in choices} | {"": ""}
    cases = Case.objects.prefetch_related("patients", "calls")
    while batch := list(islice(found, BATCH)):
        named = cases.in_bulk([row["case_id"] for row in batch]) if identities else {}
        judged = _judged([row["case_id"] for row in batch])
        for row in batch:
            cells = _figures(row, zone, labels)
            if case := named.get(row["case_id"]):
                cells += [row["call_taker__full_name"], *_identities(case)]
            patients = judged.get(row["case_id"], [])
            needed = " | ".join(level for level, _verdict in patients)
            verdicts = " | ".join(labels[verdict] for _level, verdict in patients)
            yield [*cells, _rounded(row["to_arrival"]), needed, verdicts]


def _judged(cases: list[int]) -> dict[int, list[tuple[str, str]]]:
    """By case, the level that each patient needed, and what that says of the decision."""
    known = PatientFigures.objects.filter(case__in=cases).exclude(needed_level="")
    found: dict[int, list[tuple[str, str]]] = {}
    columns = ("case", "case__edition", "needed_level", "verdict")
    for case, edition, level, verdict in known.order_by("number").values_list(*columns):
        found.setdefault(case, []).append((wording.level(rulebook_of(edition), level), verdict))
    return found


def _rounded(seconds: float | None) -> float | None:
    return None if seconds is None else round(seconds, 1)


def in_language(language: str | None, pieces: Iterator[bytes]) -> Iterator[bytes]:
    """A stream is read after its view has returned."""
    with translation.override(language):
        yield from pieces


def _figures(row: dict[str, Any], zone: ZoneInfo, labels: dict[str, str]) -> list[Cell]:
    book, opened = rulebook_of(row["case__edition"]), row["case__opened_at"].astimezone(zone)
    overridden = dict.fromkeys(row["lowered_rows"] + row["raised_rows"])
    return [
        row["case__reference"],
        opened.replace(tzinfo=None, microsecond=0),
        opened.utcoffset().total_seconds() / 3600,
        wording.level(book, row["level"]),
        " | ".join(wording.protocol(book, number) for number in row["protocols"]),
        labels[row["case__outcome"]],
        *(_rounded(row[name]) for name in _FIRST_TIMES),
        labels[row["adherence"]],
        " | ".join(wording.row(book, key) for key in overridden),
        labels[row["verdict"]],
        row["callbacks_on_time"],
        row["callbacks_late"],
    ]


def _identities(case: Case) -> list[Cell]:
    patients = [patient for patient in case.patients.all() if not patient.detached]
    calls = [call for call in case.calls.all() if not call.detached]
    return [
        case.complaint,
        case.address,
        case.municipality,
        _one_or_all([patient.name for patient in patients]),
        _one_or_all([patient.birth_date for patient in patients]),
        _one_or_all([call.caller_name for call in calls]),
        _one_or_all([call.phone for call in calls]),
    ]


def _one_or_all(values: list[Cell]) -> Cell:
    return values[0] if len(values) == 1 else " | ".join(str(value or "—") for value in values)
