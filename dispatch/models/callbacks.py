from django.db import models
from django.db.models import Q
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from accounts.models import User
from dispatch import phones

from .cases import MAX_REASON, Call, Case, PartOfCase
from .room import Assigned


class Callback(Assigned):
    """This row is the timer. A worker only records that it fell due, and escalates it."""

    class Origin(models.TextChoices):
        MANUAL = "manual", _("Planned by hand")
        PROTOCOL = "protocol", _("Asked for by the protocol")
        DROPPED = "dropped", _("Dropped call")
        FOLLOW_UP = "follow_up", _("Follow-up")

    class State(models.TextChoices):
        SCHEDULED = "scheduled", _("Scheduled")
        DUE = "due", _("Due")
        DONE = "done", _("Done")
        CANCELLED = "cancelled", _("Cancelled")

    case = models.ForeignKey(Case, models.PROTECT, related_name="callbacks")
    call = models.ForeignKey(Call, models.PROTECT, related_name="+")
    # Blank to ring the call's own number, even if that is corrected later.
    phone = models.CharField(max_length=100, blank=True)
    origin = models.CharField(max_length=20, choices=Origin.choices)
    reason = models.CharField(max_length=MAX_REASON, blank=True)
    due_at = models.DateTimeField()
    state = models.CharField(max_length=20, choices=State.choices, default=State.SCHEDULED)
    created_at = models.DateTimeField()
    created_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    escalated_at = models.DateTimeField(null=True)
    settled_at = models.DateTimeField(null=True)
    settled_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")

    class Meta(Assigned.Meta):
        indexes = [
            models.Index(fields=["due_at"], condition=Q(settled_at=None), name="pending_callbacks")
        ]
        constraints = [
            *Assigned.Meta.constraints,
            models.CheckConstraint(
                condition=Q(state__in=["scheduled", "due"], settled_at=None, settled_by=None)
                | Q(
                    state__in=["done", "cancelled"],
                    settled_at__isnull=False,
                    settled_by__isnull=False,
                ),
                name="settled_by_someone",
            ),
        ]

    def __str__(self) -> str:
        return self.reason or self.get_origin_display()

    @property
    def is_due(self) -> bool:
        return not self.settled_at and self.due_at <= timezone.now()

    @property
    def current_state(self) -> str:
        """Due by the clock, whether or not a worker has seen to it."""
        return self.State.DUE if self.is_due else self.state

    @property
    def number_to_ring(self) -> str:
        return self.phone or self.call.phone

    @property
    def phone_warning(self) -> str:
        return phones.warning(self.number_to_ring, self.case.centre.phone_region)


class Attempt(PartOfCase):
    class Outcome(models.TextChoices):
        REACHED = "reached", _("Reached")
        NO_ANSWER = "no_answer", _("No answer")
        BUSY = "busy", _("Line busy")
        WRONG_NUMBER = "wrong_number", _("Wrong number")

    case = models.ForeignKey(Case, models.PROTECT, related_name="+")
    callback = models.ForeignKey(Callback, models.PROTECT, related_name="attempts")
    outcome = models.CharField(max_length=20, choices=Outcome.choices)
    note = models.CharField(max_length=MAX_REASON, blank=True)
    made_at = models.DateTimeField()
    made_by = models.ForeignKey(User, models.PROTECT, related_name="+")

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return self.get_outcome_display()
