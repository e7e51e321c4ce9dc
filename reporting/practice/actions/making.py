"""Make a practice call from a protocol's example, and retire one."""

import secrets

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.text import Truncator
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from accounts.models import User
from accounts.roles import Permission
from audit.conflicts import Conflict
from protocols import wording
from protocols.engine.rulebook import Rulebook
from protocols.engine.schema import Example
from protocols.engine.search import search
from protocols.engine.triage import evaluate
from protocols.models import Amendment
from reporting.practice import catalogue
from reporting.practice.models import Assignment, MadeCall
from reporting.practice.scripts import Script
from reporting.practice.truth import Truth, misfit, stated

MAX_OPENING = 240
TITLE_WIDTH = 70


def make_call(
    actor: User, number: str, example: Example, opening: str, amendment: Amendment | None = None
) -> MadeCall:
    """`number` is the example's protocol. The example's own title is kept for the debrief."""
    actor.require(Permission.OVERSEE_RECORDS, amendment.centre_id if amendment else None)
    book = catalogue.book_of(actor.centre, amendment)
    language = (get_language() or actor.centre.language)[:2]
    opening = " ".join(opening.split())
    if len(opening) > MAX_OPENING:
        raise ValidationError(_("Use at most %(limit)s characters.") % {"limit": MAX_OPENING})
    if "\x00" in opening:
        raise ValidationError(_("This holds a character that cannot be stored."))
    protocols = _protocols(book, number, example, opening)
    opening = opening or example.facts.get(book.frame.complaint or "") or _by_title(book, protocols)
    script = Script(
        key=f"made-{secrets.token_hex(6)}",
        title={language: Truncator(opening).chars(TITLE_WIDTH)},
        opening={language: opening},
        lesson={language: example.title},
        protocols=protocols,
        facts=example.facts,
        rows=example.rows,
        unknown=example.unknown,
    )
    if problem := misfit(book, script):
        raise Conflict("call_misfits", problem)
    # An example's own level leaves out the safety net, and it may have none.
    script = script.model_copy(update={"level": evaluate(book, stated(book, script)).level})
    level = Truth(book, script).expected.level
    if level is None:
        raise Conflict("no_level", _("This rulebook gives this call no level to compare with."))
    stored = script.model_dump(mode="json") | {"level": level}
    return MadeCall.objects.create(
        centre=actor.centre, script=stored, amendment=amendment, made_by=actor
    )


def _protocols(book: Rulebook, number: str, example: Example, opening: str) -> tuple[str, ...]:
    """A red flag's example may name none. It then gets the one that a call-taker would choose."""
    named = [n for n in dict.fromkeys((number, *example.protocols)) if not book.always_applies(n)]
    if named:
        return tuple(named)
    flags = [book.nodes[k] for k in (*example.holding, *example.not_holding) if k in book.nodes]
    found = [protocol.number for protocol in search(book, opening)[:1]] if opening else []
    found += [n for flag in flags for n in flag.row.asked_under if n in book.protocols]
    found += [protocol.number for protocol in search(book, example.title)[:1]]
    if not found:
        message = _("This example names no protocol. Write an opening line that suggests one.")
        raise ValidationError(message)
    return (found[0],)


def _by_title(book: Rulebook, protocols: tuple[str, ...]) -> str:
    title = wording.text(book.protocols[protocols[0]].title)
    return _("Hello, I’m calling about this: %(complaint)s.") % {"complaint": title}


@transaction.atomic
def retire(actor: User, call: MadeCall) -> None:
    """Its attempts stay. Those who had yet to take it are no longer asked to."""
    actor.require(Permission.OVERSEE_RECORDS, call.centre_id)
    call.is_retired = True
    call.save()
    Assignment.objects.filter(call=call.script["key"], met_by=None).delete()
