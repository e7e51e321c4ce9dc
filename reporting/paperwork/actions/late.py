"""Enter a call that was taken on paper. Rows hold the real times; events, the time of entry."""

from collections.abc import Sequence
from datetime import datetime
from uuid import UUID, uuid5

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.models import User
from accounts.roles import Permission
from audit import trail
from dispatch.actions import cases, liaison, people, triage
from dispatch.actions.locking import Values
from dispatch.models import Case, Engagement, Unit
from reporting.paperwork.models import LateEntry

PLACE = ("complaint", "address", "municipality", "access_notes")
CALLER = ("caller_name", "phone")
PATIENT = ("family_name", "given_name", "birth_date")


@transaction.atomic
def enter(actor: User, key: UUID, sheet: Values, missions: Sequence[Values] = ()) -> Case:
    """`sheet` and each mission have the fields of `late_forms`. With no outcome it stays open."""
    actor.require(Permission.WORK_CASES)
    # Going back to the page to type the next sheet sends the same key with another call.
    call = [actor.centre_id, *(sheet.get(name) for name in ("received_at", "phone", "address"))]
    key = uuid5(key, "|".join(map(str, call)))
    trail.lock(f"late:{key}")
    if earlier := LateEntry.objects.filter(key=key.hex).first():
        return Case.objects.get(pk=earlier.case_id)

    def part(names: tuple[str, ...]) -> Values:
        return {name: sheet[name] for name in names if sheet.get(name)}

    start, end = sheet["received_at"], sheet.get("closed_at")
    _check_order(start, sheet.get("decided_at"), end)
    case = cases.create_case(actor, part(PLACE), part(CALLER), taken_by=None, at=start)
    entry = LateEntry(
        case=case,
        key=key.hex,
        taken_by=sheet["taken_by"],
        entered_at=timezone.now(),
        entered_by=actor,
    )
    trail.record(actor, "case.entered_late", entry, taken_by=entry.taken_by)
    people.update_patient(actor, case, 1, part(PATIENT))
    if sheet.get("note"):
        cases.add_note(actor, case, sheet["note"])
    if sheet.get("level"):
        reason = _("Late entry from paper")
        triage.decide(actor, case, sheet["level"], reason, at=sheet["decided_at"])
    for mission in missions:
        _check_order(start, *(mission.get(column) for column in Engagement.STEPS.values()), end)
        _add_mission(actor, case, mission)
    if sheet.get("outcome"):
        cases.close_case(actor, case, sheet["outcome"], _("Late entry from paper"), at=end)
    # Whatever the regulation had to hear of this call was said, or not, at the time.
    liaison.settle(actor, case, _("Not recorded (call taken on paper)"))
    return case


def _check_order(*moments: datetime | None) -> None:
    stamps = [moment.timestamp() for moment in (*moments, timezone.now()) if moment]
    if stamps != sorted(stamps):
        raise ValidationError(_("The times must be in order, from the call on, and in the past."))


def _add_mission(actor: User, case: Case, mission: Values) -> None:
    """A finished mission takes no account of what its unit is doing now."""
    unit: Unit = mission["unit"]
    actor.require(Permission.WORK_CASES, unit.centre_id)
    steps = {
        status: at for status, column in Engagement.STEPS.items() if (at := mission.get(column))
    }
    times = {Engagement.STEPS[status]: at for status, at in steps.items()}
    status = list(steps)[-1]
    if status != Engagement.Status.AVAILABLE and unit.engagements.filter(ended_at=None).exists():
        message = _("%(unit)s is on another case now. Say when it became available.")
        raise ValidationError(message % {"unit": unit})
    engagement = Engagement(
        case=case, unit=unit, kind=unit.kind, status=status, engaged_by=actor, **times
    )
    trail.record(actor, "unit.entered_late", engagement, unit=unit.name, times=steps)
