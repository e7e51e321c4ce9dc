from django.contrib.postgres.fields import ArrayField
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.db.models import F, Q
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from accounts.models import Centre, User
from audit.history import Tracked
from dispatch.models import Case, Decision, PartOfCase
from protocols.candidates import candidate_of
from protocols.engine.rulebook import Rulebook
from protocols.models import Draft

MAX_TEXT = 5000


class Reason(models.TextChoices):
    OUTCOME = "outcome", _("Outcome more urgent than the decision")
    ARREST = "arrest", _("Cardiac arrest")
    LOWERED = "lowered", _("Lowered below the proposal")
    OPEN_QUESTIONS = "open_questions", _("Urgent questions left open")
    UPGRADED = "upgraded", _("Upgraded later")
    REPEAT_CALL = "repeat_call", _("Repeat call after a low level")
    REFUSAL = "refusal", _("Refusal of care")
    RESTRAINT = "restraint", _("Restraint")
    DEADLINE = "deadline", _("Missed deadline")
    SAMPLE = "sample", _("Random sample")


# No policy switches these off, and they come first in the queue.
ALWAYS = [Reason.OUTCOME, Reason.ARREST]
RULES = [reason for reason in Reason if reason not in (*ALWAYS, Reason.SAMPLE)]


class Mark(models.TextChoices):
    MET = "met", _("Met")
    MISSED = "missed", _("Not met")
    NOT_APPLICABLE = "not_applicable", _("Does not apply")


class Verdict(models.TextChoices):
    UNDER = "under", _("Under-triage")
    AGREED = "agreed", _("Same level")
    OVER = "over", _("Over-triage")


def verdict_on(book: Rulebook, decided: str, right: str) -> Verdict:
    gap = book.rank(decided) - book.rank(right)
    return Verdict.UNDER if gap > 0 else Verdict.OVER if gap < 0 else Verdict.AGREED


class Policy(Tracked):
    """Which calls a centre reviews, and against what. An edit adds a row."""

    centre = models.ForeignKey(Centre, models.PROTECT, related_name="+", db_index=False)
    number = models.PositiveIntegerField()
    rules = ArrayField(models.CharField(max_length=20, choices=Reason.choices), blank=True)
    low_levels = ArrayField(models.CharField(max_length=80), blank=True)
    sample_percent = models.FloatField(validators=[MinValueValidator(0), MaxValueValidator(100)])
    checklist = ArrayField(models.TextField())
    made_at = models.DateTimeField()
    made_by = models.ForeignKey(User, models.PROTECT, related_name="+")

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["centre", "number"], name="one_policy_a_number")
        ]

    def __str__(self) -> str:
        return f"{self.centre.code} {self.number}"

    @property
    def audit_subject(self) -> str:
        return self.centre.audit_subject


class WithReasons(models.Model):
    reasons = ArrayField(models.CharField(max_length=20))

    class Meta:
        abstract = True

    @property
    def reason_labels(self) -> list[str]:
        return [str(Reason(reason).label) for reason in self.reasons]


class Review(PartOfCase, WithReasons):
    """One person's handling of one case, as judged by another. A correction is a new review."""

    case = models.ForeignKey(Case, models.PROTECT, related_name="reviews")
    call_taker = models.ForeignKey(User, models.PROTECT, related_name="+")
    # None if they took the call and decided nothing.
    decision = models.ForeignKey(Decision, models.PROTECT, null=True, related_name="+")
    # Pairs of a point, as the reviewer read it, and its mark.
    marks = models.JSONField()
    level = models.CharField(max_length=80)
    comment = models.CharField(max_length=MAX_TEXT, blank=True)
    reviewed_at = models.DateTimeField()
    reviewed_by = models.ForeignKey(User, models.PROTECT, related_name="+")

    class Meta:
        ordering = ["id"]
        constraints = [
            models.CheckConstraint(
                condition=~Q(reviewed_by=F("call_taker")), name="nobody_reviews_their_own_call"
            )
        ]

    def __str__(self) -> str:
        return f"{self.case}: {self.call_taker}"

    def get_absolute_url(self) -> str:
        return reverse("review", args=[self.pk])

    @property
    def points(self) -> list[tuple[str, Mark]]:
        return [(point, Mark(mark)) for point, mark in self.marks]

    @property
    def score(self) -> int | None:
        """The percentage met, of the points that apply."""
        met = self._met + [False] * self.level_counts_as_missed
        return int(100 * sum(met) / len(met) + 0.5) if met else None

    @property
    def level_counts_as_missed(self) -> bool:
        """An under-triage never scores full marks: if no point says why, the level is one more."""
        return bool(self._met) and all(self._met) and self.verdict == Verdict.UNDER

    @property
    def _met(self) -> list[bool]:
        return [mark == Mark.MET for _point, mark in self.marks if mark != Mark.NOT_APPLICABLE]

    @property
    def verdict(self) -> Verdict | None:
        if self.decision is None:
            return None
        return verdict_on(self.case.book, self.decision.level, self.level)

    @property
    def answer(self) -> "Reply | None":
        """The call-taker's latest."""
        theirs = [r for r in self.replies.all() if r.written_by_id == self.call_taker_id]
        return theirs[-1] if theirs else None


class Reply(PartOfCase):
    """With no text, it only says that the call-taker has read the review."""

    case = models.ForeignKey(Case, models.PROTECT, related_name="+")
    review = models.ForeignKey(Review, models.PROTECT, related_name="replies")
    text = models.CharField(max_length=MAX_TEXT, blank=True)
    written_at = models.DateTimeField()
    written_by = models.ForeignKey(User, models.PROTECT, related_name="+")

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return self.text


class DraftedExample(PartOfCase):
    """Says that a reviewed call became an example. Nothing leads back from the example to it."""

    case = models.ForeignKey(Case, models.PROTECT, related_name="+")
    review = models.ForeignKey(Review, models.PROTECT, related_name="examples")
    draft = models.ForeignKey(Draft, models.PROTECT, related_name="+")
    made_at = models.DateTimeField()
    made_by = models.ForeignKey(User, models.PROTECT, related_name="+")

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return f"{self.case}: {self.draft.number}"

    @property
    def is_waiting_for_an_editor(self) -> bool:
        amendment = self.draft.amendment
        return amendment.is_undecided and bool(candidate_of(amendment).errors)


class QueueEntry(WithReasons):
    """A review that is owed. It is derived from the record and is no part of it."""

    case = models.ForeignKey(Case, models.CASCADE, related_name="+")
    centre = models.ForeignKey(Centre, models.CASCADE, related_name="+", db_index=False)
    call_taker = models.ForeignKey(User, models.CASCADE, related_name="+", db_index=False)
    opened_at = models.DateTimeField()

    class Meta:
        indexes = [models.Index(fields=["centre", "opened_at"])]

    def __str__(self) -> str:
        return f"{self.case}: {self.call_taker}"


class Trace(models.Model):
    """The digest of a phone number, name or address of a case. It is derived too."""

    case = models.ForeignKey(Case, models.CASCADE, related_name="+")
    key = models.BigIntegerField()
    opened_at = models.DateTimeField()
    # A case opened until then may be a repeat call. None if no low level was decided.
    watched_until = models.DateTimeField(null=True)

    class Meta:
        indexes = [models.Index(fields=["key", "opened_at"])]

    def __str__(self) -> str:
        return str(self.case)
