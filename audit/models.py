from django.conf import settings
from django.contrib.postgres.fields import ArrayField
from django.contrib.postgres.indexes import GinIndex
from django.db import models
from django.utils.translation import gettext_lazy as _


class Event(models.Model):
    """One action, as a link in its subject's hash chain. See docs/audit.md."""

    subject = models.CharField(max_length=200)
    sequence = models.PositiveIntegerField()
    code = models.CharField(max_length=80)
    at = models.DateTimeField()
    actor = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+")
    actor_name = models.CharField(max_length=200, blank=True)
    reason = models.TextField(blank=True)
    data = models.JSONField()
    records = models.JSONField()
    hash_format = models.PositiveSmallIntegerField()
    previous_hash = models.CharField(max_length=64, blank=True)
    hash = models.CharField(max_length=64)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["subject", "sequence"], name="one_chain_a_subject")
        ]
        # A migration adds the index `versions_named`, which finds a history row's event.

    def __str__(self) -> str:
        return f"{self.subject} #{self.sequence} {self.code}"


class Seal(models.Model):
    """A signed statement of the leaves that were waiting, and of the seal before it."""

    number = models.BigIntegerField(primary_key=True)
    statement = models.JSONField()

    class Meta:
        indexes = [
            models.Index(
                fields=["number"],
                condition=models.Q(statement__has_key="accepted"),
                name="accepted_losses",
            )
        ]

    def __str__(self) -> str:
        return str(self.number)


class Leaf(models.Model):
    """An event or a log entry as it was written. A trigger adds it; it outlives a purge."""

    subject = models.CharField(max_length=200)
    sequence = models.BigIntegerField()
    at = models.DateTimeField()
    hash = models.CharField(max_length=64)
    # Null while it waits. Ids commit out of order, so no range of them could tell that.
    seal = models.ForeignKey(Seal, models.PROTECT, null=True, related_name="leaves")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["subject", "sequence"], name="one_leaf")]

    def __str__(self) -> str:
        return f"{self.subject} #{self.sequence}"


class PurgeMarker(models.Model):
    """What is left of a purged chain. It is signed, so that a removal cannot pass for a purge."""

    subject = models.CharField(max_length=200, unique=True)
    events = models.PositiveIntegerField()
    statement = models.JSONField()

    def __str__(self) -> str:
        return self.subject


class Access(models.Model):
    """One look at patient data."""

    class Kind(models.TextChoices):
        VIEW = "view", _("Opened the case")
        LIST = "list", _("Saw it in a list")
        SEARCH = "search", _("Searched")
        DOWNLOAD = "download", _("Downloaded")
        EXPORT = "export", _("Exported")

    user = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, related_name="+", db_index=False
    )
    username = models.CharField(max_length=80)
    at = models.DateTimeField(db_index=True)
    kind = models.CharField(max_length=20, choices=Kind.choices)
    # The route, such as `/cases/<reference>/`.
    page = models.CharField(max_length=200, blank=True)
    subjects = ArrayField(models.TextField())
    terms_digest = models.CharField(max_length=64, blank=True)
    hash = models.CharField(max_length=64)

    class Meta:
        indexes = [models.Index(fields=["user", "at"]), GinIndex(fields=["subjects"])]

    def __str__(self) -> str:
        return f"{self.username} {self.kind}"


class AccessTerms(models.Model):
    """What was asked for. It may be a patient's name, so it is kept where a purge can take it."""

    access = models.OneToOneField(Access, models.PROTECT, primary_key=True, related_name="terms")
    text = models.TextField()
    # Without it, the digest that stays behind would confirm a guess at the name.
    salt = models.CharField(max_length=32)

    def __str__(self) -> str:
        return self.text


class Failover(models.Model):
    """One time that the database came back from a standby or a backup, perhaps with a loss."""

    # PostgreSQL's own count of such changes.
    timeline = models.PositiveIntegerField()
    noticed_at = models.DateTimeField()
    # By sequence, where it stood before it was moved on.
    skipped_from = models.JSONField()

    def __str__(self) -> str:
        return f"timeline {self.timeline}"


class Keeper(models.Model):
    """One seal folder on one machine, as its worker last described it."""

    class Problem(models.TextChoices):
        NO_KEY = "no_key", _("It lacks the key. Copy the seal folder from a machine that seals.")
        FILING = "filing", _("It is copying the seals that it missed.")
        WAITING = (
            "waiting",
            _("It waits for another machine, which may hold seals that the database lost."),
        )
        DIFFERS = (
            "differs",
            _(
                "Its last seals are not those of the database. Keep its seal folder aside, and"
                " copy that of a machine that seals."
            ),
        )

    name = models.TextField(unique=True)
    seen_at = models.DateTimeField()
    timeline = models.PositiveIntegerField()
    # Whether the database was waiting for a standby before it acknowledged a write.
    synchronous = models.BooleanField()
    key = models.CharField(max_length=64, blank=True)
    last_filed = models.BigIntegerField()
    # Why it does not seal.
    problem = models.CharField(max_length=20, choices=Problem.choices, blank=True)

    def __str__(self) -> str:
        return self.name


class Loss(models.Model):
    """A run of seals that a seal file holds and the database has lost."""

    first = models.BigIntegerField()
    last = models.BigIntegerField()
    noticed_at = models.DateTimeField()
    # From the first entry in those seals, to the last seal.
    since = models.DateTimeField()
    until = models.DateTimeField()
    # The chains that lost entries.
    subjects = ArrayField(models.TextField())
    accepted = models.BooleanField(default=False)

    def __str__(self) -> str:
        return f"seals {self.first} to {self.last}"


class Authority(models.Model):
    """The certificates, in PEM form, by which a timestamp was trusted when it was made."""

    digest = models.CharField(max_length=64, primary_key=True)
    certificates = models.TextField()

    def __str__(self) -> str:
        return self.digest


class Timestamp(models.Model):
    """An authority's RFC 3161 reply for one seal, and the centre's signed statement of it."""

    seal = models.BigIntegerField(primary_key=True)
    reply = models.BinaryField()
    authority = models.ForeignKey(Authority, models.PROTECT, related_name="+", db_index=False)
    statement = models.JSONField()

    def __str__(self) -> str:
        return f"timestamp of seal {self.seal}"
