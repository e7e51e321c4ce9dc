"""Where phones and units say that they are."""

from datetime import timedelta

from django.db import models
from django.utils import timezone

from accounts.models import Centre
from places.geometry import Position

from .cases import Case, PartOfCase
from .fleet import Unit

# A position that is not part of a case is deleted after this long.
KEPT = timedelta(minutes=30)


class Fix(models.Model):
    latitude = models.FloatField()
    longitude = models.FloatField()
    # In metres.
    radius = models.PositiveIntegerField(null=True)
    taken_at = models.DateTimeField()

    class Meta:
        abstract = True

    @property
    def position(self) -> Position:
        return self.latitude, self.longitude


class PhoneFix(Fix):
    # In international form.
    phone = models.CharField(max_length=20)
    # How the phone found it, such as `gps`, `wifi` or `cell`.
    method = models.CharField(max_length=20, blank=True)
    floor = models.CharField(max_length=20, blank=True)

    class Meta:
        abstract = True


class IncomingPosition(PhoneFix):
    """A position that a phone has sent, kept briefly in case its call is entered later."""

    centre = models.ForeignKey(Centre, models.PROTECT, related_name="+")
    received_at = models.DateTimeField()

    class Meta:
        indexes = [models.Index(fields=["phone"])]

    def __str__(self) -> str:
        return f"{self.received_at}"


class CallerPosition(PartOfCase, PhoneFix):
    """A position of a caller's phone that was shown on a case."""

    case = models.ForeignKey(Case, models.PROTECT, related_name="caller_positions")

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return f"{self.case}: {self.taken_at}"


class UnitPosition(Fix):
    """The last position of a unit. Each replaces the one before, so no track is kept."""

    FRESH = timedelta(minutes=3)

    unit = models.OneToOneField(
        Unit, models.CASCADE, primary_key=True, related_name="last_position"
    )
    from_tracker = models.BooleanField()

    def __str__(self) -> str:
        return str(self.unit)

    @property
    def is_fresh(self) -> bool:
        return timezone.now() - self.taken_at <= self.FRESH


class TrackerKey(models.Model):
    """The hash of the token with which a unit's tracker proves who it is."""

    unit = models.OneToOneField(Unit, models.CASCADE, primary_key=True, related_name="+")
    digest = models.CharField(max_length=64, unique=True)
    issued_at = models.DateTimeField()

    def __str__(self) -> str:
        return str(self.unit)
