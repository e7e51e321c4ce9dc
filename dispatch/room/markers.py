"""What stands on the maps of the console, the board and the crew's page."""

from collections import defaultdict

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from dispatch import nearest
from dispatch.models import Case, Engagement, Hospital, Station, Unit
from dispatch.whereabouts import Whereabouts, latest_fixes
from places.markers import Marker
from protocols.templatetags.rulebook import colours


def of_case(case: Case) -> list[Marker]:
    phones = [
        Marker(f"phone-{fix.phone}", "phone", fix.position, "☎", str(call), radius=fix.radius)
        for call, fix in latest_fixes(case)
    ]
    return _case(case) + phones


def _case(case: Case) -> list[Marker]:
    if not case.position:
        return []
    level = case.book.levels.get(case.level or "")
    title = " · ".join(filter(None, (case.serial, case.full_address)))
    style = colours(level) if level else ""
    return [Marker(case.reference, "case", case.position, case.level or "?", title, style)]


def of_room(centre_id: int) -> list[Marker]:
    placed = Case.objects.filter(centre_id=centre_id, state=Case.State.OPEN).exclude(latitude=None)
    cases = [marker for case in placed.order_by("pk") for marker in _case(case)]
    return cases + of_fleet(centre_id)


def of_fleet(centre_id: int) -> list[Marker]:
    """A free unit with no fresh position is shown at its station. A busy one is not shown."""
    markers = [
        _hospital(hospital)
        for hospital in Hospital.objects.filter(centre_id=centre_id, is_active=True)
    ]
    waiting: defaultdict[Station, list[str]] = defaultdict(list)
    for unit in nearest.with_engagement(Unit.objects.filter(centre_id=centre_id, in_service=True)):
        engagement = nearest.engagement_of(unit)
        if nearest.origin_of(unit).is_reported:
            markers.append(_unit(unit, engagement))
        elif not engagement:
            waiting[unit.station].append(unit.name)
    for station, names in waiting.items():
        count = ngettext("%(free)s free", "%(free)s free", len(names)) % {"free": len(names)}
        text = names[0] if len(names) == 1 else count
        title = f"{station} · {', '.join(names)}"
        markers.append(Marker(f"station-{station.pk}", "station", station.position, text, title))
    return markers


def of_mission(engagement: Engagement) -> list[Marker]:
    """A crew sees its own case, the units on it, and the hospitals."""
    case = engagement.case
    markers = of_case(case)
    for other in case.engagements.filter(ended_at=None).select_related("unit__last_position"):
        if nearest.origin_of(other.unit).is_reported:
            markers.append(_unit(other.unit, other))
    hospitals = Hospital.objects.filter(centre_id=case.centre_id, is_active=True)
    return markers + [_hospital(hospital) for hospital in hospitals]


def of_defibrillators(whereabouts: Whereabouts) -> list[Marker]:
    return [
        Marker(f"aed-{rank}", "defibrillator", device[:2], _("AED"), device.description)
        for rank, (device, *_rest) in enumerate(whereabouts.defibrillators)
    ]


def _hospital(hospital: Hospital) -> Marker:
    return Marker(f"hospital-{hospital.pk}", "hospital", hospital.position, "H", hospital.name)


def _unit(unit: Unit, engagement: Engagement | None) -> Marker:
    status = engagement.get_status_display() if engagement else _("Available")
    kind, position = "busy" if engagement else "unit", nearest.origin_of(unit).position
    return Marker(f"unit-{unit.pk}", kind, position, unit.name, f"{unit} · {status}")
