"""The policy that applies, and the one that a centre starts with."""

from datetime import datetime

from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from protocols.editions import rulebook_in_force
from protocols.engine import durations
from protocols.engine.rulebook import Rulebook

from .models import RULES, Policy

SAMPLE_PERCENT = 3
# A level is low, until the centre says otherwise, if no help need leave this soon.
PROMPT_SECONDS = 15 * 60
CHECKLIST = [
    _("The address and a number to call back were confirmed."),
    _("Consciousness and breathing were checked first."),
    _("The protocol chosen fits what the caller said."),
    _("The urgent questions were asked, and the answers recorded."),
    _("The level was decided without needless delay."),
    _("Any departure from the proposal has a sound reason."),
    _("The caller got the right advice or first-aid guidance."),
    _("The caller was told what would happen, and when to call again."),
]


def default(book: Rulebook) -> Policy:
    low = [
        level.key
        for level in book.frame.levels
        if not level.send_within or durations.seconds(level.send_within) > PROMPT_SECONDS
    ]
    return Policy(
        number=0,
        rules=[rule.value for rule in RULES],
        low_levels=low,
        sample_percent=SAMPLE_PERCENT,
        checklist=[str(point) for point in CHECKLIST],
    )


def of_centre(centre_id: int) -> QuerySet[Policy]:
    return Policy.objects.filter(centre_id=centre_id).order_by("-number")


def in_force(centre_id: int) -> Policy:
    return of_centre(centre_id).first() or default(rulebook_in_force(centre_id))


def numbered(centre_id: int, number: int) -> Policy:
    policy = of_centre(centre_id).filter(number=number).first()
    return policy or default(rulebook_in_force(centre_id))


def at(moment: datetime, policies: QuerySet[Policy], book: Rulebook) -> Policy:
    return next((policy for policy in policies if policy.made_at <= moment), None) or default(book)
