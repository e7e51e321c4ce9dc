"""One line of the board for each open case."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from functools import cached_property

from django.conf import settings
from django.contrib.postgres.expressions import ArraySubquery
from django.db.models import Exists, OuterRef, Prefetch
from django.template.loader import render_to_string
from django.utils import timezone
from django.utils.safestring import mark_safe
from django.utils.translation import get_language
from django.utils.translation import gettext_lazy as _

from accounts.models import User
from dispatch.callers_words import unheeded_dangers
from dispatch.case_cache import CaseCache, good_until
from dispatch.cover import Cover, Deadline, cover_of, rises_to_decide, sent_back, with_cover
from dispatch.dangers import Dangers, dangers_of, shown_notes
from dispatch.fetching import last_events
from dispatch.models import (
    Alert,
    Callback,
    Case,
    Consultation,
    Handover,
    Patient,
    Post,
    Referral,
    Report,
    Task,
)
from dispatch.repeats import elsewhere
from dispatch.story import JUST_AFTER_TOP_LEVEL
from dispatch.victims import Victims
from dispatch.whereabouts import Whereabouts, latest_fixes, sent_elsewhere, with_versions
from places.atlas import Atlas
from places.models import MapImport

from .additions import Flag, flags_of
from .briefing import with_briefing
from .states import NOW, State, headline_of, states_of

GROUPS = (_("To act on now"), _("Being triaged"), _("Under way or waiting"), _("With the duty GP"))
FEW_STATES = 4
# A longer board takes longer to show that a person or a unit was renamed, and costs no more.
ROWS_A_MINUTE = 250


@dataclass(frozen=True)
class Row:
    """A case that was fetched by `with_rows`, as it stands at `now`."""

    case: Case
    now: datetime
    flags: Sequence[Flag] = ()
    minutes_kept: float = 1

    @cached_property
    def states(self) -> list[State]:
        return states_of(self)

    @cached_property
    def first_states(self) -> list[State]:
        """Those that fit on the row, and any other that means "act now". The desk has them all."""
        return [s for place, s in enumerate(self.states) if place < FEW_STATES or s.tone == NOW]

    @property
    def other_states(self) -> list[str]:
        return [state.text for state in self.states[len(self.first_states) :]]

    @cached_property
    def headline(self) -> State | None:
        return headline_of(self)

    @cached_property
    def dangers(self) -> Dangers:
        return dangers_of(self.case)

    @cached_property
    def victims(self) -> Victims:
        return Victims(self.case)

    @property
    def tasks(self) -> list[Task]:
        return [task for task in self.case.tasks.all() if not task.settled_at]

    @property
    def has_standing_note(self) -> bool:
        return bool(shown_notes(self.case))

    @cached_property
    def cover(self) -> Cover:
        return cover_of(self.case)

    @cached_property
    def deadline(self) -> Deadline | None:
        return next(iter(self.cover.deadlines), None)

    @cached_property
    def patients(self) -> list[Patient]:
        return [patient for patient in self.case.patients.all() if not patient.detached]

    @property
    def overdue(self) -> bool:
        return bool(self.deadline and self.deadline.at <= self.now)

    @property
    def triage_again(self) -> bool:
        return any(patient.triage_again for patient in self.patients)

    @property
    def undecided_patients(self) -> list[Patient]:
        """A victim who was given a category on scene needs no level of their own."""
        return [patient for patient in self.patients if not (patient.level or patient.category)]

    @property
    def undecided(self) -> bool:
        return bool(self.undecided_patients) or not self.case.level

    @property
    def callbacks(self) -> list[Callback]:
        pending: list[Callback] = vars(self.case)["pending_callbacks"]
        return pending

    @property
    def callback_due(self) -> bool:
        return any(callback.due_at <= self.now for callback in self.callbacks)

    @property
    def alerts(self) -> list[Alert]:
        return [alert for alert in self.case.alerts.all() if not alert.acknowledged_at]

    @property
    def rise_to_decide(self) -> Alert | None:
        return next(reversed(rises_to_decide(self.case, self.case.alerts.all())), None)

    @property
    def room_alerts(self) -> list[Alert]:
        return [alert for alert in self.alerts if alert.is_for_the_room]

    @property
    def age_conflict(self) -> bool:
        return any(patient.age_conflict for patient in self.patients)

    @property
    def handover(self) -> Handover | None:
        return next((h for h in self.case.handovers.all() if h.state == h.State.WAITING), None)

    @property
    def holder(self) -> User | None:
        return self.case.holder

    @property
    def consultations(self) -> list[Consultation]:
        return [c for c in self.case.consultations.all() if c.state == c.State.WAITING]

    @property
    def last_report(self) -> Report | None:
        return max(self.case.reports.all(), key=lambda report: report.pk, default=None)

    @property
    def finished(self) -> bool:
        cover = self.cover
        goes_on = cover.under_way or cover.with_gp or cover.missing or cover.uncovered
        seen = any(referral.state == Referral.State.DONE for referral in cover.referrals)
        return bool(cover.engagements or seen) and not goes_on

    @property
    def seen_by_gp(self) -> Referral | None:
        """The referral whose outcome ends the case, if nothing else is left to do."""
        done = [r for r in self.cover.referrals if r.state == Referral.State.DONE]
        return done[-1] if done and self.finished and not self.callbacks else None

    @property
    def to_refer(self) -> bool:
        """A post takes a patient at once, so there is no reason to wait as for a free unit."""
        return any(kind in self.cover.missing for kind in vars(self.case)["kinds_of_post"])

    @property
    def alarm(self) -> str:
        """For a case at the top level, what names this time that it got there."""
        case, rank = self.case, self.case.book.rank
        if self.outgrown and rank(self.outgrown) == 0 and case.level:
            return f"{case.reference}:proposed:{len(case.decisions.all())}"
        if not case.is_top_level:
            return ""
        raised = [d for d in case.decisions.all() if rank(d.previous_level) > rank(d.level) == 0]
        return f"{case.reference}:{raised[-1].pk}:{len(case.calls.all())}"

    @cached_property
    def outgrown(self) -> str | None:
        """The level that the answers propose, where nobody has decided with it in view."""
        levels = (patient.proposed_level for patient in self.patients if patient.outgrown_at)
        return min(levels, key=self.case.book.rank, default=None)

    @property
    def other_addresses(self) -> list[str]:
        merges = [merge for merge in self.case.merges.all() if not merge.undone_at]
        return [m.source.full_address for m in merges if elsewhere(self.case, m.source)]

    @property
    def has_moved(self) -> bool:
        return any(sent_elsewhere(engagement, self.case) for engagement in self.cover.engagements)

    @property
    def phone_is_far(self) -> bool:
        if not latest_fixes(self.case):
            return False
        phones = Whereabouts(self.case, Atlas(self.case.centre_id, wait=0)).phones
        return any(phone.gap or phone.moved for phone in phones)

    @cached_property
    def group(self) -> int:
        cover = self.cover
        if (
            self.overdue
            or self.triage_again
            or self.callback_due
            or self.room_alerts
            or self.rise_to_decide
            or self.outgrown
            or self.consultations
            or cover.at_once
            or cover.uncovered
            or self.unheeded
            or self.to_refer
            or self.tasks
            or self.victims.serious_without_unit
            or any(flag.urgent for flag in self.flags)
        ):
            return 0
        if self.undecided:
            return 1
        return 3 if cover.with_gp and not (cover.under_way or cover.missing) else 2

    @cached_property
    def sent_back(self) -> list[Patient]:
        """The patients whom a GP found more urgent, and who wait for a new decision."""
        ids = {referral.patient_id for referral in sent_back(self.case)}
        return [patient for patient in self.patients if patient.pk in ids]

    @cached_property
    def refused(self) -> set[str]:
        """What a GP has just refused as too little is not offered again before a new decision."""
        return {referral.resource for referral in self.cover.referrals if self.sent_back}

    @cached_property
    def unheeded(self) -> list[str]:
        return unheeded_dangers(self.case)

    @cached_property
    def rank(self) -> float:
        """A case whose level says nothing of its urgency comes just after the top level."""
        case = self.case
        rank = min(case.book.rank(level) for level in (case.level, self.outgrown))
        has_plan = any(task.is_plan for task in self.tasks)
        is_grave = self.sent_back or self.unheeded or has_plan or self.victims.serious_without_unit
        return min(rank, JUST_AFTER_TOP_LEVEL) if is_grave else rank

    @cached_property
    def order(self) -> tuple[int, float, bool, datetime]:
        return self.group, self.rank, not self.overdue, self.case.opened_at

    @cached_property
    def html(self) -> str:
        """Without the template's indentation, which would be half of a board."""
        lines = render_to_string("room/case_row.html", {"row": self}).split("\n")
        return mark_safe(" ".join(filter(None, map(str.strip, lines))))

    @cached_property
    def good_until(self) -> datetime:
        """When the clock alone may change it."""
        moments = [
            self.deadline.at if self.deadline else None,
            *(callback.due_at for callback in self.callbacks),
            *(consultation.lapses_at for consultation in self.consultations),
        ]
        return good_until(self.case, self.now, moments, self.minutes_kept)


def with_rows(ids: Collection[int]) -> list[Case]:
    if not ids:
        return []
    pending = Callback.objects.filter(settled_at=None).select_related("call", "owner", "queue")
    cases = Case.objects.filter(pk__in=ids).select_related("centre", "opened_by")
    imports = MapImport.objects.filter(centre=OuterRef("centre"))
    kinds = Post.objects.filter(centre=OuterRef("centre"), is_active=True).values("kind")
    annotated = cases.annotate(can_be_verified=Exists(imports), kinds_of_post=ArraySubquery(kinds))
    fetched = with_cover(
        with_briefing(list(annotated)),
        Prefetch("callbacks", pending, to_attr="pending_callbacks"),
        Prefetch("tasks", Task.objects.select_related("settled_by")),
        "alerts",
        "caller_positions",
    )
    return with_versions(fetched)


# By centre and language.
_caches: defaultdict[tuple[int, str | None], CaseCache[Row]] = defaultdict(CaseCache)


def open_rows(centre_id: int) -> list[Row]:
    """In the board's order. Only cases that have changed since the last call are read in full."""
    heads, now = last_events(centre_id), timezone.now()
    cache = _caches[centre_id, get_language()]
    # A row holds its HTML, which in `make dev` must follow the templates.
    rows = {} if settings.DEBUG else cache.current(heads, now)
    minutes = max(1, len(heads) / ROWS_A_MINUTE)
    unknown = with_rows(heads.keys() - rows.keys())
    rows |= {case.pk: Row(case, now, [], minutes) for case in unknown}
    for pk, flags in flags_of([row.case for row in rows.values()]).items():
        if flags != rows[pk].flags:
            rows[pk] = replace(rows[pk], flags=flags)
    for pk, row in rows.items():
        cache.keep(pk, heads[pk], row.now, row.good_until, row)
    return sorted(rows.values(), key=lambda row: row.order)
