"""The standard's vital signs and statuses. Statuses are in the order in which they follow."""

from django.utils.translation import gettext_lazy as _

# By the bilan's field.
VITALS = {
    "pulse": "FREQUENCE_CARDIAQUE",
    "systolic": "PRESSION_ARTERIELLE",
    "spo2": "SATURATION_OXYGENE",
    "breathing_rate": "FREQUENCE_RESPIRATOIRE",
    "temperature": "TEMPERATURE",
    "glucose": "HEMOGLOCOTEST",
    "gcs": "GLASGOW",
}

CASE_STATUSES = ("PROGRAM", "ACTIF", "ACHEVE", "VALIDE", "CLOTURE", "CLASSE", "ARCHIVE")
FINISHED = CASE_STATUSES[2:]

UNIT_STATUSES = {
    "DECISION": _("Requested"),
    "DECLENCHE": _("Engaged"),
    "DEPART": _("En route"),
    "ANNULE": _("Stood down"),
    "ARRIVEE": _("On scene"),
    "PEC": _("With the patient"),
    "BILAN": _("Bilan sent"),
    "ORIENTAT": _("Destination given"),
    "TRANSP": _("Transporting"),
    "ETAPE1": _("At a stop on the way"),
    "TRANSP2": _("Transporting"),
    "ETAPE2": _("At a stop on the way"),
    "TRANSP3": _("Transporting"),
    "DESTIN": _("At the destination"),
    "FINPEC": _("Patient handed over"),
    "RETOUR": _("Available"),
    "RET-BASE": _("Returning to base"),
    "REN-BASE": _("Back at base"),
}
# From the most urgent down.
CARE_LEVELS = {
    "R1": _("Life threat"),
    "R2": _("Emergency with no life threat"),
    "R3": _("Continuity of care"),
    "R4": _("Advice or prescription by phone"),
}
