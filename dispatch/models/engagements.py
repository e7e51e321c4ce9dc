from datetime import datetime

from django.db import models
from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from accounts.models import User

from .cases import MAX_REASON, Case, PartOfCase
from .fleet import Hospital, Unit


class Engagement(PartOfCase):
    """One unit's work on one case."""

    class Status(models.TextChoices):
        ENGAGED = "engaged", _("Engaged")
        EN_ROUTE = "en_route", _("En route")
        ON_SCENE = "on_scene", _("On scene")
        TRANSPORTING = "transporting", _("Transporting")
        AT_HOSPITAL = "at_hospital", _("At hospital")
        AVAILABLE = "available", _("Available")
        STOOD_DOWN = "stood_down", _("Stood down")
        DIVERTED = "diverted", _("Diverted")

    class Asker(models.TextChoices):
        ROOM = "room", _("The room")
        CREW = "crew", _("A crew")
        DOCTOR = "doctor", _("Regulating doctor")
        PARTNER = "partner", _("The partner service")

    # The statuses in their order, each with the column that times it.
    STEPS: dict[str, str] = {
        Status.ENGAGED: "engaged_at",
        Status.EN_ROUTE: "en_route_at",
        Status.ON_SCENE: "on_scene_at",
        Status.TRANSPORTING: "transporting_at",
        Status.AT_HOSPITAL: "at_hospital_at",
        Status.AVAILABLE: "ended_at",
    }

    case = models.ForeignKey(Case, models.PROTECT, related_name="engagements")
    unit = models.ForeignKey(Unit, models.PROTECT, related_name="engagements")
    # The unit's kind at the time, and the resource that it stands in for, if any.
    kind = models.CharField(max_length=80)
    instead_of = models.CharField(max_length=80, blank=True)
    status = models.CharField(max_length=20, choices=Status.choices, default=Status.ENGAGED)
    hospital = models.ForeignKey(Hospital, models.PROTECT, null=True, related_name="+")
    asked_by = models.CharField(max_length=20, choices=Asker.choices, default=Asker.ROOM)
    # The names of the person who asked for it, and of whoever agreed to its withdrawal.
    contact = models.CharField(max_length=200, blank=True)
    confirmed_by = models.CharField(max_length=200, blank=True)
    engaged_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    engaged_at = models.DateTimeField()
    en_route_at = models.DateTimeField(null=True)
    on_scene_at = models.DateTimeField(null=True)
    transporting_at = models.DateTimeField(null=True)
    at_hospital_at = models.DateTimeField(null=True)
    ended_at = models.DateTimeField(null=True)
    # Why it was stood down or diverted.
    reason = models.CharField(max_length=MAX_REASON, blank=True)
    # Its own journey to the case and those of the units offered beside it: `nearest.offered_with`.
    journeys = models.JSONField(default=list, db_default=[])

    class Meta:
        ordering = ["id"]
        # A crew's page asks for those of its unit that go on or have just ended.
        indexes = [models.Index(fields=["unit", "ended_at"], name="engagements_of_a_unit")]
        constraints = [
            models.UniqueConstraint(
                fields=["unit"], condition=Q(ended_at=None), name="one_engagement_a_unit"
            ),
            models.CheckConstraint(
                condition=Q(status="available", ended_at__isnull=False)
                | Q(status__in=["stood_down", "diverted"], ended_at__isnull=False) & ~Q(reason="")
                | ~Q(status__in=["available", "stood_down", "diverted"]) & Q(ended_at=None),
                name="ended_with_a_time",
            ),
        ]

    def __str__(self) -> str:
        return f"{self.case}: {self.unit}"

    @property
    def withdrawn(self) -> bool:
        return self.status not in self.STEPS

    @property
    def needs_confirmation(self) -> bool:
        """Whether only the partner's word can take the unit off its case."""
        by_doctor = self.asked_by == self.Asker.DOCTOR and bool(self.case.centre.partner)
        return by_doctor or self.asked_by == self.Asker.PARTNER

    @property
    def arrived(self) -> bool:
        return self.status in list(self.STEPS)[2:]

    @property
    def lacks_hospital(self) -> bool:
        has_left = self.status in (self.Status.TRANSPORTING, self.Status.AT_HOSPITAL)
        return has_left and not self.hospital_id

    @property
    def since(self) -> datetime:
        """When it took its present status."""
        moment: datetime = getattr(self, self.STEPS.get(self.status, "ended_at"))
        return moment

    @property
    def later_statuses(self) -> list["Engagement.Status"]:
        steps = list(map(self.Status, self.STEPS))
        return [] if self.ended_at else steps[steps.index(self.Status(self.status)) + 1 :]

    @property
    def next_statuses(self) -> list["Engagement.Status"]:
        """A step may be skipped, but a unit that never arrived is stood down, with a reason."""
        return self.later_statuses if self.arrived else self.later_statuses[:-1]


class Report(PartOfCase):
    """A crew's situation report. With a resource, it asks for that as a reinforcement."""

    case = models.ForeignKey(Case, models.PROTECT, related_name="reports")
    engagement = models.ForeignKey(Engagement, models.PROTECT, related_name="reports")
    text = models.CharField(max_length=5000, blank=True)
    resource = models.CharField(max_length=80, blank=True)
    sent_at = models.DateTimeField()
    sent_by = models.ForeignKey(User, models.PROTECT, related_name="+")

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return self.text


class Arrangement(PartOfCase):
    """How a case manages when a resource is far off or not to be had."""

    case = models.ForeignKey(Case, models.PROTECT, related_name="arrangements")
    resource = models.CharField(max_length=80)
    # One of the resource's `if_distant` choices, or blank for simply doing without.
    tactic = models.CharField(max_length=80, blank=True)
    does_without = models.BooleanField()
    reason = models.CharField(max_length=MAX_REASON, blank=True)
    made_at = models.DateTimeField()
    made_by = models.ForeignKey(User, models.PROTECT, related_name="+")

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return f"{self.case}: {self.resource}"
