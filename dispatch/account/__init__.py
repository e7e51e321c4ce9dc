"""A case on one page, in sentences that a patient's family can read.

It repeats nothing that the timeline does not show to everyone who can open the case.
"""

from collections.abc import Callable, Iterable
from itertools import groupby
from typing import Literal, NamedTuple

from django.utils.translation import gettext as _

from accounts.models import User
from dispatch.models import Case

from . import calls, ending, triage, units
from .reading import BREAK, Detail, Reading

__all__ = ["Account", "Detail", "Reading", "account_of", "register", "tell"]

# The characters that fit on an A4 page under the letterhead.
PAGE = 3600

Teller = Callable[[Reading], Iterable[str]]
_REGISTERED: dict[str, list[Teller]] = {"call": [], "ending": []}


class Part(NamedTuple):
    title: str
    sentences: list[str]

    @property
    def text(self) -> str:
        return " ".join(self.paragraphs)

    @property
    def paragraphs(self) -> list[str]:
        runs = groupby(self.sentences, lambda sentence: sentence == BREAK)
        return [" ".join(run) for is_break, run in runs if not is_break]


class Account(NamedTuple):
    summary: str
    parts: list[Part]
    # Says that the timeline has more, if the account had to leave something out.
    remark: str


def register(teller: Teller, part: Literal["call", "ending"] = "ending") -> None:
    """For the packages above this one. A teller speaks only of `reading.patients`."""
    _REGISTERED[part].append(teller)


def account_of(case: Case, viewer: User) -> Account:
    return tell(Reading(case, viewer))


def tell(reading: Reading) -> Account:
    def added(part: str) -> list[str]:
        return [sentence for teller in _REGISTERED[part] for sentence in teller(reading)]

    summary = " ".join(units.summary(reading))
    after = [*ending.care(reading), *added("ending"), *ending.calls_back(reading)]
    parts = [
        Part(_("The call"), [*calls.sentences(reading), *added("call")]),
        *(Part(title, sentences) for title, sentences in triage.parts(reading)),
        Part(_("The help that was sent"), list(units.sentences(reading))),
        Part(_("What followed"), [*after, BREAK, *ending.end(reading)]),
    ]
    while sum(len(part.text) for part in parts) > PAGE - len(summary):
        _shorten(parts)
        reading.is_abridged = True
    remark = _("This account is shortened. The timeline that follows gives the detail.")
    parts = [part for part in parts if part.text]
    return Account(summary, parts, remark if reading.is_abridged else "")


def _shorten(parts: list[Part]) -> None:
    """Drop a detail of the longest part that has one, or else a sentence from its middle."""
    longest_first = [part.sentences for part in sorted(parts, key=lambda part: -len(part.text))]
    for sentences in longest_first:
        if details := [n for n, sentence in enumerate(sentences) if isinstance(sentence, Detail)]:
            del sentences[details[-1]]
            return
    del longest_first[0][len(longest_first[0]) // 2]
