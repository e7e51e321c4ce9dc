"""A replay's running counts. Their size depends on the rulebook, never on the number of calls."""

from typing import Any

from .judging import Verdict
from .outcomes import Known, Result

Tally = dict[str, Any]


def empty() -> Tally:
    """`levels` counts by old level, then by new, with "" for none. `demand` is [old, new].

    `under_triages` counts by what the drafts make of each.
    """
    counts = ("decisions", "less_help", "unjudged", "unjudged_less_help")
    return {**dict.fromkeys(counts, 0), "levels": {}, "demand": {}, "under_triages": {}}


def add(tally: Tally, verdict: Verdict) -> None:
    tally["decisions"] += 1
    if not verdict.judged:
        tally["unjudged"] += 1
        tally["unjudged_less_help"] += verdict.is_less_help
        return
    tally["less_help"] += verdict.is_less_help
    if verdict.asks_a_flag:
        tally["asked_a_flag"] = tally.get("asked_a_flag", 0) + 1
    row, new = tally["levels"].setdefault(verdict.old.level or "", {}), verdict.new.level or ""
    row[new] = row.get(new, 0) + 1
    for side, outcome in enumerate((verdict.old, verdict.new)):
        for key in outcome.resources:
            tally["demand"].setdefault(key, [0, 0])[side] += 1


def add_known(tally: Tally, known: Known) -> None:
    """`by_protocol` is [caught, known]. A replay begun by an earlier release lacks these counts."""
    tally["new_over_triages"] = tally.get("new_over_triages", 0) + known.becomes_over_triage
    if not (result := known.result):
        return
    counts = tally.setdefault("under_triages", {})
    counts[result] = counts.get(result, 0) + 1
    for number in known.protocols if result != Result.NEW else ():
        pair = tally.setdefault("by_protocol", {}).setdefault(number, [0, 0])
        pair[0] += result == Result.CAUGHT
        pair[1] += 1
