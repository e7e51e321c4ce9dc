"""The dispatcher's desk: one case, with all that can be done about it."""

from typing import Any

from django.utils import timezone

from accounts.models import User
from dispatch import nearest, repeats
from dispatch.actions.assigning import colleagues, queues
from dispatch.models import Attempt, Case, Engagement, Regulation
from dispatch.whereabouts import Whereabouts, sent_elsewhere
from places.atlas import Atlas
from protocols.engine.schema import Named

from .additions import PANELS, flags_of
from .rows import Row, with_rows


def desk(user: User, case: Case) -> dict[str, Any]:
    (case,) = with_rows([case.pk])
    row = Row(case, timezone.now(), flags_of([case])[case.pk])
    units, hospitals = nearest.candidates(case), nearest.destinations(case)
    offers = {
        key: nearest.offer(case, row.cover, key, units, hospitals) for key in row.cover.missing
    }
    requests = [r for r in case.reports.all() if r.resource]
    callbacks = case.callbacks.select_related("call", "owner", "queue")
    return {
        "user": user,
        "case": case,
        "book": case.book,
        "row": row,
        "where": Whereabouts(case, Atlas(case.centre_id)),
        "redirected": [
            (e.unit, then, nearest.quicker_than(e.unit, units))
            for e in row.cover.engagements
            if (then := sent_elsewhere(e, case))
        ],
        "is_resuscitating": any(case.book.cards[s.card].metronome for s in case.card_starts.all()),
        "approaching": [
            c
            for c in units
            if c.engagement and c.engagement.case_id == case.pk and not c.engagement.arrived
            if c.origin.is_reported and case.position
        ],
        "acts": case.is_open and user.may["work_cases"],
        "offers": [
            (offer, row.cover.missing[key], [r for r in requests if r.resource == key][-1:])
            for key, offer in offers.items()
        ],
        "awaited": _awaited(row, offers),
        "others": [c for c in units if not c.engagement or c.engagement.case_id != case.pk],
        "hospitals": hospitals,
        "reports": case.reports.select_related("engagement__unit").reverse(),
        "callbacks": callbacks.prefetch_related("attempts__made_by").reverse(),
        "partner": user.centre.partner,
        "owed": list(case.liaisons.filter(told_at=None)),
        "consultations": [
            (c, sum(u.unit.kind == c.resource and not u.engagement for u in units))
            for c in row.consultations
        ],
        "conclusions": Regulation.Kind.choices,
        "diagnoses": _diagnoses(row),
        "merges": repeats.attached(case),
        "may_take": row.handover and (row.handover.ringing or row.handover.is_for(user)),
        "colleagues": list(colleagues(case.centre_id)),
        "queues": list(queues(case.centre_id)),
        "outcomes": Attempt.Outcome.choices,
        "statuses": [(key, Engagement.Status(key).label) for key in Engagement.STEPS][:-1],
        "endings": Case.Outcome.choices,
        "panels": [panel(user, case) for panel in PANELS],
        "revision": case.revision,
    }


def _diagnoses(row: Row) -> list[Named]:
    """The codes that the patients' protocols suggest."""
    protocols = [row.case.book.protocols[n] for patient in row.patients for n in patient.protocols]
    return list({d.key: d for protocol in protocols for d in protocol.diagnoses}.values())


def _awaited(row: Row, offers: dict[str, nearest.Offer]) -> list[Any]:
    """The resources that are on their way or replaced, for which a tactic may still be chosen."""
    needs = row.cover.decided + row.cover.requested
    keys = [
        need.resource
        for need in needs
        if (unit := need.engagement) and not unit.ended_at and (unit.instead_of or not unit.arrived)
    ]
    resources = [row.case.book.resources.get(key) for key in dict.fromkeys(keys)]
    return [r for r in resources if r and r.if_distant and r.key not in offers]
