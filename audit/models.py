from django.conf import settings
from django.db import models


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

    def __str__(self) -> str:
        return f"{self.subject} #{self.sequence} {self.code}"
