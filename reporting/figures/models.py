"""These rows are derived from the record and are no part of it. See docs/dashboard.md."""

from django.contrib.postgres.fields import ArrayField
from django.db import models
from django.db.models.functions import Now
from django.utils.translation import gettext_lazy as _

from accounts.models import Centre, User
from dispatch.models import Case
from reporting.reviews.models import Verdict


class Adherence(models.TextChoices):
    LOWERED = "lowered", _("Lowered below the proposal")
    FOLLOWED = "followed", _("As proposed")
    RAISED = "raised", _("Raised above the proposal")


class CaseFigures(models.Model):
    """All that the dashboard needs of one case. Times are in seconds."""

    case = models.OneToOneField(Case, models.CASCADE, primary_key=True, related_name="+")
    centre = models.ForeignKey(Centre, models.CASCADE, related_name="+", db_index=False)
    call_taker = models.ForeignKey(
        User, models.CASCADE, null=True, related_name="+", db_index=False
    )
    # On the centre's clocks.
    day = models.DateField()
    hour = models.PositiveSmallIntegerField()
    callbacks_on_time = models.PositiveIntegerField()
    callbacks_late = models.PositiveIntegerField()
    cpr_asked = models.BooleanField()
    to_decision = models.FloatField(null=True)
    to_cpr = models.FloatField(null=True)
    turnout = models.FloatField(null=True)
    travel = models.FloatField(null=True)
    on_scene = models.FloatField(null=True)
    to_arrival = models.FloatField(null=True)
    has_outcome = models.BooleanField(db_default=False)
    level = models.CharField(max_length=80, blank=True)
    adherence = models.CharField(max_length=10, choices=Adherence.choices, blank=True)
    verdict = models.CharField(max_length=10, choices=Verdict.choices, blank=True)
    protocols = ArrayField(models.TextField())
    # The rows that set a proposal, and those of them that a decision went below or above.
    proposing_rows = ArrayField(models.TextField())
    lowered_rows = ArrayField(models.TextField())
    raised_rows = ArrayField(models.TextField())

    class Meta:
        indexes = [models.Index(fields=["centre", "day"])]

    def __str__(self) -> str:
        return str(self.case)


class PatientFigures(models.Model):
    """One patient who has an outcome, or who was found in arrest. Times are in seconds."""

    case = models.ForeignKey(Case, models.CASCADE, related_name="+")
    centre = models.ForeignKey(Centre, models.CASCADE, related_name="+", db_index=False)
    day = models.DateField()
    number = models.PositiveSmallIntegerField()
    # Who made the decision that the outcome judges, and what it rested on.
    call_taker = models.ForeignKey(
        User, models.CASCADE, null=True, related_name="+", db_index=False
    )
    level = models.CharField(max_length=80, blank=True)
    protocols = ArrayField(models.TextField(), default=list)
    rows = ArrayField(models.TextField(), default=list)
    flags = ArrayField(models.TextField(), default=list)
    needed_level = models.CharField(max_length=80, blank=True)
    # Blank without both an outcome and a decision.
    verdict = models.CharField(max_length=10, choices=Verdict.choices, blank=True)
    # An under-triage for which the protocol had proposed enough.
    below_proposal = models.BooleanField(default=False)

    found_in_arrest = models.BooleanField(default=False)
    to_recognition = models.FloatField(null=True)
    to_cpr = models.FloatField(null=True)
    to_arrival = models.FloatField(null=True)

    class Meta:
        indexes = [models.Index(fields=["centre", "day"])]

    def __str__(self) -> str:
        return f"{self.case}: {self.number}"


class Change(models.Model):
    """Says that what is derived from a case is out of date.

    A trigger adds one with each event: ids commit out of order, so no sweep could follow them.
    """

    subject = models.CharField(max_length=200)
    at = models.DateTimeField(db_default=Now())
    retry_at = models.DateTimeField(null=True)

    def __str__(self) -> str:
        return self.subject
