from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from accounts.models import Centre, User
from dispatch.models import Case
from dispatch.models.cases import PartOfCase

from .forms import Form


class Document(PartOfCase):
    """One copy of a PDF, or a scan. The row is the worker's order; once ready it never changes."""

    class Kind(models.TextChoices):
        BILAN = "bilan", _("Rescuer’s bilan")
        BILAN_MEDICAL = "bilan_medical", _("Nurse’s or doctor’s bilan")
        REFUSAL = "refusal", _("Refusal of transport")
        REFUSAL_ATTEMPT = "refusal_attempt", _("Refusal not accepted")
        COVER = "admission_cover", _("Cover sheet")
        CERTIFICATE = "admission_certificate", _("Certificate forms")
        REQUEST = "admission_request", _("Model of the third party’s request")
        ORDER = "admission_order", _("Mayor’s order")
        REQUISITION = "admission_requisition", _("Requisition")
        WITHOUT_CONSENT = "without_consent", _("Transport without consent")
        BILAN_SCAN = "bilan_scan", _("Scan")
        BILAN_MEDICAL_SCAN = "bilan_medical_scan", _("Scan")
        REFUSAL_SCAN = "refusal_scan", _("Scan")
        ADMISSION_SCAN = "admission_scan", _("Scan")
        WITHOUT_CONSENT_SCAN = "without_consent_scan", _("Scan")

    class Copy(models.TextChoices):
        ARCHIVE = "archive", _("Archive copy")
        HOSPITAL = "hospital", _("Hospital’s copy")
        PATIENT = "patient", _("Patient’s copy")

    class State(models.TextChoices):
        PENDING = "pending", _("Being prepared")
        FAILED = "failed", _("Failed; it will be tried again")
        READY = "ready", _("Ready")

    case = models.ForeignKey(Case, models.PROTECT, related_name="documents")
    form = models.ForeignKey(Form, models.PROTECT, related_name="documents")
    kind = models.CharField(max_length=30, choices=Kind.choices)
    copy = models.CharField(max_length=10, choices=Copy.choices)
    version = models.PositiveSmallIntegerField(default=1)
    replaces = models.ForeignKey("self", models.PROTECT, null=True, related_name="replaced_by")
    # Blank for a scan, and for a paper from before there was a choice: those are in French.
    language = models.CharField(max_length=2, blank=True, default="", db_default="")
    # What a scan shows.
    label = models.CharField(max_length=100, blank=True)
    # The `heading` and the `data` of its template, as they stood when it was ordered.
    source = models.JSONField(default=dict)
    state = models.CharField(max_length=10, choices=State.choices, default=State.PENDING)
    failures = models.PositiveIntegerField(default=0)
    due_at = models.DateTimeField(null=True)
    media_type = models.CharField(max_length=40, default="application/pdf")
    sha256 = models.CharField(max_length=64, blank=True)
    created_at = models.DateTimeField()
    created_by = models.ForeignKey(User, models.PROTECT, related_name="+")

    class Meta:
        ordering = ["id"]
        indexes = [
            models.Index(fields=["due_at"], condition=~Q(due_at=None), name="documents_to_render")
        ]
        constraints = [
            models.CheckConstraint(
                condition=Q(state="ready", due_at=None) & ~Q(sha256="")
                | Q(state__in=["pending", "failed"], due_at__isnull=False, sha256=""),
                name="document_ready_or_due",
            )
        ]

    def __str__(self) -> str:
        return self.label or f"{self.get_kind_display()} · {self.get_copy_display()}"

    def get_absolute_url(self) -> str:
        return reverse("api:document-file", args=[self.pk])


class DocumentFile(models.Model):
    """A document's bytes, kept out of history. The trail holds their hash."""

    document = models.OneToOneField(Document, models.PROTECT, primary_key=True, related_name="file")
    content = models.BinaryField()

    def __str__(self) -> str:
        return str(self.document)


class Printout(models.Model):
    """A paper for outages. It is derived from the rulebook and is no part of the record."""

    class Kind(models.TextChoices):
        RULEBOOK = "rulebook", _("Rulebook in force")
        CALL_SHEET = "call_sheet", _("Call sheet")

    centre = models.ForeignKey(Centre, models.PROTECT, related_name="+", db_index=False)
    kind = models.CharField(max_length=20, choices=Kind.choices)
    # Names the edition and the letterhead that it was made from.
    made_from = models.CharField(max_length=64)
    made_at = models.DateTimeField()
    # None where the render failed.
    content = models.BinaryField(null=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["centre", "kind"], name="one_printout_a_kind")
        ]

    def __str__(self) -> str:
        return self.get_kind_display()
