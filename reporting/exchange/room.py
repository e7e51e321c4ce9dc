"""What the board, the desk and the notices show of messages."""

from collections import defaultdict
from datetime import datetime, timedelta
from typing import Any

from django.db.models import BigIntegerField, OuterRef, Q, QuerySet, Subquery
from django.db.models.functions import Coalesce
from django.template.loader import render_to_string
from django.utils import timezone
from django.utils.text import Truncator
from django.utils.translation import gettext as _

from accounts.models import User
from dispatch.fetching import parts_held
from dispatch.models import Case, Merge
from dispatch.room.additions import Flag, Panel

from .actions import alerting, levels, sharing
from .claims import SENDER, UNIT
from .models import HeldMessage, Message, SharedCase
from .statuses import CARE_LEVELS, FINISHED, UNIT_STATUSES

# How long a message may be on its way, or wait for its case, before the room is called.
PATIENCE = timedelta(minutes=1)
URGENT_CARE = ("R1", "R2")


def _shown_on(rows: QuerySet[Any], cases: list[int]) -> QuerySet[Any]:
    """What concerns a case that was attached to another shows on that one too."""
    merges = Merge.objects.filter(undone_at=None)
    sources = merges.filter(case__in=cases).values_list("source", flat=True)
    target = Subquery(merges.filter(source=OuterRef("case")).values("case"))
    rows = rows.annotate(shown_on=Coalesce(target, "case", output_field=BigIntegerField()))
    return rows.filter(case__in=[*cases, *sources])


def flags(cases: list[Case]) -> dict[int, list[Flag]]:
    if not parts_held(cases, "shared", "hub_messages", "merges"):
        return {}
    by_id, found = {case.pk: case for case in cases}, defaultdict(list)
    for shared in _shown_on(SharedCase.objects.exclude(sender=""), list(by_id)):
        case = by_id.get(shared.shown_on) or by_id[shared.case_id]
        about = {"sender": Truncator(shared.sender).chars(40), **shared.said(SENDER)}
        if shared.unseen_id:
            found[case.pk].append(Flag(_("New from %(sender)s") % about, "bad", urgent=True))
        else:
            found[case.pk].append(Flag(_("From %(sender)s") % about))
        if (code := alerting.care_level(about)) in URGENT_CARE:
            found[case.pk].append(Flag(f"{code} {CARE_LEVELS[code]}", "warn"))
        if levels.pending(shared, case):
            found[case.pk].append(Flag(_("%(priority)s proposed") % about, "warn"))
        if about.get("status") in FINISHED:
            found[case.pk].append(Flag(_("Ended by its sender")))
    outstanding = Message.objects.filter(case__in=by_id, state__in=Message.OUTSTANDING)
    late: dict[tuple[int, str], bool] = defaultdict(bool)
    for case_id, name, state, at in outstanding.values_list("case", "partner__name", "state", "at"):
        late[case_id, name] |= state == Message.State.FAILED or at < timezone.now() - PATIENCE
    for (case_id, name), urgent in late.items():
        text = _("Undelivered to %(partner)s") % {"partner": name}
        found[case_id].append(Flag(text, "bad" if urgent else "warn", urgent))
    return found


def panel(user: User, case: Case) -> Panel:
    shared = _shown_on(SharedCase.objects.exclude(sender=""), [case.pk]).select_related("case")
    messages = case.hub_messages.filter(state__in=Message.OUTSTANDING).defer("text")
    outstanding = list(messages.select_related("retry").order_by("state", "id"))
    # A partner may refuse a message after the sharing was stopped.
    current = Q(stopped=False) | Q(partner__in=[message.partner_id for message in outstanding])
    shares = list(case.shares.filter(current).select_related("partner"))
    others = sharing.reachable(case.centre_id).exclude(pk__in=[s.partner_id for s in shares])
    context = {
        "user": user,
        "case": case,
        "received": [
            (one, levels.pending(one, case), one.said(SENDER).get("priority"), _units(one))
            for one in shared
        ],
        "shares": [(s, [m for m in outstanding if m.partner_id == s.partner_id]) for s in shares],
        "partners": list(others),
    }
    # The format is France's. Elsewhere the desk is spared it until a partner is set up.
    if not (user.centre.phone_region == "FR" or shared or shares or others):
        return Panel()
    return Panel(*(render_to_string(f"exchange/desk_{p}.html", context) for p in Panel._fields))


def _units(shared: SharedCase) -> list[tuple[str, object, datetime | None]]:
    units: list[tuple[str, object, datetime | None]] = []
    for subject in sorted(key for key in shared.told if key.startswith(UNIT)):
        said = shared.said(subject)
        status, at = said.get("state", ("DECISION", ""))
        name = said.get("name", subject.rpartition(".")[2])
        units.append((name, UNIT_STATUSES[status], datetime.fromisoformat(at) if at else None))
    return units


def notices(centre_id: int) -> str:
    """Of closed cases too, which the board does not show."""
    since, here = timezone.now() - PATIENCE, Q(centre_id=centre_id)
    unseen = SharedCase.objects.filter(here, unseen__isnull=False).select_related("case")
    late = Q(state=Message.State.FAILED) | Q(state=Message.State.UNDELIVERED, at__lt=since)
    stuck = Message.objects.filter(here, late).select_related("case", "partner").defer("text")
    stray = Q(state=HeldMessage.State.REFUSED) | Q(state=HeldMessage.State.WAITING, at__lt=since)
    context = {
        "unseen": sorted(
            unseen.defer("told"), key=lambda s: (s.case.book.rank(s.case.level), s.pk)
        ),
        "stuck": list(stuck.order_by("case", "id").distinct("case")),
        "held": HeldMessage.objects.filter(here, stray, seen=False).values_list("pk", flat=True),
    }
    return render_to_string("exchange/notices.html", context)
