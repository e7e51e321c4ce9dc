"""A replay is worked out from the record and is no part of it. An approval copies its figures."""

from typing import Any

from django.db import models
from django.utils.translation import gettext_lazy as _

from accounts.models import User
from dispatch.models import Decision
from protocols.models import Amendment


class Replay(models.Model):
    class State(models.TextChoices):
        RUNNING = "running"
        DONE = "done"
        # The drafts or the rulebook in force changed before it ended, or another was started.
        ABANDONED = "abandoned"
        FAILED = "failed"

    amendment = models.ForeignKey(Amendment, models.PROTECT, related_name="+")
    fingerprint = models.CharField(max_length=64)
    state = models.CharField(max_length=20, choices=State.choices, default=State.RUNNING)
    started_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    started_at = models.DateTimeField()
    advanced_at = models.DateTimeField()
    since = models.DateTimeField(null=True)

    # It has judged the decisions up to `cursor`, and ends at `last`.
    cursor = models.BigIntegerField(default=0)
    last = models.BigIntegerField()
    total = models.PositiveIntegerField()
    tally = models.JSONField()

    class Meta:
        indexes = [
            models.Index(
                fields=["advanced_at"], condition=models.Q(state="running"), name="to_replay"
            )
        ]

    def __str__(self) -> str:
        return f"{self.amendment}: {self.state}"

    @property
    def figures(self) -> dict[str, Any]:
        since = self.since and self.since.isoformat()
        return {"id": self.pk, "fingerprint": self.fingerprint, "since": since, **self.tally}


class LessHelp(models.Model):
    """A decision for which the drafts propose less than the rulebook in force does."""

    replay = models.ForeignKey(Replay, models.CASCADE, related_name="less_help", db_index=False)
    decision = models.ForeignKey(Decision, models.PROTECT, related_name="+", db_index=False)
    old_level = models.CharField(max_length=80, blank=True)
    new_level = models.CharField(max_length=80, blank=True)
    lost = models.JSONField()
    judged = models.BooleanField()

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["replay", "decision"], name="one_finding_a_decision")
        ]

    def __str__(self) -> str:
        return f"{self.old_level} → {self.new_level}"


class UnderTriage(models.Model):
    """A decision whose outcome called for more than was decided, or than the drafts propose."""

    class Result(models.TextChoices):
        NEW = "new", _("Was urgent enough, and would become an under-triage")
        CAUGHT = "caught", _("Caught by the drafts")
        CLOSER = "closer", _("Raised, but not enough")
        UNSURE = "unsure", _("Depends on a question that was not asked")
        MISSED = "missed", _("Still missed")
        PROPOSED_ALREADY = "proposed_already", _("The rulebook in force proposes enough already")

    replay = models.ForeignKey(Replay, models.CASCADE, related_name="under_triages")
    decision = models.ForeignKey(Decision, models.PROTECT, related_name="+")
    needed_level = models.CharField(max_length=80)
    old_level = models.CharField(max_length=80, blank=True)
    new_level = models.CharField(max_length=80, blank=True)
    result = models.CharField(max_length=20, choices=Result.choices)

    def __str__(self) -> str:
        return self.result
