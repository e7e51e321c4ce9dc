"""Which units to propose for a case, and which hospitals."""

from dataclasses import dataclass
from math import inf
from typing import Any, NamedTuple

from django.db.models import Prefetch, QuerySet

from places.atlas import Atlas, Journey
from places.geometry import Position, kilometres
from protocols.engine.schema import Resource
from protocols.engine.search import words

from .communes import priority_hospitals
from .cover import Cover, cover_of
from .models import Case, Engagement, Hospital, Unit, UnitPosition
from .models.places import Place
from .whereabouts import Whereabouts

# So many units are shown for each resource that a case lacks.
SHOWN = 3
# Beyond this, a unit has left its station's town.
AWAY_KM = 3
# A free unit must gain this much on one that is on its way, since it has yet to leave.
WORTH_SENDING_SECONDS = 120


class Origin(NamedTuple):
    """Where a unit would start from: its last position while that is fresh, or else its station."""

    position: Position | None
    last: UnitPosition | None = None
    is_reported: bool = False


class Candidate(NamedTuple):
    unit: Unit
    km: float | None
    engagement: Engagement | None
    seconds: int | None = None
    origin: Origin = Origin(None)

    @property
    def journey(self) -> Journey:
        return Journey(self.seconds, self.km)


class Destination(NamedTuple):
    hospital: Hospital
    km: float | None
    lacks: list[str]
    priority: bool
    seconds: int | None = None

    @property
    def journey(self) -> Journey:
        return Journey(self.seconds, self.km)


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
    active = units.filter(is_active=True).select_related("station", "last_position")
    return active.prefetch_related(Prefetch("engagements", current, to_attr="current"))


def engagement_of(unit: Unit) -> Engagement | None:
    """For a unit fetched by `with_engagement`."""
    return next(iter(vars(unit)["current"]), None)


def origin_of(unit: Unit) -> Origin:
    last: UnitPosition | None = getattr(unit, "last_position", None)
    if last and last.is_fresh:
        return Origin(last.position, last, is_reported=True)
    return Origin(unit.station.position, last)


def _nearness(case: Case, journey: Journey, place: Place | None) -> tuple[float, bool]:
    """By travel time. Where that is unknown, the case's own municipality comes first."""
    same_town = (
        place and case.municipality and words(case.municipality) == words(place.municipality)
    )
    return journey.order, not same_town


def _journeys(case: Case, others: list[Position | None], leaving: bool = False) -> list[Journey]:
    atlas = Atlas(case.centre_id)
    return atlas.journeys(Whereabouts(case, atlas).target, others, leaving)


def candidates(case: Case) -> list[Candidate]:
    """Every unit in service, the first to get there first."""
    units = list(with_engagement(Unit.objects.filter(centre_id=case.centre_id, in_service=True)))
    origins = [origin_of(unit) for unit in units]
    journeys = _journeys(case, [origin.position for origin in origins])
    found = [
        Candidate(unit, journey.km, engagement_of(unit), journey.seconds, origin)
        for unit, origin, journey in zip(units, origins, journeys, strict=True)
    ]
    return sorted(found, key=lambda c: _nearness(case, c.journey, _based_at(c)))


def _based_at(candidate: Candidate) -> Place | None:
    """Its station, unless it is known to be elsewhere."""
    station = candidate.unit.station
    away = kilometres(candidate.origin.position, station.position) or 0
    return station if away <= AWAY_KM else None


def destinations(case: Case) -> list[Destination]:
    """Those with what the decisions ask for come first: the commune's own, then the quickest."""
    actions = [
        key for keys in case.latest_decisions.values_list("actions", flat=True) for key in keys
    ]
    wanted = {key for action in actions if (key := case.book.actions[action].capability)}
    hospitals = list(Hospital.objects.filter(centre_id=case.centre_id, is_active=True))
    positions = [hospital.position for hospital in hospitals]
    journeys = _journeys(case, positions, leaving=True)
    first = priority_hospitals(case)
    found = [
        Destination(h, km, sorted(wanted - set(h.capabilities)), h in first, seconds)
        for h, (seconds, km) in zip(hospitals, journeys, strict=True)
    ]
    return sorted(
        found, key=lambda d: (bool(d.lacks), not d.priority, _nearness(case, d.journey, d.hospital))
    )


def offer(
    case: Case, cover: Cover, key: str, units: list[Candidate], hospitals: list[Destination]
) -> Offer:
    """A resource is distant when none is free, or when a hospital is nearer than it is."""
    resource = case.book.resources.get(key) or Resource(key=key, label={"en": key})
    kinds = cover.kinds_for(key)
    idle = [candidate for candidate in units if not candidate.engagement]
    free = [candidate for candidate in idle if candidate.unit.kind in kinds]
    if free:
        distant = any(_is_nearer(hospital.journey, free[0].journey) for hospital in hospitals)
        return Offer(resource, free, [], [], distant)

    def can_leave(engagement: Engagement | None) -> bool:
        if engagement is None or engagement.arrived:
            return False
        return case.book.rank(engagement.case.level) > case.book.rank(case.level)

    next_best = [c for kind in resource.instead for c in idle if c.unit.kind == kind]
    to_divert = [c for c in units if c.unit.kind in kinds and can_leave(c.engagement)]
    return Offer(resource, [], next_best, to_divert, distant=True)


def quicker_than(sent: Unit, units: list[Candidate]) -> Candidate | None:
    """Among `candidates`, a free unit of the same kind that would be there clearly sooner."""
    own = next((c.journey.order for c in units if c.unit == sent), inf)
    best = next((c for c in units if c.unit.kind == sent.kind and not c.engagement), None)
    return best if best and best.journey.order + WORTH_SENDING_SECONDS < own < inf else None


def _is_nearer(hospital: Journey, unit: Journey) -> bool:
    if hospital.seconds is not None and unit.seconds is not None:
        # One-way streets make the two directions differ, even for a team based at that hospital.
        return hospital.seconds + max(60, unit.seconds / 10) < unit.seconds
    return hospital.km is not None and unit.km is not None and hospital.km < unit.km


def offered_with(case: Case, sent: Unit) -> list[dict[str, Any]]:
    """For the record: the journey of the unit that is sent, and of those offered beside it."""
    units, cover = candidates(case), cover_of(case)
    shown = {sent.pk}
    for key in (*cover.missing, sent.kind):
        choice = offer(case, cover, key, units, [])
        for listed in (choice.free, choice.next_best, choice.to_divert):
            shown.update(candidate.unit.pk for candidate in listed[:SHOWN])
    basis = {} if case.position else {"presumed": True}
    return [_as_recorded(c) | basis for c in units if c.unit.pk in shown and c.km is not None]


def _as_recorded(candidate: Candidate) -> dict[str, Any]:
    position, last, is_reported = candidate.origin
    return {
        "unit": candidate.unit.name,
        "seconds": candidate.seconds,
        "km": round(candidate.km or 0, 2),
        "position": list(position or ()),
        "reported_at": last.taken_at.isoformat() if last and is_reported else None,
    }
