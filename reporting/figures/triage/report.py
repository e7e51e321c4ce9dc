"""The rates, laid out as tables. Each line carries the query of the patients behind it."""

from typing import Any, NamedTuple

from django.urls import reverse
from django.utils.http import urlencode
from django.utils.translation import gettext as _

from accounts.models import User
from protocols import wording
from reporting.figures.forms import Selection
from reporting.reviews.models import verdict_on

from . import rates
from .rates import Rates, Share

# With fewer outcomes than this, a person gets counts and no rate.
FEWEST_FOR_A_PERSON = 30
# With fewer than this, no line is pointed out.
FEWEST_TO_STAND_OUT = 10
MOST_LINES = 12


class Line(NamedTuple):
    label: str
    rates: Rates
    url: str
    # Of a row or a red flag that is in the rulebook in force.
    node: Any = None
    is_rated: bool = True
    # Its whole interval of under-triage lies above that of the selection.
    stands_out: bool = False


class Table(NamedTuple):
    key: str
    title: str
    lines: list[Line]
    left_out: int = 0


class Report:
    fewest_to_stand_out = FEWEST_TO_STAND_OUT

    def __init__(self, selection: Selection, in_full: str = "") -> None:
        """`in_full` is the key of the table that shows all its lines."""
        self.book, self.asked, self.in_full = selection.book, selection.asked, in_full
        self.patients = selection.patients()
        self.overall = rates.overall(self.patients)
        self.by_level = rates.coverage(selection.figures())
        self.coverage = Share(*map(sum, zip(Share(0, 0), *self.by_level.values(), strict=True)))
        self.arrests = rates.arrests(self.patients)
        self._list = reverse("triage-patients")

    def url(self, **detail: Any) -> str:
        return f"{self._list}?{urlencode(self.asked | detail)}"

    def tables(self) -> list[Table]:
        return [
            self._of_rulebook("protocols", "protocol", _("By protocol")),
            self._of_rulebook("rows", "row", _("By row")),
            self._of_rulebook("flags", "flag", _("By red flag")),
            self._of_people(),
        ]

    def _of_rulebook(self, column: str, name: str, title: str) -> Table:
        """Those with the most under-triages first."""
        found = rates.by(self.patients, column)
        keys = sorted(found, key=lambda k: (-found[k].under.part, -found[k].under.whole, k))
        shown = keys if column == self.in_full else keys[:MOST_LINES]
        lines = [
            Line(
                label=self._label(key),
                rates=found[key],
                url=self.url(**{name: key}),
                node=self.book.nodes.get(key),
                stands_out=self._stands_out(found[key].under),
            )
            for key in shown
        ]
        return Table(column, title, lines, len(keys) - len(shown))

    def _stands_out(self, under: Share) -> bool:
        is_above = under.interval[0] > self.overall.under.interval[1]
        return is_above and under.whole >= FEWEST_TO_STAND_OUT

    def _label(self, key: str) -> str:
        book = self.book
        if key in book.flags:
            return wording.text(book.flags[key].row.label)
        if key in book.nodes:
            return wording.row(book, key)
        if key in book.protocols:
            return wording.protocol(book, key)
        return f"{key} · {_('No longer in the rulebook')}"

    def _of_people(self) -> Table:
        """In the order of their names, since each takes a different mix of calls."""
        found = rates.by(self.patients, "call_taker")
        lines = [
            Line(
                label=person.full_name,
                rates=found[person.pk],
                url=self.url(call_taker=person.pk),
                is_rated=found[person.pk].under.whole >= FEWEST_FOR_A_PERSON,
            )
            for person in User.objects.filter(pk__in=found).order_by("full_name")
        ]
        return Table("people", _("By call-taker"), lines)

    def matrix(self) -> list[dict[str, Any]]:
        """A line for each level decided, with a cell for each level needed."""
        counts, levels = rates.by_levels(self.patients), self.book.levels
        return [
            {
                "level": decided,
                "coverage": self.by_level.get(decided),
                "cells": [
                    {
                        "count": counts.get((decided, needed), 0),
                        "verdict": verdict_on(self.book, decided, needed).value,
                        "url": self.url(level=decided, needed=needed),
                    }
                    for needed in levels
                ],
            }
            for decided in levels
        ]

    def arrest_times(self) -> list[tuple[str, int, Any]]:
        labels = {
            "to_recognition": _("From the call to recognition"),
            "to_cpr": _("From the call to guided compressions"),
            "to_arrival": _("From the call to the first arrival"),
        }
        return [(labels[name], *known) for name, known in self.arrests.times.items()]
