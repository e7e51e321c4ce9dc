"""Who in the room has to act: queues, handovers and the supervisor's alerts."""

from django.db import models
from django.db.models import Q
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from accounts.models import User
from accounts.roles import ROOM_ROLES

from .cases import MAX_REASON, Case, PartOfCase
from .fleet import PartOfCentre


class Queue(PartOfCentre):
    key = models.SlugField(
        _("key"), db_index=False, help_text=_("Its name in the API and in the rulebook.")
    )
    role = models.CharField(
        _("worked by"), max_length=30, choices=[(role.value, role.label) for role in ROOM_ROLES]
    )
    menu_key = models.CharField(
        _("voice-menu key"),
        max_length=10,
        blank=True,
        help_text=_("Calls that the telephone system announces with this key ring here."),
    )

    class Meta(PartOfCentre.Meta):
        verbose_name = _("queue")
        verbose_name_plural = _("queues")
        constraints = [
            *PartOfCentre.Meta.constraints,
            models.UniqueConstraint(fields=["centre", "key"], name="one_queue_a_key"),
        ]


class Assigned(PartOfCase):
    """Work for a person or for a queue. With neither, it is for anyone in the room."""

    owner = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    queue = models.ForeignKey(Queue, models.PROTECT, null=True, related_name="+")

    class Meta:
        abstract = True
        ordering = ["id"]
        constraints = [
            models.CheckConstraint(
                condition=Q(owner=None) | Q(queue=None), name="%(class)s_for_owner_or_queue"
            )
        ]

    @property
    def assignee_name(self) -> str:
        """Blank for the whole room."""
        return self.owner.full_name if self.owner else self.queue.name if self.queue else ""

    @property
    def assignee(self) -> str:
        return self.assignee_name or gettext("Anyone in the room")

    def is_for(self, user: User) -> bool:
        return self.queue.role in user.roles if self.queue else self.owner_id in (None, user.pk)


class Handover(Assigned):
    """A case on its way to someone. Until they acknowledge it, it stays with whoever had it."""

    class State(models.TextChoices):
        WAITING = "waiting"
        ACKNOWLEDGED = "acknowledged"
        WITHDRAWN = "withdrawn"

    case = models.ForeignKey(Case, models.PROTECT, related_name="handovers")
    # It comes from the telephone system, and nobody has answered yet.
    ringing = models.BooleanField(default=False)
    # It came with all the work of someone who was leaving, and may be taken along with the rest.
    end_of_shift = models.BooleanField(default=False, db_default=False)
    note = models.CharField(max_length=MAX_REASON, blank=True)
    state = models.CharField(max_length=20, choices=State.choices, default=State.WAITING)
    handed_at = models.DateTimeField()
    handed_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    acknowledged_at = models.DateTimeField(null=True)
    acknowledged_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")

    class Meta(Assigned.Meta):
        indexes = [models.Index(fields=["acknowledged_at"], name="handovers_lately_taken")]
        constraints = [
            *Assigned.Meta.constraints,
            models.UniqueConstraint(
                fields=["case"], condition=Q(state="waiting"), name="one_handover_waiting"
            ),
            models.CheckConstraint(
                condition=Q(
                    state="acknowledged",
                    acknowledged_at__isnull=False,
                    acknowledged_by__isnull=False,
                )
                | ~Q(state="acknowledged") & Q(acknowledged_at=None, acknowledged_by=None),
                name="handover_acknowledged_by_someone",
            ),
        ]

    def __str__(self) -> str:
        return f"{self.case}: {self.assignee}"


class Alert(PartOfCase):
    """Something that a supervisor, or the whole room, must know of. Each cause raises one."""

    class Kind(models.TextChoices):
        NOT_SENT = "not_sent", _("Help was not sent in time")
        NOT_ARRIVED = "not_arrived", _("Help did not arrive in time")
        NOT_DECIDED = "not_decided", _("The answers call for more than was decided")
        NOT_ANSWERED = "not_answered", _("A ringing call is not answered")
        NOT_TAKEN = "not_taken", _("A call has waited too long in its queue")
        CALLBACK_LATE = "callback_late", _("A callback is long overdue")
        CALLBACK_FAILED = "callback_failed", _("A caller cannot be reached")
        HANDED_TO_US = "handed_to_us", _("A partner has handed this case to us")
        CARE_LEVEL = "care_level", _("A partner has raised the care level")
        MANY_VICTIMS = "many_victims", _("Many victims")
        NOT_ACCEPTED = "not_accepted", _("The GP post has not accepted a patient")
        NOT_SEEN = "not_seen", _("The GP has not seen a patient in time")
        SENT_BACK = "sent_back", _("The GP finds it more urgent")
        DECLINED = "declined", _("The GP post cannot take a patient")

    # These show to everyone in the room, and anyone there takes them.
    FOR_THE_ROOM = (Kind.HANDED_TO_US, Kind.CARE_LEVEL, Kind.SENT_BACK, Kind.DECLINED)
    # These call for a new decision.
    RISES = (Kind.CARE_LEVEL, Kind.SENT_BACK)

    case = models.ForeignKey(Case, models.PROTECT, related_name="alerts", db_index=False)
    kind = models.CharField(max_length=30, choices=Kind.choices)
    cause = models.CharField(max_length=80)
    detail = models.CharField(max_length=300, blank=True, default="", db_default="")
    raised_at = models.DateTimeField()
    acknowledged_at = models.DateTimeField(null=True)
    acknowledged_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")

    class Meta:
        ordering = ["id"]
        indexes = [
            models.Index(fields=["id"], condition=Q(acknowledged_at=None), name="unseen_alerts")
        ]
        constraints = [
            models.UniqueConstraint(fields=["case", "kind", "cause"], name="one_alert_a_cause"),
            models.CheckConstraint(
                condition=Q(acknowledged_at=None, acknowledged_by=None)
                | Q(acknowledged_at__isnull=False, acknowledged_by__isnull=False),
                name="alert_acknowledged_by_someone",
            ),
        ]

    def __str__(self) -> str:
        return " · ".join(filter(None, (self.get_kind_display(), self.detail)))

    @property
    def is_for_the_room(self) -> bool:
        return self.kind in self.FOR_THE_ROOM
