import re

from django.contrib.postgres.fields import ArrayField
from django.db import models
from django.utils.translation import gettext_lazy as _

from accounts.models import User
from protocols.engine.search import words

from .cases import Case, PartOfCase, Patient
from .fleet import Hospital

# As long as a field of the bilan, into which these are carried.
MAX_FIELD = 4000
NONE_PATTERN = (
    "(neant|aucune?|ras|r a s|non|rien|0|geen|nee|none|no|nil|nka|nkda|pas d?e?)"
    "( (known )?(allergi\\w*|antecedents?|atcd|traitements?|ttt))?( (connue?s?|[bg]ekende?|known))?"
)


def says_none(text: str) -> bool:
    """Whether a doctor wrote only that there is nothing, as in `pas d'allergie connue`."""
    return "?" not in text and bool(re.fullmatch(NONE_PATTERN, " ".join(words(text))))


class Regulation(PartOfCase):
    """What a regulating doctor concluded for one patient."""

    class Kind(models.TextChoices):
        ADVICE = "advice", _("Advice")
        DISPATCH = "dispatch", _("Send a resource")
        DESTINATION = "destination", _("Destination")
        REFERRAL = "referral", _("Duty GP")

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


class MedicalRecord(PartOfCase):
    """What the regulating doctors know of one patient. It is saved as it is typed."""

    TEXTS = ("illnesses", "treatments", "allergies", "findings", "advice")

    case = models.ForeignKey(Case, models.PROTECT, related_name="medical_records")
    patient = models.OneToOneField(Patient, models.PROTECT, related_name="+")
    illnesses = models.CharField(_("medical history"), max_length=MAX_FIELD, blank=True)
    treatments = models.CharField(_("usual treatments"), max_length=MAX_FIELD, blank=True)
    allergies = models.CharField(_("allergies"), max_length=MAX_FIELD, blank=True)
    findings = models.CharField(_("findings"), max_length=MAX_FIELD, blank=True)
    advice = models.CharField(_("advice or prescription"), max_length=MAX_FIELD, blank=True)
    # Each has an ICD-10 `code`, and the `label` that it had then: blank if it was in no list.
    diagnoses = models.JSONField(_("diagnoses"), default=list, blank=True)
    updated_at = models.DateTimeField()
    updated_by = models.ForeignKey(User, models.PROTECT, related_name="+")

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return f"{self.case}: {self.patient}"

    @property
    def has_allergies(self) -> bool:
        return bool(self.allergies) and not says_none(self.allergies)

    @property
    def codes(self) -> list[str]:
        return [diagnosis["code"] for diagnosis in self.diagnoses]

    @property
    def diagnosis_names(self) -> list[str]:
        return [f"{each['label']} ({each['code']})".strip() for each in self.diagnoses]
