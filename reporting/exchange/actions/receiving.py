"""Take in a message, from a partner's system or from a person. It is stored, then acknowledged."""

from typing import NamedTuple

from django.core.exceptions import PermissionDenied, ValidationError
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from accounts.models import User
from accounts.roles import Permission
from audit import trail
from audit.conflicts import Conflict
from dispatch.actions.cases import create_case
from dispatch.actions.locking import lock_case, lock_with_merges, locked
from dispatch.models import Case
from reporting.exchange import envelopes, identifiers
from reporting.exchange.claims import SENDER, UNIT, Reading
from reporting.exchange.envelopes import Fault, Json, Letter, Refusal
from reporting.exchange.models import HeldMessage, Message, Partner, SharedCase
from reporting.exchange.statuses import FINISHED

from . import alerting, delivering, levels, sharing
from .applying import Update

Held = HeldMessage.State


class Receipt(NamedTuple):
    """`ack` is an RC-REF, an RS-ERROR, or None for a message that is itself an answer."""

    ack: Json | None
    case: Case | None = None
    letter: Letter | None = None
    refusal: Refusal | None = None


def partner_of(actor: User) -> Partner | None:
    """None for a person who may import by hand."""
    if Permission.EXCHANGE_MESSAGES not in actor.permissions:
        actor.require(Permission.WORK_CASES)
        return None
    partner: Partner | None = Partner.objects.filter(account=actor, is_active=True).first()
    if partner is None:
        raise PermissionDenied(_("Your role does not allow this."))
    return partner


def receive(actor: User, data: bytes) -> Receipt:
    partner, text = partner_of(actor), data.decode(errors="replace")
    own, now = identifiers.own_id(actor.centre, partner), timezone.now()
    arrival = HeldMessage(centre=actor.centre, partner=partner, received_by=actor, at=now)
    try:
        text = arrival.text = envelopes.decode(data)
        letter = envelopes.read(text)
        envelope = letter.envelope
        arrival.sender, arrival.distribution_id = envelope.sender, envelope.distribution_id
        arrival.kind, arrival.hub_id = letter.kind, letter.case_id
        case = _take(arrival, letter)
    except Refusal as refusal:
        identifier, sender, exercise = envelopes.markings(text)
        # A person sees the refusal at once. That of a system must not go unnoticed in the room.
        if partner:
            arrival.text, arrival.seen = envelopes.storable(text), exercise
            arrival.sender, arrival.distribution_id = sender, identifier
            _set_aside(arrival, refusal)
        error = {
            "errorCode": {"statusCode": refusal.fault.value, "statusString": refusal.fault.name},
            "errorCause": str(refusal),
            "referencedDistributionID": identifier,
        }
        to = partner.hub_id if partner else sender
        return Receipt(envelopes.wrap("RS-ERROR", error, own, to, now, exercise), refusal=refusal)
    reference = {"distributionID": envelope.distribution_id}
    ack = envelopes.wrap("RC-REF", reference, own, envelope.sender, now, letter.exercise)
    return Receipt(None if letter.verdict else ack, case, letter)


def _set_aside(arrival: HeldMessage, refusal: Refusal) -> None:
    arrival.state, arrival.cause = Held.REFUSED, str(refusal)
    same = HeldMessage.objects.filter(partner=arrival.partner, text=arrival.text)
    if arrival.pk or not same.filter(state=Held.REFUSED).exists():
        arrival.save()


@transaction.atomic
def _take(arrival: HeldMessage, letter: Letter) -> Case | None:
    partner, centre = arrival.partner, arrival.centre
    if partner and letter.senders != {partner.hub_id}:
        problem = _("This token speaks only for %(sender)s.") % {"sender": partner.hub_id}
        raise Refusal("senderID, sender.URI", problem, Fault.SENDER_INCONSISTENCY)
    if letter.verdict:
        return delivering.take_answer(arrival.received_by, letter)

    trail.lock(f"hub-message:{centre.pk}:{arrival.sender}:{arrival.distribution_id}")
    trail.lock(f"hub-case:{centre.pk}:{letter.case_id}")
    if earlier := _earlier(arrival, letter):
        return earlier.case if isinstance(earlier, Message) else None
    if letter.envelope.date_time_expires <= arrival.at:
        expiry = {"time": envelopes.stamp(letter.envelope.date_time_expires)}
        problem = _("This message expired at %(time)s.") % expiry
        raise Refusal("dateTimeExpires", problem, Fault.EXPIRED_MESSAGE_BEFORE_ROUTING)

    shared = None if letter.exercise else _find(arrival, letter)
    if shared is None:
        arrival.state = Held.EXERCISE if letter.exercise else Held.WAITING
        arrival.save()
        return None
    _apply(arrival, letter, shared)
    _release(shared)
    return shared.case


def _earlier(arrival: HeldMessage, letter: Letter) -> Message | HeldMessage | None:
    same = {name: getattr(arrival, name) for name in ("centre", "sender", "distribution_id")}
    earlier: Message | HeldMessage | None = (
        Message.objects.filter(state=Message.State.RECEIVED, **same).first()
        or HeldMessage.objects.filter(**same).exclude(state=Held.REFUSED).first()
    )
    if earlier:
        first = envelopes.read(earlier.text)
        if (first.body, first.exercise) != (letter.body, letter.exercise):
            raise Refusal("distributionID", _("This was already used for another message."))
    return earlier


def _find(arrival: HeldMessage, letter: Letter) -> SharedCase | None:
    """The case that the message is about, opened now if this is a message that opens one."""
    centre, actor, case_id = arrival.centre, arrival.received_by, letter.case_id
    shared: SharedCase | None = SharedCase.objects.filter(centre=centre, hub_id=case_id).first()
    if shared:
        return shared
    # One of ours that left as a download.
    if case := identifiers.own_case(centre, case_id):
        lock_with_merges(case)
        return sharing.shared_case(actor, locked(case, state=None), case_id)
    if not letter.opens:
        return None
    case = create_case(actor, {}, {}, taken_by=None)
    return sharing.shared_case(actor, case, case_id, origin=arrival.sender)


def _release(shared: SharedCase) -> None:
    """Apply what came before the case did. One that cannot be applied holds up no other."""
    waiting = HeldMessage.objects.filter(centre_id=shared.centre_id, hub_id=shared.hub_id)
    letters = [(envelopes.read(held.text), held) for held in waiting.filter(state=Held.WAITING)]
    for letter, held in sorted(letters, key=lambda pair: pair[0].envelope.date_time_sent):
        try:
            with transaction.atomic():
                _apply(held, letter, shared)
                held.delete()
        except Refusal as refusal:
            held.seen = False
            _set_aside(held, refusal)


def _apply(arrival: HeldMessage, letter: Letter, shared: SharedCase) -> None:
    actor, partner = arrival.received_by, arrival.partner
    lock_with_merges(shared.case)
    shared = SharedCase.objects.get(pk=shared.pk)
    case = shared.case
    if partner and partner.hub_id != shared.origin and not case.shares.filter(partner=partner):
        problem = _("This case was not shared with you or by you.")
        raise Refusal("caseId", problem, Fault.SENDER_INCONSISTENCY)

    named = partner or Partner.objects.filter(centre=actor.centre, hub_id=arrival.sender).first()
    sender = named.name if named else arrival.sender
    kept = ("centre", "partner", "sender", "distribution_id", "kind", "text", "at")
    values = {name: getattr(arrival, name) for name in kept}
    message = Message(case=case, state=Message.State.RECEIVED, **values)
    revision = delivering.record(actor, "hub.received", message, sender=sender).sequence
    ended = _ended(shared)
    try:
        # What is written here is read by the whole room, whatever the sender's language.
        with translation.override(actor.centre.language):
            reading, before = Reading(letter), shared.said(SENDER)
            Update(actor, shared, reading, "" if partner else sender).apply(letter.opens)
            news = _follow_priority(actor, shared, reading, before, sender, named)
            news |= alerting.follow(actor, shared, letter, before, sender)
    except Conflict as conflict:
        raise Refusal("caseId", str(conflict)) from None
    except ValidationError as invalid:
        raise Refusal(", ".join(getattr(invalid, "error_dict", ())), invalid.messages[0]) from None
    if news or case.revision > revision or _ended(shared) != ended or not shared.sender:
        shared.unseen, shared.sender = message, sender
    trail.record(actor, "hub.applied", shared, kind=letter.kind, unseen=shared.unseen == message)


def _ended(shared: SharedCase) -> set[str]:
    """The sender's case if it is over, and its units stood down. No other status calls anyone."""
    units = {key: shared.said(key).get("state", ()) for key in shared.told if key.startswith(UNIT)}
    ended = {key for key, state in units.items() if "ANNULE" in state}
    return ended | {SENDER} if shared.said(SENDER).get("status") in FINISHED else ended


def _follow_priority(
    actor: User,
    shared: SharedCase,
    reading: Reading,
    before: Json,
    sender: str,
    partner: Partner | None,
) -> bool:
    """Whether it is news. A priority that is only repeated undoes nothing decided here since."""
    if reading.priority in (None, before.get("priority")):
        return False
    # It may have been attached to another while this message waited for its lock.
    case = locked(levels.surviving(shared.case), state=None)
    level = case.level
    if reading.priority in case.book.levels:
        levels.raise_to(actor, case, str(reading.priority), sender, partner)
        case.refresh_from_db()
    shared.lower_level = shared.said(SENDER)["priority"]
    shared.lower_level = levels.pending(shared, case)
    return reading.priority != level


@transaction.atomic
def mark_seen(actor: User, shared: SharedCase, up_to: int) -> None:
    """`up_to` is the last message that the actor was shown: what came after it is still unseen."""
    lock_case(actor, shared.case, state=None)
    shared = SharedCase.objects.get(pk=shared.pk)
    if shared.unseen_id and shared.unseen_id <= up_to:
        shared.unseen = None
        trail.record(actor, "hub.seen", shared)


def held_for(actor: User) -> QuerySet[HeldMessage]:
    actor.require(Permission.WORK_CASES)
    return HeldMessage.objects.filter(centre_id=actor.centre_id)
