from django.db import models
from django.utils.translation import gettext_lazy as _

from accounts.models import Centre
from audit.history import Tracked


class Policy(Tracked):
    """A centre's letterhead and limits. Without one, fixtures/paperwork/limits.yaml applies."""

    centre = models.OneToOneField(Centre, models.PROTECT, related_name="+")
    letterhead = models.TextField(
        _("letterhead"),
        max_length=400,
        blank=True,
        help_text=_("The lines printed under the centre’s name: its address and phone number."),
    )
    limits = models.TextField(_("clinical limits"), max_length=20_000)

    class Meta:
        verbose_name = verbose_name_plural = _("paperwork settings")

    def __str__(self) -> str:
        return str(self.centre)

    @property
    def audit_subject(self) -> str:
        return self.centre.audit_subject
