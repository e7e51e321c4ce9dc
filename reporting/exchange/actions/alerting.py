"""Alert the room when a partner hands a case to this centre, or raises its care level."""

from django.utils.translation import gettext as _

from accounts.models import User
from dispatch.actions.alerts import alert_the_room
from dispatch.actions.locking import locked
from dispatch.models import Alert
from reporting.exchange import identifiers
from reporting.exchange.claims import CARE_LEVEL, SENDER, joined
from reporting.exchange.envelopes import Json, Letter, digest
from reporting.exchange.models import SharedCase
from reporting.exchange.statuses import CARE_LEVELS

from . import levels

# With no earlier care level, one that is more urgent than this counts as a rise.
ORDINARY = "R3"


def follow(actor: User, shared: SharedCase, letter: Letter, before: Json, sender: str) -> bool:
    """Returns whether it raised an alert. `before` is what the sender had said until now."""
    after, found = shared.said(SENDER), {}
    ours = identifiers.own_ids(actor.centre) | {letter.recipient}
    if _is_among(after.get("owner", ""), ours) and not _is_among(before.get("owner", ""), ours):
        found[Alert.Kind.HANDED_TO_US] = _("From %(sender)s") % {"sender": sender}
    # The message that opens a case calls the room already, and has nothing to rise from.
    is_first = shared.origin and not shared.sender
    several = shared.case.patients.filter(detached=False).count() > 1
    if not is_first and (code := _raised_care_level(before, after, several)):
        found[Alert.Kind.CARE_LEVEL] = joined(f"{code} {CARE_LEVELS[code]}", sender)
    cause = digest([letter.envelope.sender, letter.envelope.distribution_id])
    for kind, detail in found.items():
        case = locked(levels.surviving(shared.case), state=None)
        alert_the_room(actor, case, kind, cause, detail)
    return bool(found)


def _is_among(owner: str, organisations: set[str]) -> bool:
    """An owner may be a part of an organisation, such as `fr.health.samu010.crra`."""
    return any(f"{owner}.".lower().startswith(f"{name}.".lower()) for name in organisations)


def _raised_care_level(before: Json, after: Json, several_patients: bool) -> str:
    """The most urgent that has risen, for the case or for a patient. R1 sorts first."""
    of_case = before.get(CARE_LEVEL) or care_level(before) or ORDINARY
    # A second patient at R1 is news, even in a case that is at R1 already.
    earlier = {CARE_LEVEL: of_case} | before
    of_patient = max(of_case, ORDINARY) if several_patients else of_case
    risen = (
        code
        for name, code in after.items()
        if name.startswith(CARE_LEVEL) and code < earlier.get(name, of_patient)
    )
    return min(risen, default="")


def care_level(said: Json) -> str:
    """The most urgent that the sender gives, or blank."""
    return min((code for name, code in said.items() if name.startswith(CARE_LEVEL)), default="")
