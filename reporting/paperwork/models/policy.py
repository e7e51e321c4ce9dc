from django.db import models
from django.utils.translation import gettext_lazy as _

from accounts.models import Centre
from audit.history import Tracked

# Blood sugar is stored in g/L. By unit: what 1 g/L makes in it, and the decimals that are shown.
GLUCOSE_UNITS = {"g/L": (1.0, 2), "mg/dL": (100.0, 0), "mmol/L": (5.551, 1)}


class Policy(Tracked):
    """A centre's own letterhead, words and limits. Without one, fixtures/paperwork applies."""

    centre = models.OneToOneField(Centre, models.PROTECT, related_name="+")
    letterhead = models.TextField(
        _("letterhead"),
        max_length=400,
        blank=True,
        help_text=_("The lines printed under the centre’s name: its address and phone number."),
    )
    limits = models.TextField(_("clinical limits"), max_length=20_000)
    # The hash of a `Logo`.
    logo = models.CharField(max_length=64, blank=True, default="", db_default="")
    glucose_unit = models.CharField(
        _("unit of blood sugar"),
        max_length=10,
        blank=True,
        choices=[(unit, unit) for unit in GLUCOSE_UNITS],
        help_text=_("Leave it empty for the usual unit in the centre’s country."),
        default="",
        db_default="",
    )
    # By language, then by key: what replaces a shipped word or label.
    wording = models.JSONField(default=dict, db_default={}, blank=True)

    class Meta:
        verbose_name = verbose_name_plural = _("paperwork settings")

    def __str__(self) -> str:
        return str(self.centre)

    @property
    def audit_subject(self) -> str:
        return self.centre.audit_subject


class Logo(models.Model):
    """A centre's logo as a PNG. It is kept for good, since a paper names the one that it bears."""

    sha256 = models.CharField(max_length=64, primary_key=True)
    content = models.BinaryField()

    def __str__(self) -> str:
        return self.sha256
