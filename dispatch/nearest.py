"""Which units to propose for a case, and which hospitals."""

from dataclasses import dataclass
from typing import NamedTuple

from django.db.models import Prefetch, QuerySet

from protocols.engine.schema import Resource
from protocols.engine.search import words

from .communes import priority_hospitals
from .cover import Cover
from .models import Case, Engagement, Hospital, Unit
from .models.places import Place, kilometres


class Candidate(NamedTuple):
    unit: Unit
    km: float | None
    engagement: Engagement | None


class Destination(NamedTuple):
    hospital: Hospital
    km: float | None
    lacks: list[str]
    priority: bool


@dataclass(frozen=True)
class Offer:
    resource: Resource
    free: list[Candidate]
    # The next two are given only when none is free.
    next_best: list[Candidate]
    to_divert: list[Candidate]
    distant: bool


def with_engagement(units: QuerySet[Unit]) -> QuerySet[Unit]:
    current = Engagement.objects.filter(ended_at=None).select_related("case", "hospital")
    active = units.filter(is_active=True).select_related("station")
    return active.prefetch_related(Prefetch("engagements", current, to_attr="current"))


def engagement_of(unit: Unit) -> Engagement | None:
    """For a unit fetched by `with_engagement`."""
    return next(iter(vars(unit)["current"]), None)


def _nearness(case: Case, place: Place) -> tuple[bool, float, bool]:
    """By distance. Where that is unknown, the case's own municipality comes first."""
    km = kilometres(case.position, place.position)
    same_town = bool(case.municipality) and words(case.municipality) == words(place.municipality)
    return km is None, km or 0, not same_town


def candidates(case: Case) -> list[Candidate]:
    """Every unit in service, nearest first. A unit is taken to be at its station."""
    units = with_engagement(Unit.objects.filter(centre_id=case.centre_id, in_service=True))
    return [
        Candidate(unit, kilometres(case.position, unit.station.position), engagement_of(unit))
        for unit in sorted(units, key=lambda unit: _nearness(case, unit.station))
    ]


def destinations(case: Case) -> list[Destination]:
    """Those with what the decisions ask for come first: the commune's own, then the nearest."""
    actions = [
        key for keys in case.latest_decisions.values_list("actions", flat=True) for key in keys
    ]
    wanted = {key for action in actions if (key := case.book.actions[action].capability)}
    hospitals = Hospital.objects.filter(centre_id=case.centre_id, is_active=True)
    first = priority_hospitals(case)
    found = [
        Destination(
            h,
            kilometres(case.position, h.position),
            sorted(wanted - set(h.capabilities)),
            h in first,
        )
        for h in hospitals
    ]
    return sorted(found, key=lambda d: (bool(d.lacks), not d.priority, _nearness(case, d.hospital)))


def offer(
    case: Case, cover: Cover, key: str, units: list[Candidate], hospitals: list[Destination]
) -> Offer:
    """A resource is distant when none is free, or when a hospital is nearer than it is."""
    resource = case.book.resources.get(key) or Resource(key=key, label={"en": key})
    kinds = cover.kinds_for(key)
    idle = [candidate for candidate in units if not candidate.engagement]
    free = [candidate for candidate in idle if candidate.unit.kind in kinds]
    if free:
        nearest = min((d.km for d in hospitals if d.km is not None), default=None)
        distant = nearest is not None and (free[0].km or 0) > nearest
        return Offer(resource, free, [], [], distant)

    def can_leave(engagement: Engagement | None) -> bool:
        if engagement is None or engagement.arrived:
            return False
        return case.book.rank(engagement.case.level) > case.book.rank(case.level)

    next_best = [c for kind in resource.instead for c in idle if c.unit.kind == kind]
    to_divert = [c for c in units if c.unit.kind in kinds and can_leave(c.engagement)]
    return Offer(resource, [], next_best, to_divert, distant=True)
