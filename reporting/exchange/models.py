from typing import Any

from django.core.validators import RegexValidator
from django.db import models
from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from accounts.models import Centre, User
from dispatch.models import Case, PartOfCentre
from dispatch.models.cases import PartOfCase

from .transport import check_endpoint

MAX_ID = 200
_ORGANISATION = RegexValidator(
    r"\A[A-Za-z0-9_-]+(\.[A-Za-z0-9_-]+){2,7}\Z",
    _("Enter an identifier such as fr.health.samu010."),
)


class Partner(PartOfCentre):
    """Another service, with which messages are exchanged."""

    hub_id = models.CharField(_("its identifier"), max_length=100, validators=[_ORGANISATION])
    own_id = models.CharField(
        _("this centre’s identifier"), max_length=100, validators=[_ORGANISATION]
    )
    endpoint = models.CharField(
        _("address of its endpoint"),
        max_length=500,
        blank=True,
        validators=[check_endpoint],
        help_text=_("Leave it empty for a service that only sends."),
    )
    # The token that it gave us. History leaves out a field of this name.
    password = models.CharField(max_length=500, blank=True)
    kept_informed = models.BooleanField(
        _("it is the service to keep informed"),
        default=False,
        help_text=_("What it acknowledges then no longer has to be told by phone."),
    )
    account = models.OneToOneField(User, models.PROTECT, related_name="+")

    class Meta(PartOfCentre.Meta):
        verbose_name = _("partner service")
        verbose_name_plural = _("partner services")
        constraints = [
            *PartOfCentre.Meta.constraints,
            models.UniqueConstraint(fields=["centre", "hub_id"], name="one_partner_an_id"),
        ]


class SharedCase(PartOfCase):
    """A case as other services know it, and what they have said about it."""

    case = models.OneToOneField(Case, models.PROTECT, related_name="shared")
    centre = models.ForeignKey(Centre, models.PROTECT, related_name="+", db_index=False)
    hub_id = models.CharField(max_length=MAX_ID)
    # The identifier of the service that opened it. Blank if it was opened here.
    origin = models.CharField(max_length=MAX_ID, blank=True)
    # The name of the last service that changed it.
    sender = models.CharField(max_length=MAX_ID, blank=True)
    # By subject and field, the newest claim: see claims.py.
    told = models.JSONField(default=dict)
    # By subject, the number here of the sender's patients and calls.
    numbers = models.JSONField(default=dict)
    # The last message that brought news which nobody in the room has seen.
    unseen = models.ForeignKey("Message", models.PROTECT, null=True, related_name="+")
    # A priority below the level here, until a person accepts or declines it.
    lower_level = models.CharField(max_length=80, blank=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["centre", "hub_id"], name="one_case_a_hub_id")
        ]

    def __str__(self) -> str:
        return self.hub_id

    def said(self, subject: str) -> dict[str, Any]:
        return {field: value for field, (_stamp, value) in self.told.get(subject, {}).items()}


class Share(PartOfCase):
    """A partner is sent this case and, until the sharing is stopped, what becomes of it."""

    case = models.ForeignKey(Case, models.PROTECT, related_name="shares", db_index=False)
    partner = models.ForeignKey(Partner, models.PROTECT, related_name="+")
    stopped = models.BooleanField(default=False)

    class Meta:
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(fields=["case", "partner"], name="one_share_a_partner")
        ]

    def __str__(self) -> str:
        return f"{self.case} → {self.partner}"


class Enveloped(models.Model):
    """A message, exactly as it came or went."""

    centre = models.ForeignKey(Centre, models.PROTECT, related_name="+")
    # None for one that was imported by hand.
    partner = models.ForeignKey(Partner, models.PROTECT, null=True, related_name="+")
    sender = models.CharField(max_length=MAX_ID, blank=True)
    distribution_id = models.CharField(max_length=MAX_ID, blank=True, db_index=True)
    kind = models.CharField(max_length=20, blank=True)
    text = models.TextField()
    at = models.DateTimeField()
    # Why it was refused.
    cause = models.CharField(max_length=1000, blank=True)

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return self.distribution_id


class Message(PartOfCase, Enveloped):
    class State(models.TextChoices):
        RECEIVED = "received", _("Received")
        UNDELIVERED = "undelivered", _("Undelivered")
        ACKNOWLEDGED = "acknowledged", _("Acknowledged")
        FAILED = "failed", _("Refused or expired")
        WITHDRAWN = "withdrawn", _("Withdrawn")

    OUTSTANDING = (State.UNDELIVERED, State.FAILED)

    case = models.ForeignKey(Case, models.PROTECT, related_name="hub_messages")
    state = models.CharField(max_length=20, choices=State.choices)
    # The last of the things owed to the partner that this one tells it.
    tells_up_to = models.BigIntegerField(null=True)
    # The RC-REF or RS-ERROR that it got.
    answer = models.TextField(blank=True)

    class Meta:
        ordering = ["id"]
        indexes = [
            models.Index(
                fields=["centre"],
                condition=Q(state__in=["undelivered", "failed"]),
                name="outstanding_messages",
            )
        ]
        constraints = [
            models.UniqueConstraint(
                fields=["centre", "sender", "distribution_id"],
                condition=Q(state="received"),
                name="received_once",
            )
        ]


class HeldMessage(Enveloped):
    """One that belongs to no case. It is no part of the record, and is deleted after a week."""

    class State(models.TextChoices):
        WAITING = "waiting", _("Waiting for its case")
        EXERCISE = "exercise", _("Exercise")
        REFUSED = "refused", _("Refused")

    state = models.CharField(max_length=20, choices=State.choices)
    hub_id = models.CharField(max_length=MAX_ID, blank=True, db_index=True)
    received_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    seen = models.BooleanField(default=False)

    class Meta:
        ordering = ["id"]


class Cursor(models.Model):
    """How far a share has got. It is no part of the record: without it, all is sent again."""

    share = models.OneToOneField(Share, models.CASCADE, primary_key=True)
    revision = models.PositiveIntegerField(default=0)
    sent_at = models.DateTimeField(null=True)
    # By topic, a digest of what was last sent.
    digests = models.JSONField(default=dict)

    def __str__(self) -> str:
        return str(self.share)


class Retry(models.Model):
    """When an undelivered message is next posted. It is no part of the record."""

    message = models.OneToOneField(Message, models.CASCADE, primary_key=True)
    attempts = models.PositiveIntegerField(default=0)
    due_at = models.DateTimeField()
    problem = models.CharField(max_length=300)

    def __str__(self) -> str:
        return self.problem
