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
from .fleet import Commune, Hospital, PartOfCentre, Station, Unit
from .partner import Consultation, Liaison
from .positions import CallerPosition, IncomingPosition, TrackerKey, UnitPosition
from .regulations import Regulation
from .room import Alert, Handover, Queue

__all__ = [
    "MAX_REASON",
    "Alert",
    "Arrangement",
    "Attempt",
    "Call",
    "Callback",
    "CallerPosition",
    "CardStart",
    "Case",
    "Commune",
    "Consultation",
    "Decision",
    "Engagement",
    "Handover",
    "Hospital",
    "IncomingPosition",
    "Liaison",
    "Merge",
    "Note",
    "PartOfCase",
    "PartOfCentre",
    "Patient",
    "Queue",
    "Regulation",
    "Report",
    "SearchEntry",
    "Station",
    "TrackerKey",
    "Unit",
    "UnitPosition",
]
