from django.db import models
from django.utils.translation import gettext_lazy as _

from accounts.models import User
from dispatch.models import MAX_REASON, Case, Hospital, PartOfCase, Patient
from protocols.diagnoses import normal_code

MAX_DIAGNOSIS = 200


class Outcome(PartOfCase):
    """What one source says that a patient had, and needed. A correction is a new row."""

    class Source(models.TextChoices):
        HOSPITAL = "hospital", _("Hospital")
        SPREADSHEET = "spreadsheet", _("Hospital’s spreadsheet")
        CENTRE = "centre", _("Entered at the centre")
        API = "api", _("Sent through the API")
        DUTY_DOCTOR = "duty_doctor", _("Duty doctor")
        CREW = "crew", _("Crew")

    class Fate(models.TextChoices):
        HOME = "home", _("Home")
        ADMITTED = "admitted", _("Admitted to a ward")
        INTENSIVE_CARE = "intensive_care", _("Intensive care or emergency procedure")
        TRANSFERRED = "transferred", _("Sent on to a hospital")
        LEFT = "left", _("Left against advice")
        DIED = "died", _("Died")

    class Arrest(models.TextChoices):
        ON_SCENE = "found_on_scene", _("Already in arrest when help arrived")
        LATER = "later", _("Arrest after help had arrived")

    case = models.ForeignKey(Case, models.PROTECT, related_name="outcomes")
    patient = models.ForeignKey(Patient, models.PROTECT, related_name="outcomes")
    # A key of the levels of the case's own edition.
    needed_level = models.CharField(_("level needed"), max_length=80)
    # As it was given, and the ICD-10 code that it holds or names, with that code's label.
    diagnosis = models.CharField(_("diagnosis"), max_length=MAX_DIAGNOSIS, blank=True)
    code = models.CharField(max_length=10, blank=True)
    code_label = models.TextField(blank=True)
    fate = models.CharField(max_length=20, choices=Fate.choices, blank=True)
    arrest = models.CharField(max_length=20, choices=Arrest.choices, blank=True)
    source = models.CharField(max_length=20, choices=Source.choices)
    # The name of the hospital, the unit or the GP post.
    origin = models.CharField(max_length=100, blank=True)
    recorded_at = models.DateTimeField()
    recorded_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    # Why it no longer counts, as when it was recorded on the wrong patient.
    withdrawn_reason = models.CharField(max_length=MAX_REASON, blank=True)

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return f"{self.case}: {self.patient}"

    @property
    def diagnosis_name(self) -> str:
        """A bare code gets its label, and words get their code."""
        words = self.code_label if normal_code(self.diagnosis) else ""
        words = words or self.diagnosis
        return words if self.code in words else f"{words} ({self.code})"

    @property
    def source_name(self) -> str:
        return " · ".join(filter(None, (self.get_source_display(), self.origin)))


class Acknowledgement(PartOfCase):
    """A hospital's word that it has seen a pre-alert, at the level that it then showed."""

    case = models.ForeignKey(Case, models.PROTECT, related_name="acknowledgements")
    # None while the record does not say which of several patients is on board.
    patient = models.ForeignKey(Patient, models.PROTECT, null=True, related_name="+")
    hospital = models.ForeignKey(Hospital, models.PROTECT, related_name="+", db_index=False)
    level = models.CharField(max_length=80, blank=True)
    given_at = models.DateTimeField()
    given_by = models.ForeignKey(User, models.PROTECT, related_name="+")

    class Meta:
        ordering = ["id"]
        indexes = [models.Index(fields=["hospital", "given_at"])]

    def __str__(self) -> str:
        return f"{self.case}: {self.hospital}"
