"""Whom an account is about, and how its sentences give times, names and people's words."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from typing import TypeVar

from django.utils.formats import date_format
from django.utils.text import Truncator
from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from accounts.models import User
from audit import trail
from dispatch.models import Call, Case, Engagement, Patient
from protocols import wording

LONGEST_QUOTE = 160
# A shorter delay is given to the second.
EXACT_SECONDS = 600
# Among sentences, this ends a paragraph.
BREAK = ""
Item = TypeVar("Item")


class Detail(str):
    """A sentence that gives way first when the page is full."""

    __slots__ = ()


@dataclass
class Reading:
    case: Case
    viewer: User
    # The one patient whom a copy is for. None for the whole case.
    patient: Patient | None = None
    # Whether the case also tells of other people, so that nothing it shares may be repeated.
    is_discreet: bool = False
    # Takes other people's names out of a text.
    mask: Callable[[str], str] = str
    # Set once something has been left to the timeline.
    is_abridged: bool = False

    @cached_property
    def patients(self) -> list[Patient]:
        """Those of whom the account may speak."""
        return [self.patient] if self.patient else list(self.case.patients.filter(detached=False))

    @cached_property
    def calls(self) -> list[Call]:
        """The earliest first. A copy leaves out those that were attached for another patient."""
        calls = self.case.calls.filter(detached=False).order_by("received_at", "number")
        if self.patient:
            for merge in self.case.merges.all():
                if self.patient.number not in merge.patients.values():
                    calls = calls.exclude(number__in=merge.calls.values())
        return list(calls)

    @cached_property
    def engagements(self) -> list[Engagement]:
        found = self.case.engagements.select_related("unit", "hospital")
        return list(found.order_by("engaged_at", "pk"))

    @property
    def start(self) -> datetime:
        return self.calls[0].received_at

    @cached_property
    def _mixed(self) -> list[tuple[datetime, datetime]]:
        if not self.patient:
            return []
        number = self.patient.number
        events = trail.events(self.case.audit_subject)
        restored = events.filter(code="patient.unmerged", data__patient=number)
        spans = []
        for merge in self.case.merges.all():
            was_paired = number in merge.patients.values() and number not in merge.added_patients
            if merge.undone_at and was_paired:
                end = restored.filter(at__gte=merge.undone_at).first()
                spans.append((merge.merged_at, end.at if end else merge.undone_at))
        return spans

    def is_mixed(self, at: datetime) -> bool:
        """Whether the copy's patient then held someone else's answers, by a merge since undone."""
        return any(start <= at <= end for start, end in self._mixed)

    def day(self, at: datetime) -> str:
        return _written(at.astimezone(self.case.centre.zone), "l j F Y")

    def time(self, at: datetime) -> str:
        """With its day, unless that is the day of the first call."""
        local, start = (moment.astimezone(self.case.centre.zone) for moment in (at, self.start))
        if local.date() == start.date():
            return f"{local:%H:%M}"
        day = _written(local, "j F" if local.year == start.year else "j F Y")
        return _("%(time)s on %(day)s") % {"time": f"{local:%H:%M}", "day": day}

    def delay(self, at: datetime, since: datetime | None = None) -> str:
        """From the first call, unless another start is given."""
        total = max(int((at - (since or self.start)).total_seconds()), 1)
        hours, minutes, seconds = total // 3600, total // 60 % 60, total % 60
        parts = {"H": hours, "M": minutes, "S": seconds if total < EXACT_SECONDS else 0}
        return wording.duration("PT" + "".join(f"{n}{unit}" for unit, n in parts.items() if n))

    def words(self, text: str) -> str:
        """What someone typed about one of `patients`, cut short and with no other's name."""
        return Truncator(" ".join(self.mask(text).split())).chars(LONGEST_QUOTE)

    def shared(self, text: str) -> str:
        """What someone typed about the whole case. Blank if it could describe another patient."""
        return "" if self.is_discreet else self.words(text)

    def about(self, patient: Patient, sentence: str) -> str:
        """Says whom a sentence is about, where the account has several patients."""
        if len(self.patients) == 1:
            return sentence
        values = {"patient": patient.name or patient, "sentence": sentence}
        return _("%(patient)s: %(sentence)s") % values

    def some(self, items: Sequence[Item], most: int) -> list[Item]:
        """The first few and the last."""
        if len(items) <= most:
            return list(items)
        self.is_abridged = True
        return [*items[: most - 1], items[-1]]


def _written(day: datetime, pattern: str) -> str:
    first = pgettext("the first day of a month, as in 1 March", "1")
    return " ".join(first if word == "1" else word for word in date_format(day, pattern).split())


def because(reason: str) -> list[str]:
    if not reason:
        return []
    return [_("The reason given was: “%(reason)s”.") % {"reason": reason.rstrip(".")}]
