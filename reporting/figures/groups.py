"""The groups of cases that the dashboard counts. A figure and the list behind it share one."""

from itertools import pairwise
from typing import Any, NamedTuple

from django.db.models import Q
from django.utils.text import format_lazy
from django.utils.translation import gettext_lazy as _

from reporting.reviews.models import Verdict

from .models import Adherence

TIMES = {
    "to_decision": _("Time to decision"),
    "to_cpr": _("Time to phone CPR"),
    "turnout": _("Turnout time"),
    "travel": _("Travel time"),
    "on_scene": _("Time on scene"),
    "to_arrival": _("From the call to the first arrival"),
}
TARGET_SECONDS = 60
_BOUNDS = (30, TARGET_SECONDS, 90, 120, 180, 300)


class Group(NamedTuple):
    label: Any
    test: Q
    # The time by which its cases are listed, the longest first.
    time: str = ""


BANDS = {
    f"≤ {_BOUNDS[0]}": Q(to_decision__lte=_BOUNDS[0]),
    **{f"{a}–{b}": Q(to_decision__gt=a, to_decision__lte=b) for a, b in pairwise(_BOUNDS)},
    f"> {_BOUNDS[-1]}": Q(to_decision__gt=_BOUNDS[-1]),
}
GROUPS: dict[str, Group] = {
    **{name: Group(label, Q(**{f"{name}__isnull": False}), name) for name, label in TIMES.items()},
    **{
        f"band_{n}": Group(format_lazy("{}, {} s", TIMES["to_decision"], band), test, "to_decision")
        for n, (band, test) in enumerate(BANDS.items())
    },
    "in_target": Group(_("Decided within 60 s"), Q(to_decision__lte=TARGET_SECONDS), "to_decision"),
    "undecided": Group(_("No decision yet"), Q(to_decision=None)),
    "cpr_not_started": Group(
        _("Phone CPR called for, not started"), Q(cpr_asked=True, to_cpr=None)
    ),
    **{kind.value: Group(kind.label, Q(adherence=kind)) for kind in Adherence},
    "no_proposal": Group(_("Decided with no proposal"), Q(adherence="", to_decision__isnull=False)),
    **{verdict.value: Group(verdict.label, Q(verdict=verdict)) for verdict in Verdict},
    "with_outcome": Group(_("Cases with an outcome"), Q(has_outcome=True)),
    "on_time": Group(_("Callbacks on time"), Q(callbacks_on_time__gt=0)),
    "late": Group(_("Late callbacks"), Q(callbacks_late__gt=0)),
}
