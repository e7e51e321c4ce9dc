"""Find cases by reference, name, phone number, address or complaint, and by day."""

import re
from typing import Any

from django.contrib.postgres.expressions import ArraySubquery
from django.contrib.postgres.search import SearchQuery, SearchVectorField
from django.db import connection
from django.db.models import BooleanField, Func, QuerySet, Value
from django.db.models.functions import Cast

from accounts.models import User
from protocols.engine.search import MAX_WORDS, words

from . import phones, spellings
from .access import Kind, log_export
from .models import Case, SearchEntry
from .periods import Period
from .spellings import MAX_WORD

LONG_NUMBER = 6
# A sample of the latest cases tells whether a page can be filled from the newest alone.
SAMPLE = 1000
NEWEST = 20_000
# Up to this many cases in a period are each checked, without the index of words.
FEW = 2000
# A word that is this much commoner than the rarest costs more to look up than to check.
COMMONER = 5
# A word in this many cases of the sample is taken to be spelt right.
WELL_KNOWN = 20
MOST_TYPOS = 4


def index(case: Case) -> None:
    texts = [case.reference, case.complaint]
    texts += [
        _digits(case.reference.partition("-")[2]),
        case.serial.lstrip("0"),
    ]
    calls, patients = case.calls.filter(detached=False), case.patients.filter(detached=False)
    names = [case.municipality]
    for name, phone, e164 in calls.values_list("caller_name", "phone", "phone_e164"):
        names.append(name)
        texts += [phone, _digits(phone), *(phones.spellings(e164) if e164 else [])]
    for both in patients.values_list("given_name", "family_name"):
        names += both
    stored = {*words(" ".join(texts)), *spellings.of_record(names, case.address)}
    vector = spellings.as_vector(stored)
    SearchEntry.objects.bulk_create(
        [SearchEntry(case=case, words=Cast(Value(vector), SearchVectorField()))],
        update_conflicts=True,
        unique_fields=["case"],
        update_fields=["words"],
    )


class _WordsQuery(SearchQuery):
    """Takes the words as they are: PostgreSQL's parser would split `12b` or `2e5` its own way.

    The SELECT hides them from the planner. Shown a word's hundreds of typos, it expects so many
    matches that it reads every case and not the index.
    """

    template = "(SELECT (%(expressions)s)::tsquery)"


class _Among(Func):
    """Unlike a subquery after IN, an array is read first, and so from its own index."""

    template, arg_joiner, output_field = "%(expressions)s)", " = ANY(", BooleanField()


def matching(
    cases: QuerySet[Case],
    phone_region: str,
    q: str,
    state: str,
    enough: int = 0,
    period: Period | None = None,
) -> QuerySet[Case]:
    """Every word of the query must begin a word of the case. Marks, case and spaces do not matter.

    A caller that shows only the first `enough`, in the order of `cases`, may be given no more.
    """
    if state:
        cases = cases.filter(state=state)
    if not q.strip():
        return period.narrow(cases) if period else cases
    terms = _terms(q.strip(), phone_region)
    return _having(cases, terms, enough, period) if terms else cases.none()


def resembling(
    cases: QuerySet[Case], q: str, state: str, enough: int, period: Period | None = None
) -> QuerySet[Case]:
    """The cases that would match but for one typo in a word, and that do not match as it is."""
    typed = words(q)[:MAX_WORDS]
    terms = _word_terms(typed)
    typos = [spellings.with_one_typo(word) for word in typed]
    if not any(typos):
        return cases.none()
    _together, *alone = _counts_in_sample(terms)
    doubtful = [place for place, count in enumerate(alone) if count < WELL_KNOWN and typos[place]]
    if not doubtful:
        return cases.none()
    widened = [*terms, f"!({' & '.join(terms)})"]
    for place in doubtful[:MOST_TYPOS]:
        choices = (f"'{word}'" for word in sorted(typos[place]))
        widened[place] = f"({' | '.join([terms[place], *choices])})"
    return _having(cases.filter(state=state) if state else cases, widened, enough, period)


def log_dated(user: User, shown: list[Case], q: str, period: Period) -> None:
    """By itself, the access log would keep only the words of a search."""
    cases = Case.objects.filter(pk__in=[case.pk for case in shown])
    log_export(user, cases, f"{q} [{period}]".strip(), Kind.SEARCH)


def _having(
    cases: QuerySet[Case], terms: list[str], enough: int, period: Period | None
) -> QuerySet[Case]:
    if period:
        cases = period.narrow(cases)
        # A few days' cases are read faster than a common word's entries of all the years.
        few = list(cases.values_list("pk", flat=True)[: FEW + 1])
        if len(few) <= FEW:
            entries = SearchEntry.objects.filter(_holds(terms), case__in=few)
            return cases.filter(_Among("pk", ArraySubquery(entries.values("case"))))
    # PostgreSQL cannot tell how common a prefix is, and the wrong plan reads every case.
    together, *alone = _counts_in_sample(terms)
    if enough and together * NEWEST >= 2 * enough * SAMPLE:
        newest = cases.values_list("pk", _holds(terms, "search__words"))[:NEWEST]
        if len(found := _first_true(newest, enough)) == enough:
            return cases.filter(pk__in=found)
    limit = COMMONER * (min(alone) + 1)
    telling = [term for term, count in zip(terms, alone, strict=True) if count < limit]
    entries = SearchEntry.objects.filter(words=_all_of(telling))
    if others := [term for term in terms if term not in telling]:
        entries = entries.filter(_holds(others))
    return cases.filter(_Among("pk", ArraySubquery(entries.values("case"))))


def _word_terms(typed: list[str]) -> list[str]:
    terms = []
    for place in range(len(typed)):
        starts, whole = spellings.of_query(typed, place)
        choices = [f"'{start[:MAX_WORD]}':*" for start in sorted(starts)]
        choices += [f"'{word[:MAX_WORD]}'" for word in sorted(whole)]
        terms.append(f"({' | '.join(choices)})")
    return terms


def _terms(query: str, phone_region: str) -> list[str]:
    terms = _word_terms(words(query)[:MAX_WORDS])
    if not terms or not re.fullmatch(r"[+(]*[0-9][0-9\s./()-]*", query):
        return terms
    digits = _digits(query)[:MAX_WORD]
    joined = f"'{digits}':* | '{phones.e164(query, phone_region)[1:] or digits}'"
    # The pairs of a long number would each match something, so they count only together.
    return [f"({joined})" if len(digits) >= LONG_NUMBER else f"(({' & '.join(terms)}) | {joined})"]


def _all_of(terms: list[str]) -> _WordsQuery:
    return _WordsQuery(" & ".join(terms))


def _holds(terms: list[str], column: str = "words") -> Func:
    """The function behind the @@ operator, for which no index is used."""
    return Func(column, _all_of(terms), function="ts_match_vq", output_field=BooleanField())


def _counts_in_sample(terms: list[str]) -> tuple[int, ...]:
    """How many of the latest cases hold all the terms, then how many hold each."""
    checks = ", ".join(["words @@ %s::tsquery"] * len(terms))
    with connection.cursor() as cursor:
        cursor.execute(
            f"SELECT ARRAY[{checks}] FROM {SearchEntry._meta.db_table}"
            f" ORDER BY case_id DESC LIMIT {SAMPLE}",
            terms,
        )
        rows = [row for (row,) in cursor.fetchall()]
    each = (sum(row[place] for row in rows) for place in range(len(terms)))
    return sum(map(all, rows)), *each


def _first_true(pairs: QuerySet[Case, Any], count: int) -> list[int]:
    query, values = pairs.query.sql_with_params()
    with connection.cursor() as cursor:
        cursor.execute(f"SELECT id FROM ({query}) c (id, holds) WHERE holds LIMIT {count}", values)
        return [pk for (pk,) in cursor.fetchall()]


def _digits(text: str) -> str:
    return re.sub("[^0-9]", "", text)
