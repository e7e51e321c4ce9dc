"""A centre's map. It is reference data: only the fact of each import is part of the record."""

from django.db import models
from django.db.models import Q
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from accounts.models import Centre, User
from audit.history import Tracked


class MapImport(Tracked):
    """One import that succeeded: who made it, and from which files."""

    centre = models.ForeignKey(Centre, models.PROTECT, related_name="+")
    # Each has a `name`, its size in `bytes` and its `sha256`, as it was given.
    files = models.JSONField()
    # By the keys of `COUNTED`.
    counts = models.JSONField()
    # South, west, north and east, of what it brought. A map opens on these.
    bounds = models.JSONField()
    imported_at = models.DateTimeField()
    imported_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")

    COUNTED = {
        "addresses": _("Addresses in the register"),
        "no_position": _("Rows left out for want of a position"),
        "retired": _("Rows left out as no longer in use"),
        "no_street": _("Rows left out for want of a street"),
        "roads": _("Roads"),
        "map_addresses": _("Addresses in the extract"),
        "defibrillators": _("Defibrillators"),
    }

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return ", ".join(file["name"] for file in self.files)

    @property
    def audit_subject(self) -> str:
        return self.centre.audit_subject

    @property
    def summary(self) -> list[tuple[str, int]]:
        return [(str(text), self.counts[k]) for k, text in self.COUNTED.items() if k in self.counts]


class Upload(models.Model):
    """Files that an administrator has sent, and how far a worker has got with them."""

    class State(models.TextChoices):
        WAITING = "waiting"
        RUNNING = "running"
        DONE = "done"
        REFUSED = "refused"

    centre = models.OneToOneField(Centre, models.PROTECT, related_name="+")
    sent_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    state = models.CharField(max_length=10, choices=State.choices, default=State.WAITING)
    percent = models.PositiveSmallIntegerField(default=0)
    # The `file`, `template` and `params` of the MapError that refused it.
    fault = models.JSONField(default=dict)

    def __str__(self) -> str:
        return f"{self.centre}: {self.state}"

    @property
    def is_under_way(self) -> bool:
        return self.state in (self.State.WAITING, self.State.RUNNING)

    @property
    def problem(self) -> str:
        cause = gettext(self.fault["template"]) % self.fault["params"]
        return " · ".join(filter(None, (self.fault["file"], cause)))


class StoredFile(models.Model):
    """A layer of a centre's map or, with an upload, a file that waits to be imported.

    It is kept in PostgreSQL because the web servers and the workers share no disk.
    """

    centre = models.ForeignKey(Centre, models.PROTECT, related_name="+")
    upload = models.ForeignKey(Upload, models.CASCADE, null=True, related_name="files")
    name = models.CharField(max_length=255)
    size = models.BigIntegerField()
    # Of a layer's arrays, so that a later release knows how to read them.
    format = models.PositiveSmallIntegerField(default=1)

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["centre", "name"], condition=Q(upload=None), name="one_layer_a_name"
            )
        ]

    def __str__(self) -> str:
        return self.name


class Chunk(models.Model):
    """A piece of a stored file. The pieces follow one another in the order of their ids."""

    file = models.ForeignKey(StoredFile, models.CASCADE, related_name="chunks")
    content = models.BinaryField()

    def __str__(self) -> str:
        return f"{self.file} {self.pk}"
