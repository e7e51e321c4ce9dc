"""What the drafts would have made of the decisions whose outcome is known."""

from collections.abc import Mapping
from typing import Any

from django.db.models import Prefetch, QuerySet

from dispatch.models import Case, Decision
from dispatch.victims import Victims
from protocols.engine.rulebook import Rulebook
from reporting.outcomes import standing
from reporting.outcomes.models import Outcome

from .judging import Verdict
from .models import Replay, UnderTriage

Result = UnderTriage.Result


def under_triages(
    replay: Replay, book: Rulebook, batch: QuerySet[Decision], verdicts: Mapping[int, Verdict]
) -> list[UnderTriage]:
    """Those that happened, and those that the drafts would bring about. `book` is the drafts'."""
    found = []
    for case in _suspects(book, batch, verdicts):
        for patient in Victims(case).listed:
            needed = standing.needed_level(case, patient)
            decision = standing.judged(case, patient, needed) if needed else None
            if not decision or (verdict := verdicts.get(decision.pk)) is None:
                continue
            happened = case.book.rank(decision.level) > case.book.rank(needed)
            if result := _result(book, verdict, needed, happened):
                levels = {
                    "old_level": verdict.old.level or "",
                    "new_level": verdict.new.level or "",
                }
                found.append(
                    UnderTriage(
                        replay=replay,
                        decision=decision,
                        needed_level=needed,
                        result=result,
                        **levels,
                    )
                )
    return found


def _suspects(
    book: Rulebook, batch: QuerySet[Decision], verdicts: Mapping[int, Verdict]
) -> QuerySet[Case]:
    """Most outcomes agree with their decision, and their cases need not be read."""
    own: Any = batch.filter(patient__outcomes__isnull=False)
    columns = ("pk", "case", "level", "patient__outcomes__needed_level")
    ids = {
        case
        for pk, case, decided, needed in own.values_list(*columns)
        if pk in verdicts
        if needed not in book.levels
        or book.rank(needed) < max(book.rank(decided), book.rank(verdicts[pk].new.level))
    }
    # An outcome may have been recorded on a call that was attached afterwards.
    attached = Outcome.objects.filter(case__merged_into__case__in=batch.values("case"))
    ids.update(attached.values_list("case__merged_into__case", flat=True))
    decisions = Decision.objects.defer("answers", "proposal", "versions").select_related(
        "decided_by"
    )
    cases = Case.objects.filter(pk__in=ids).exclude(outcome=Case.Outcome.DUPLICATE)
    return cases.prefetch_related(Prefetch("decisions", decisions), "calls", *standing.PARTS)


def _result(book: Rulebook, verdict: Verdict, needed: str, happened: bool) -> str:
    old, new, enough = map(book.rank, (verdict.old.level, verdict.new.level, needed))
    if needed not in book.levels:
        return Result.UNSURE if happened else ""
    if not happened:
        return Result.NEW if verdict.lowered and new > enough else ""
    if new <= enough:
        return Result.PROPOSED_ALREADY if old <= enough else Result.CAUGHT
    if not verdict.judged or verdict.asks_a_flag:
        return Result.UNSURE
    return Result.CLOSER if new < old else Result.MISSED
