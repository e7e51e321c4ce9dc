from django.contrib.postgres.fields import ArrayField
from django.db import models
from django.utils.translation import gettext_lazy as _

from accounts.models import Centre, User
from audit.history import Tracked


class Protocol(Tracked):
    centre = models.ForeignKey(Centre, models.PROTECT, related_name="+")
    number = models.CharField(max_length=20)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["centre", "number"], name="one_protocol_a_number")
        ]

    def __str__(self) -> str:
        return self.number

    @property
    def audit_subject(self) -> str:
        return f"protocol:{self.centre.code}/{self.number}"


class ProtocolVersion(Tracked):
    """The text of a protocol, in the rulebook format. The database freezes it once published."""

    class State(models.TextChoices):
        PUBLISHED = "published", _("Published")
        RETIRED = "retired", _("Retired")

    protocol = models.ForeignKey(Protocol, models.PROTECT, related_name="versions")
    number = models.PositiveIntegerField()
    state = models.CharField(max_length=20, choices=State.choices)
    content = models.JSONField()
    published_at = models.DateTimeField(null=True)
    published_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["protocol", "number"], name="one_version_a_number"),
            models.UniqueConstraint(
                fields=["protocol"],
                condition=models.Q(state="published"),
                name="one_published_version",
            ),
            models.CheckConstraint(
                condition=models.Q(published_at__isnull=False)
                | ~models.Q(state__in=["published", "retired"]),
                name="published_at_a_known_time",
            ),
        ]

    def __str__(self) -> str:
        return f"{self.protocol} v{self.number}"

    @property
    def audit_subject(self) -> str:
        return self.protocol.audit_subject


class Edition(Tracked):
    """All that was in force at a centre from one publication to the next. It never changes.

    A case points to one edition, which fixes the version even of a protocol chosen later on.
    """

    centre = models.ForeignKey(Centre, models.PROTECT, related_name="+")
    number = models.PositiveIntegerField()
    frame = models.JSONField()
    version_ids = ArrayField(models.BigIntegerField())
    published_at = models.DateTimeField()

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["centre", "number"], name="one_edition_a_number")
        ]

    def __str__(self) -> str:
        return f"{self.centre.code} {self.number}"

    @property
    def audit_subject(self) -> str:
        return self.centre.audit_subject
