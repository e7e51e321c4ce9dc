from datetime import datetime, timedelta

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.db.models import Q

from accounts.models import Centre, User
from audit.history import Tracked
from dispatch.models import MAX_REASON, Case, PartOfCase, Patient

# A purge cannot be undone, so it waits this long after any change that leads to it.
NOTICE = timedelta(days=7)


class Retention(Tracked):
    """How long a centre keeps a closed case. With no row or no years, it is for ever."""

    centre = models.OneToOneField(Centre, models.PROTECT, related_name="+")
    years = models.PositiveSmallIntegerField(
        null=True,
        blank=True,
        validators=[MinValueValidator(1), MaxValueValidator(150)],
    )
    set_at = models.DateTimeField()

    class Meta:
        constraints = [models.CheckConstraint(condition=Q(years__gte=1), name="a_year_at_least")]

    def __str__(self) -> str:
        return f"{self.centre}: {self.years}"

    @property
    def audit_subject(self) -> str:
        return f"retention:{self.centre.code}"

    @property
    def applies_from(self) -> datetime:
        return self.set_at + NOTICE


class Hold(PartOfCase):
    """A legal hold: until it is released, the case is not purged."""

    case = models.ForeignKey(Case, models.PROTECT, related_name="holds")
    reason = models.CharField(max_length=MAX_REASON)
    placed_at = models.DateTimeField()
    placed_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    released_at = models.DateTimeField(null=True)
    released_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")

    class Meta:
        ordering = ["id"]
        constraints = [
            models.CheckConstraint(
                condition=Q(released_at=None, released_by=None)
                | Q(released_at__isnull=False, released_by__isnull=False),
                name="hold_released_by_someone",
            )
        ]

    def __str__(self) -> str:
        return self.reason


class CaseFile(PartOfCase):
    """A copy of a case that was issued to someone outside the centre."""

    case = models.ForeignKey(Case, models.PROTECT, related_name="case_files")
    # The one patient whom it is about, or null for the whole case.
    patient = models.ForeignKey(Patient, models.PROTECT, null=True, related_name="+")
    recipient = models.CharField(max_length=MAX_REASON)
    # Of the event that issued it.
    sequence = models.PositiveIntegerField()
    sha256 = models.CharField(max_length=64)
    issued_at = models.DateTimeField()
    issued_by = models.ForeignKey(User, models.PROTECT, related_name="+")

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return f"{self.case}-{self.sequence}"


class CaseFileContent(models.Model):
    """The archive, less the proof. It is kept out of history; the trail holds its hash."""

    case_file = models.OneToOneField(
        CaseFile, models.PROTECT, primary_key=True, related_name="file"
    )
    content = models.BinaryField()
    # What a copy for one patient lacks, in the sentences that its issuer is shown.
    left_out = models.JSONField(default=list, db_default=[])

    def __str__(self) -> str:
        return str(self.case_file)


class Verification(models.Model):
    """One check of the trail. The row is the worker's order, then its report."""

    asked_at = models.DateTimeField()
    started_at = models.DateTimeField(null=True)
    finished_at = models.DateTimeField(null=True)
    # Whether it could tell the centre's keys from others, and read the seal file.
    with_keys = models.BooleanField(default=False)
    fault_count = models.PositiveBigIntegerField(default=0)
    # The first faults, each a subject and its problem by language.
    faults = models.JSONField(default=list)
    # Whether it was to cover the whole trail, however long that took.
    is_full = models.BooleanField(db_default=True)
    # How many rows it checked. Null if an earlier release ran it, which checked them all.
    recent_rows = models.BigIntegerField(null=True)
    older_rows = models.BigIntegerField(null=True)
    # Whether some recent rows had to be left for the next night.
    has_backlog = models.BooleanField(db_default=False)
    # When it ended, the time of the oldest check of any stretch. Null if one had never had any.
    oldest_check_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return str(self.asked_at)

    @property
    def covered_since(self) -> datetime | None:
        """All that the trail held at this time has been checked since."""
        return self.started_at if self.recent_rows is None else self.oldest_check_at

    @property
    def covered_all(self) -> bool:
        since = self.covered_since
        return bool(since and self.started_at and since >= self.started_at)


class Stretch(models.Model):
    """A span of ids in one part of the trail, and what its last check found.

    It ends where the next one begins, so no id falls between two of them.
    """

    part = models.TextField()
    first = models.BigIntegerField()
    checked_at = models.DateTimeField(db_index=True)
    # Rows may still arrive in it until then. Null once it has been checked after that time.
    recent_until = models.DateTimeField(null=True, db_index=True)
    fault_count = models.PositiveBigIntegerField(default=0)
    # As in `Verification`.
    faults = models.JSONField(default=list)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["part", "first"], name="one_stretch")]
        indexes = [
            models.Index(
                fields=["checked_at"], condition=Q(fault_count__gt=0), name="faulty_stretches"
            )
        ]

    def __str__(self) -> str:
        return f"{self.part} from {self.first}"
