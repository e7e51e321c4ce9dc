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
from protocols.models import Amendment
from reporting.practice import catalogue, examples
from reporting.practice.models import Assignment, MadeCall
from reporting.practice.scripts import Script
from reporting.practice.truth import misfit, truth_of

MAX_OPENING = 240
MAX_LESSON = 400
TITLE_WIDTH = 70


def make_call(
    actor: User,
    number: str,
    example: Example,
    opening: str,
    amendment: Amendment | None = None,
    lesson: str = "",
) -> MadeCall:
    """`number` is the example's protocol. With no lesson, the debrief words one from the rows."""
    actor.require(Permission.OVERSEE_RECORDS, amendment.centre_id if amendment else None)
    book = catalogue.book_of(actor.centre, amendment)
    language = (get_language() or actor.centre.language)[:2]
    opening, lesson = _checked(opening, MAX_OPENING), _checked(lesson, MAX_LESSON)
    script = examples.script_of(book, number, example)
    if problem := misfit(book, script):
        raise Conflict("call_misfits", problem)
    level = truth_of(book, script).checked_level()
    opening = opening or example.facts.get(book.frame.complaint or "") or _by_title(book, script)
    stored = script.model_dump(mode="json") | {
        "key": f"made-{secrets.token_hex(6)}",
        "title": {language: Truncator(opening).chars(TITLE_WIDTH)},
        "opening": {language: opening},
        "lesson": {language: lesson} if lesson else None,
        "level": level,
    }
    return MadeCall.objects.create(
        centre=actor.centre, script=stored, amendment=amendment, made_by=actor
    )


def _checked(typed: str, limit: int) -> str:
    words = " ".join(typed.split())
    if len(words) > limit:
        raise ValidationError(_("Use at most %(limit)s characters.") % {"limit": limit})
    if "\x00" in words:
        raise ValidationError(_("This holds a character that cannot be stored."))
    return words


def _by_title(book: Rulebook, script: Script) -> str:
    if script.is_protocol_guessed:
        raise ValidationError(_("This example names no protocol. Write the caller’s first words."))
    title = wording.text(book.protocols[script.protocols[0]].title)
    return _("Hello, I’m calling about this: %(complaint)s.") % {"complaint": title}


@transaction.atomic
def retire(actor: User, call: MadeCall) -> None:
    """Its attempts stay. Those who had yet to take it are no longer asked to."""
    actor.require(Permission.OVERSEE_RECORDS, call.centre_id)
    call.is_retired = True
    call.save()
    Assignment.objects.filter(call=call.script["key"], met_by=None).delete()
