from django.contrib.postgres.fields import ArrayField
from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from accounts.models import User
from dispatch.models import MAX_REASON, Callback, Case, Patient
from dispatch.models.cases import PartOfCase


class Form(PartOfCase):
    """One version of one of a patient's forms. Once signed it never changes."""

    class Kind(models.TextChoices):
        BILAN = "bilan", _("Rescuer’s bilan")
        MEDICAL = "bilan_medical", _("Nurse’s or doctor’s bilan")
        REFUSAL = "refusal", _("Refusal of transport")
        ADMISSION = "admission", _("Psychiatric admission")
        WITHOUT_CONSENT = "without_consent", _("Transport without consent")

    BILANS = (Kind.BILAN, Kind.MEDICAL)
    RESTRICTED = (Kind.ADMISSION, Kind.WITHOUT_CONSENT)

    case = models.ForeignKey(Case, models.PROTECT, related_name="forms")
    patient = models.ForeignKey(Patient, models.PROTECT, related_name="forms", db_index=False)
    kind = models.CharField(max_length=20, choices=Kind.choices)
    version = models.PositiveSmallIntegerField(default=1)
    # Why the version before it was not the last.
    reason = models.CharField(max_length=MAX_REASON, blank=True)
    # The id of the form on an attached case from which this one was started.
    continues = models.BigIntegerField(null=True)
    # Typed values, by the keys of fixtures/paperwork/<kind>.yaml. `Layout.read` nests them.
    values = models.JSONField(default=dict)
    # By signer, strokes of [x, y] points.
    signatures = models.JSONField(default=dict)
    started_at = models.DateTimeField(db_index=True)
    signed_at = models.DateTimeField(null=True)
    signed_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    # When the signature reached the server, if it had to wait for the network.
    received_at = models.DateTimeField(null=True)
    # What others had entered by then, where the signer had read something else.
    overruled = models.JSONField(default=dict, db_default={})
    # The ids of the documents that belong to a procedure which no longer applies.
    withdrawn = ArrayField(models.BigIntegerField(), default=list, db_default=[])

    class Meta:
        ordering = ["id"]
        indexes = [
            models.Index(
                fields=["continues"], condition=~Q(continues=None), name="forms_continued"
            ),
            models.Index(fields=["started_at"], condition=Q(kind="admission"), name="admissions"),
        ]
        constraints = [
            models.UniqueConstraint(
                fields=["patient", "kind", "version"], name="one_form_a_version"
            ),
            models.CheckConstraint(
                condition=Q(signed_at=None, signed_by=None)
                | Q(signed_at__isnull=False, signed_by__isnull=False),
                name="form_signed_by_someone",
            ),
        ]

    def __str__(self) -> str:
        return self.get_kind_display()

    def get_absolute_url(self) -> str:
        return reverse("paperwork-form", args=self.address)

    @property
    def address(self) -> tuple[str, int, str]:
        """What names it in a URL."""
        return self.case.reference, self.patient.number, self.kind

    @property
    def restricted(self) -> bool:
        return self.kind in self.RESTRICTED

    @property
    def stays_open(self) -> bool:
        """An admission's file goes on changing for days, so it is issued and never signed."""
        return self.kind == self.Kind.ADMISSION


class Refusal(PartOfCase):
    """A refusal of transport that was accepted, or an attempt at one that could not be."""

    case = models.ForeignKey(Case, models.PROTECT, related_name="refusals")
    patient = models.ForeignKey(Patient, models.PROTECT, related_name="refusals")
    form = models.OneToOneField(Form, models.PROTECT, related_name="refusal")
    accepted = models.BooleanField()
    # Keys of `rules.refusal.OBSTACLES`.
    obstacles = ArrayField(models.CharField(max_length=30))
    recorded_at = models.DateTimeField()
    recorded_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    doctor_told_at = models.DateTimeField(null=True)
    callback = models.ForeignKey(Callback, models.PROTECT, null=True, related_name="+")

    class Meta:
        ordering = ["id"]
        indexes = [
            models.Index(fields=["id"], condition=Q(doctor_told_at=None), name="refusals_to_tell")
        ]

    def __str__(self) -> str:
        return f"{self.case}: {self.patient}"


class Restraint(PartOfCase):
    """An entry of a form's `restraints`, kept in step with it so that it can be queried."""

    case = models.ForeignKey(Case, models.PROTECT, related_name="restraints")
    form = models.ForeignKey(Form, models.PROTECT, related_name="restraints", db_index=False)
    entry = models.CharField(max_length=20)
    ordered_by = models.CharField(max_length=30, blank=True)
    name = models.TextField(blank=True)
    reason = models.TextField(blank=True)
    started_at = models.DateTimeField(null=True)
    ended_at = models.DateTimeField(null=True)
    # The entry was removed from the form.
    struck_out = models.BooleanField(default=False)

    class Meta:
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(fields=["form", "entry"], name="one_restraint_an_entry")
        ]

    def __str__(self) -> str:
        return f"{self.case}: {self.entry}"


class LateEntry(PartOfCase):
    """Marks a case that was taken on paper. The case holds the real times."""

    case = models.OneToOneField(Case, models.PROTECT, related_name="late_entry")
    # Given to the page that it was typed on, so that sending that page twice makes one case.
    key = models.CharField(max_length=32, unique=True)
    taken_by = models.CharField(max_length=200)
    entered_at = models.DateTimeField()
    entered_by = models.ForeignKey(User, models.PROTECT, related_name="+")

    def __str__(self) -> str:
        return str(self.case)
