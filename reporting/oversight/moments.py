"""A case as it stood after one of its events, rebuilt from the history rows that they name."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeVar

from audit import versions
from audit.history import Tracked
from audit.models import Event
from dispatch.models import Decision
from protocols.editions import rulebook_of
from protocols.engine.triage import evaluate

Row = TypeVar("Row", bound=Tracked)


class Kept(NamedTuple):
    row: Any
    event: Event
    # All that its events said, such as the name that a unit had then.
    told: dict[str, Any]


@dataclass(frozen=True)
class Moment:
    """Its rows are copies of the past. Their relations lead to the present, so follow none."""

    kept: list[Kept]
    # Whether a history row that an event names is gone.
    incomplete: bool = False

    def rows(self, model: type[Row]) -> list[Row]:
        return [kept.row for kept in self.of(model)]

    def of(self, model: type[Tracked]) -> list[Kept]:
        return [kept for kept in self.kept if isinstance(kept.row, model)]


def after(events: Sequence[Event]) -> Moment:
    latest: dict[tuple[str, int], Kept] = {}
    incomplete = False
    for event, record, version in versions.named_by(events):
        if version is None:
            incomplete = True
            continue
        key = record["model"], version.id
        told = latest[key].told if key in latest else {}
        latest[key] = Kept(versions.as_row(version), event, told | event.data)
    return Moment(list(latest.values()), incomplete)


class Rerun(NamedTuple):
    decision: Decision
    level: str | None
    # The parts of the proposal that come out otherwise than they were stored.
    differences: list[str]


def rerun(decisions: Iterable[Decision]) -> Iterator[Rerun]:
    """Put each decision's stored answers through its stored versions again."""
    for decision in decisions:
        book = rulebook_of(decision.edition_id)
        proposal = evaluate(book, decision.made_on)
        again: dict[str, Any] = {
            **proposal.summary(),
            "proposed_level": proposal.level,
            "versions": {number: book.versions.get(number) for number in decision.versions},
        }
        then = decision.proposal | {
            "proposed_level": decision.proposed_level,
            "versions": decision.versions,
        }
        # Which questions the interview left out says nothing of the level.
        then.pop("covered", None)
        yield Rerun(decision, proposal.level, [n for n in then if then[n] != again.get(n)])
