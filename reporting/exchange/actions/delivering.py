"""What becomes of a message that was queued: it is acknowledged, refused, retried or given up."""

import json
from contextlib import suppress
from datetime import timedelta
from typing import cast

from django.db import transaction
from django.utils import timezone

from accounts.models import User
from audit import trail
from audit.models import Event
from dispatch.actions import liaison
from dispatch.actions.locking import locked
from dispatch.models import Case
from reporting.exchange import envelopes
from reporting.exchange.envelopes import Letter, Refusal
from reporting.exchange.models import Message, Partner, Retry
from reporting.exchange.transport import Answer

State = Message.State
LONGEST_WAIT = 30


def record(actor: User | None, code: str, message: Message, **data: str) -> Event:
    about = {"kind": message.kind, "distribution_id": message.distribution_id}
    return trail.record(actor, code, message, reason=message.cause, **about, **data)


def answer_to(message: Message, answer: Answer) -> Letter | None:
    """An RC-REF or RS-ERROR about this very message, bare or as Vigie's own `ack`."""
    with suppress(Refusal):
        data = envelopes.parse(envelopes.decode(answer.body))
        letter = envelopes.read(json.dumps(data.get("ack", data), ensure_ascii=False))
        if letter.verdict and letter.verdict[0] == message.distribution_id and not letter.exercise:
            return letter
    return None


@transaction.atomic
def conclude(message: Message, answer: Answer) -> None:
    """After a post. A status of 200 is no acknowledgement."""
    if letter := answer_to(message, answer):
        _settle(None, message, letter)
        return
    now = timezone.now()
    if now >= message.at + envelopes.LIFETIME:
        _settle(None, message, None, answer.problem)
        return
    retry = Retry.objects.filter(message=message).first() or Retry(message=message)
    retry.attempts, retry.problem = retry.attempts + 1, answer.problem[:300]
    retry.due_at = now + timedelta(seconds=min(2 ** min(retry.attempts, 10), LONGEST_WAIT))
    retry.save()


def take_answer(actor: User, letter: Letter) -> Case | None:
    """One that comes as a message of its own. No answer is ever sent to an answer."""
    about = letter.verdict[0] if letter.verdict else ""
    sent = Message.objects.filter(centre=actor.centre, distribution_id=about)
    sent = sent.filter(partner__hub_id=letter.envelope.sender).exclude(state=State.RECEIVED)
    message: Message | None = sent.first()
    if message is None or letter.exercise:
        return None
    _settle(actor, message, letter)
    return message.case


def _settle(actor: User | None, message: Message, letter: Letter | None, problem: str = "") -> None:
    case = locked(message.case, state=None)
    message = case.hub_messages.get(pk=message.pk)
    cause = letter.verdict[1] if letter and letter.verdict else problem
    state = State.FAILED if cause else State.ACKNOWLEDGED
    # A partner may acknowledge a message, and find later that it cannot use it.
    if message.state in (state, State.WITHDRAWN) or not (
        letter or message.state == State.UNDELIVERED
    ):
        return
    message.state, message.cause = state, cause[:1000]
    message.answer = envelopes.storable(letter.text) if letter else ""
    partner = cast(Partner, message.partner)
    code = "hub.expired" if not letter else "hub.refused" if cause else "hub.acknowledged"
    record(actor, code, message, to=partner.name)
    Retry.objects.filter(message=message).delete()
    if not cause and partner.kept_informed and message.tells_up_to:
        liaison.settle(actor, case, f"{partner.name} (Hub Santé)", message.tells_up_to)
