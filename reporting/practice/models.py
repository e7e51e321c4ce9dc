"""Practice has tables of its own. They are no part of the audited record, and name no case."""

from datetime import timedelta
from functools import cached_property, lru_cache

from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from accounts.models import Centre, User
from dispatch.models import MAX_REASON
from protocols.candidates import Candidate
from protocols.editions import rulebook_of
from protocols.engine.answers import Answers
from protocols.engine.rulebook import Rulebook
from protocols.models import Amendment, Edition

from .scripts import Script
from .truth import Truth, truth_of

# A console that has not been heard from for this long is closed, and its clock has stopped.
PAUSE = timedelta(seconds=30)


class MadeCall(models.Model):
    """A practice call that a centre made from a protocol's example."""

    centre = models.ForeignKey(Centre, models.PROTECT, related_name="+")
    script = models.JSONField()
    # The draft that held the example. While it is open, the call is played on it alone.
    amendment = models.ForeignKey(Amendment, models.PROTECT, null=True, related_name="+")
    made_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    is_retired = models.BooleanField(default=False)

    def __str__(self) -> str:
        return str(self.script["key"])


class DraftCopy(models.Model):
    """An amendment's drafts as they stood at a call's start. No later edit disturbs the call."""

    fingerprint = models.CharField(max_length=64, primary_key=True)
    edition = models.ForeignKey(Edition, models.PROTECT, null=True, related_name="+")
    contents = models.JSONField()

    def __str__(self) -> str:
        return self.fingerprint


@lru_cache(maxsize=4)
def _drafted_book(fingerprint: str) -> Rulebook:
    copy = DraftCopy.objects.get(pk=fingerprint)
    return Candidate(copy.edition_id, copy.contents).book


class Verdict(models.TextChoices):
    RIGHT = "right", _("Right level")
    LACKING = "lacking", _("Right level, but…")
    UNDER = "under", _("Under-triage")
    OVER = "over", _("Over-triage")
    UNDECIDED = "undecided", _("Ended with no decision")


class Attempt(models.Model):
    """One person's go at one practice call. It keeps the script and the rulebook it began with."""

    trainee = models.ForeignKey(User, models.PROTECT, related_name="+")
    call = models.CharField(max_length=80)
    stored_script = models.JSONField()
    edition = models.ForeignKey(Edition, models.PROTECT, null=True, related_name="+")
    amendment = models.ForeignKey(Amendment, models.PROTECT, null=True, related_name="+")
    draft_copy = models.ForeignKey(DraftCopy, models.PROTECT, null=True, related_name="+")
    started_at = models.DateTimeField()

    revision = models.PositiveIntegerField(default=1)
    # How long the console had been open at `seen_at`.
    seconds = models.FloatField(default=0)
    seen_at = models.DateTimeField()
    # The left column's fields, by names such as `case.address`.
    details = models.JSONField(default=dict)
    stored_answers = models.JSONField(default=dict)
    # Each has its `text` or its `card`, the time `at` which it came, and the call's `seconds`.
    notes = models.JSONField(default=list)
    card_starts = models.JSONField(default=list)

    ended_at = models.DateTimeField(null=True)
    verdict = models.CharField(max_length=10, choices=Verdict.choices, blank=True)
    seconds_to_decide = models.FloatField(null=True)

    class Meta:
        constraints = [
            models.CheckConstraint(
                condition=models.Q(edition__isnull=False, amendment=None, draft_copy=None)
                | models.Q(edition=None, amendment__isnull=False, draft_copy__isnull=False),
                name="practised_on_an_edition_or_a_draft",
            ),
            models.CheckConstraint(
                condition=models.Q(ended_at=None, verdict="")
                | models.Q(ended_at__isnull=False) & ~models.Q(verdict=""),
                name="ended_with_a_verdict",
            ),
        ]

    def __str__(self) -> str:
        return f"practice-{self.pk}"

    def get_absolute_url(self) -> str:
        return reverse("practice-debrief" if self.ended_at else "practice-console", args=[self.pk])

    @cached_property
    def script(self) -> Script:
        return Script.model_validate(self.stored_script)

    @property
    def book(self) -> Rulebook:
        if self.edition_id:
            return rulebook_of(self.edition_id)
        return _drafted_book(self.draft_copy_id)

    @property
    def truth(self) -> Truth:
        return truth_of(self.book, self.script)

    @property
    def answers(self) -> Answers:
        return Answers.from_stored(self.stored_answers) if self.stored_answers else Answers()

    @property
    def elapsed(self) -> float:
        unseen = timezone.now() - self.seen_at
        is_running = not self.ended_at and timedelta() < unseen <= PAUSE
        return self.seconds + (unseen.total_seconds() if is_running else 0)


class Decision(models.Model):
    """A level that the trainee chose. It has what the console reads of a real decision."""

    attempt = models.ForeignKey(Attempt, models.CASCADE, related_name="decisions")
    level = models.CharField(max_length=80)
    proposed_level = models.CharField(max_length=80, blank=True)
    reason = models.CharField(max_length=MAX_REASON, blank=True)
    answers = models.JSONField()
    resources = models.JSONField()
    offered = models.JSONField()
    decided_at = models.DateTimeField()
    seconds = models.FloatField()

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return self.level

    @property
    def decided_by(self) -> User:
        return self.attempt.trainee

    @property
    def made_on(self) -> Answers:
        return Answers.from_stored(self.answers) if self.answers else Answers()


class Assignment(models.Model):
    """A call that someone is asked to take. The first attempt that ends in a decision meets it."""

    trainee = models.ForeignKey(User, models.PROTECT, related_name="+")
    call = models.CharField(max_length=80)
    amendment = models.ForeignKey(Amendment, models.PROTECT, null=True, related_name="+")
    assigned_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    assigned_at = models.DateTimeField()
    met_by = models.ForeignKey(Attempt, models.PROTECT, null=True, related_name="+")

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return self.call

    @property
    def draft(self) -> Amendment | None:
        """Once the draft is published or discarded, the call is taken on the rulebook in force."""
        is_open = self.amendment and self.amendment.state in Amendment.OPEN
        return self.amendment if is_open else None
