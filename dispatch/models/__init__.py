from .callbacks import Attempt, Callback
from .cases import (
    MAX_REASON,
    Call,
    CardStart,
    Case,
    Decision,
    Merge,
    Note,
    PartOfCase,
    Patient,
    SearchEntry,
)
from .engagements import Arrangement, Engagement, Report
from .fleet import Hospital, PartOfCentre, Station, Unit
from .room import Alert, Handover, Queue

__all__ = [
    "MAX_REASON",
    "Alert",
    "Arrangement",
    "Attempt",
    "Call",
    "Callback",
    "CardStart",
    "Case",
    "Decision",
    "Engagement",
    "Handover",
    "Hospital",
    "Merge",
    "Note",
    "PartOfCase",
    "PartOfCentre",
    "Patient",
    "Queue",
    "Report",
    "SearchEntry",
    "Station",
    "Unit",
]
