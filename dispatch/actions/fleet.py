"""Stations, units, hospitals, GP posts, communes and queues. An actor of None is a command."""

from typing import TypeVar

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import Model, QuerySet
from django.utils.translation import gettext as _

from accounts.models import Centre, User
from accounts.roles import Permission, Role
from audit import trail
from dispatch import communes
from dispatch.models import Commune, PartOfCentre, Station, Unit

from .locking import Values, checked_reason

Entry = TypeVar("Entry", bound=PartOfCentre)


def staff_with(role: Role, centre_id: int) -> QuerySet[User]:
    staff = User.objects.filter(centre_id=centre_id, is_active=True, roles__contains=[role])
    return staff.order_by("full_name")


def crew_members(centre_id: int) -> QuerySet[User]:
    return staff_with(Role.CREW, centre_id)


@transaction.atomic
def save_entry(
    actor: User | None, centre: Centre, model: type[Entry], values: Values, pk: int | None = None
) -> Entry:
    if actor:
        actor.require(Permission.MANAGE_CENTRE, centre.pk)
    return _save(actor, centre, model, values, pk)


@transaction.atomic
def import_communes(actor: User, plans: list[Values]) -> int:
    """Each has a `name`, the ids of its `station` and its `hospitals`, and perhaps a `code`.

    With an `id`, it replaces that commune. Otherwise it replaces the one of its name and code.
    """
    centre = actor.centre
    actor.require(Permission.MANAGE_CENTRE, centre.pk)
    trail.lock(centre.audit_subject)
    stored = Commune.objects.filter(centre=centre).values_list("name_key", "code", "pk")
    known = {(key, code): pk for key, code, pk in stored}
    stations = Station.objects.filter(centre=centre).in_bulk()
    for plan in plans:
        code = plan.get("code", "")
        pk = known.get((communes.name_key(plan["name"]), code), plan.get("id"))
        station = stations.get(plan["station"])
        values = {"code": code, "station": station, "hospitals": plan["hospitals"]}
        values |= {"is_active": True} if pk else {"name": plan["name"]}
        _save(actor, centre, Commune, values, pk)
    return len(plans)


@transaction.atomic
def update_unit(
    actor: User,
    unit: Unit,
    in_service: bool | None = None,
    crew: list[str] | None = None,
    reason: str = "",
) -> Unit:
    """What changes with the shift. The crew is given by username."""
    actor.require(Permission.WORK_CASES, unit.centre_id)
    values: dict[str, object] = {}
    if in_service is not None:
        values["in_service"] = in_service
    if crew is not None:
        members = crew_members(unit.centre_id).filter(username__in=crew)
        if len(members) < len(set(crew)):
            raise ValidationError({"crew": _("Choose among this centre’s crew members.")})
        values["crew"] = sorted(member.pk for member in members)
    if in_service is False:
        check_not_awaited(unit)
    required = _("Say why the unit is out of service.") if in_service is False else ""
    return _save(actor, actor.centre, Unit, values, unit.pk, checked_reason(reason, required))


def check_not_awaited(unit: Unit) -> None:
    """A case must not go on counting on a unit that has broken down."""
    if any(not engagement.arrived for engagement in unit.engagements.filter(ended_at=None)):
        raise ValidationError(_("This unit is on its way to a case. Stand it down first."))


def _save(
    actor: User | None,
    centre: Centre,
    model: type[Entry],
    values: Values,
    pk: int | None,
    reason: str = "",
) -> Entry:
    trail.lock(centre.audit_subject)
    entry: Entry = model.objects.get(pk=pk, centre=centre) if pk else model(centre=centre)
    if isinstance(entry, Commune):
        entry.name_key = communes.name_key(values.get("name", entry.name))
    changes = {
        name: [str(value) if isinstance(value, Model) else value for value in pair]
        for name, pair in trail.assign(entry, values).items()
    }
    if changes:
        entry.full_clean()
        code = f"{model._meta.model_name}.{'updated' if pk else 'created'}"
        trail.record(actor, code, entry, reason=reason, name=entry.name, changes=changes)
    return entry
