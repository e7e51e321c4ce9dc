"""What the drafts would have made of the decisions whose outcome is known."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from django.db.models import Prefetch, Q, QuerySet

from dispatch.models import Case, Decision, Merge
from dispatch.victims import Victims
from protocols.engine.rulebook import Rulebook
from reporting.outcomes import standing

from .judging import Verdict
from .models import Replay, UnderTriage

Result = UnderTriage.Result


class Known(NamedTuple):
    """A decision, the level that its patient needed, and what the drafts make of it."""

    decision: Decision
    needed: str
    was_under_triage: bool
    verdict: Verdict
    # The drafts' rulebook.
    book: Rulebook

    @property
    def result(self) -> str:
        """Blank unless it was an under-triage, or the drafts would make it one."""
        happened, verdict = self.was_under_triage, self.verdict
        old, new, enough = self._ranks
        if self.needed not in self.book.levels:
            return Result.UNSURE if happened else ""
        if not happened:
            return Result.NEW if verdict.lowered and new > enough else ""
        if new <= enough:
            return Result.PROPOSED_ALREADY if old <= enough else Result.CAUGHT
        if not verdict.judged or verdict.asks_a_flag:
            return Result.UNSURE
        return Result.CLOSER if new < old else Result.MISSED

    @property
    def becomes_over_triage(self) -> bool:
        old, new, enough = self._ranks
        return self.needed in self.book.levels and new < enough <= old

    @property
    def _ranks(self) -> Iterator[int]:
        return map(self.book.rank, (self.verdict.old.level, self.verdict.new.level, self.needed))

    @property
    def protocols(self) -> list[str]:
        chosen = [n for n in self.verdict.old.proposals if not self.book.always_applies(n)]
        return chosen or [self.book.frame.general]

    def finding(self, replay: Replay) -> UnderTriage:
        return UnderTriage(
            replay=replay,
            decision=self.decision,
            needed_level=self.needed,
            old_level=self.verdict.old.level or "",
            new_level=self.verdict.new.level or "",
            result=self.result,
        )


def known_among(
    book: Rulebook, batch: QuerySet[Decision], verdicts: Mapping[int, Verdict]
) -> Iterator[Known]:
    """It passes over those that were urgent enough, and that the drafts leave alone."""
    for case in _suspects(book, batch, verdicts):
        for patient in Victims(case).listed:
            needed = standing.needed_level(case, patient)
            decision = standing.judged(case, patient, needed) if needed else None
            if decision and decision.pk in verdicts:
                was_under = case.book.rank(decision.level) > case.book.rank(needed)
                yield Known(decision, needed, was_under, verdicts[decision.pk], book)


def _suspects(
    book: Rulebook, batch: QuerySet[Decision], verdicts: Mapping[int, Verdict]
) -> QuerySet[Case]:
    own: Any = batch.filter(patient__outcomes__isnull=False)
    columns = ("pk", "case", "level", "patient__outcomes__needed_level")
    ids = {
        case
        for pk, case, decided, needed in own.values_list(*columns)
        if pk in verdicts
        if not {needed, decided} <= book.levels.keys()
        or book.rank(needed) < book.rank(decided)
        or verdicts[pk].old.level != verdicts[pk].new.level
    }
    # The decision and the outcome may stand on either side of a merge.
    ours = batch.values("case")
    merges = Merge.objects.filter(Q(case__in=ours) | Q(source__in=ours))
    followed = merges.filter(Q(case__outcomes__isnull=False) | Q(source__outcomes__isnull=False))
    ids.update(pk for pair in followed.values_list("case", "source") for pk in pair)
    decisions = Decision.objects.defer("answers", "proposal", "versions").select_related(
        "decided_by"
    )
    cases = Case.objects.filter(pk__in=ids).exclude(outcome=Case.Outcome.DUPLICATE)
    return cases.prefetch_related(Prefetch("decisions", decisions), "calls", *standing.PARTS)
