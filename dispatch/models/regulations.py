from django.contrib.postgres.fields import ArrayField
from django.db import models
from django.utils.translation import gettext_lazy as _

from accounts.models import User

from .cases import Case, PartOfCase, Patient
from .fleet import Hospital


class Regulation(PartOfCase):
    """What a regulating doctor concluded for one patient."""

    class Kind(models.TextChoices):
        ADVICE = "advice", _("Advice")
        DISPATCH = "dispatch", _("Send a resource")
        DESTINATION = "destination", _("Destination")

    case = models.ForeignKey(Case, models.PROTECT, related_name="regulations")
    patient = models.ForeignKey(Patient, models.PROTECT, related_name="regulations")
    kind = models.CharField(max_length=20, choices=Kind.choices)
    text = models.CharField(max_length=5000, blank=True)
    resource = models.CharField(max_length=80, blank=True)
    hospital = models.ForeignKey(Hospital, models.PROTECT, null=True, related_name="+")
    # ICD-10.
    diagnoses = ArrayField(models.CharField(max_length=10))
    made_at = models.DateTimeField()
    made_by = models.ForeignKey(User, models.PROTECT, related_name="+")

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return self.get_kind_display()
