"""Dealings with the medical service that regulates the centre's calls, such as a SAMU."""

from django.db import models
from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from accounts.models import User

from .cases import Case, PartOfCase


class Liaison(PartOfCase):
    """Something that the partner must be told. It is owed until someone records that it was."""

    class About(models.TextChoices):
        ALERT = "alert", _("Alert")
        REQUALIFICATION = "requalification", _("Requalification")
        OUTCOME = "outcome", _("Outcome")

    case = models.ForeignKey(Case, models.PROTECT, related_name="liaisons")
    about = models.CharField(max_length=20, choices=About.choices)
    owed_at = models.DateTimeField()
    told_at = models.DateTimeField(null=True)
    told_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    # Who was told, or by which link.
    contact = models.CharField(max_length=200, blank=True)

    class Meta:
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(
                fields=["case", "about"], condition=Q(told_at=None), name="one_liaison_owed"
            ),
            models.CheckConstraint(
                condition=Q(told_at=None, contact="") | Q(told_at__isnull=False) & ~Q(contact=""),
                name="told_to_someone",
            ),
        ]

    def __str__(self) -> str:
        return self.get_about_display()


class Consultation(PartOfCase):
    """A resource that waits on the partner's word: offered to it, or asked about by it."""

    class State(models.TextChoices):
        WAITING = "waiting", _("Awaiting an answer")
        CONFIRMED = "confirmed", _("Confirmed")
        DECLINED = "declined", _("Declined")
        LAPSED = "lapsed", _("No answer in time")
        WITHDRAWN = "withdrawn", _("No longer in question")

    case = models.ForeignKey(Case, models.PROTECT, related_name="consultations")
    resource = models.CharField(max_length=80)
    state = models.CharField(max_length=20, choices=State.choices, default=State.WAITING)
    opened_at = models.DateTimeField()
    # When an offer is engaged for want of an answer. A question about availability has none.
    lapses_at = models.DateTimeField(null=True)
    settled_at = models.DateTimeField(null=True)
    contact = models.CharField(max_length=200, blank=True)

    class Meta:
        ordering = ["id"]
        indexes = [
            models.Index(fields=["lapses_at"], condition=Q(state="waiting"), name="waiting_offers")
        ]
        constraints = [
            models.CheckConstraint(
                condition=Q(state="waiting", settled_at=None)
                | ~Q(state="waiting") & Q(settled_at__isnull=False),
                name="consultation_settled_at_a_time",
            )
        ]

    def __str__(self) -> str:
        return f"{self.case}: {self.resource}"
