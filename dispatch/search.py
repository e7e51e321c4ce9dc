"""Find cases by reference, name, phone number, address or complaint."""

import re

from django.contrib.postgres.search import SearchQuery, SearchVectorField
from django.db.models import QuerySet, Value
from django.db.models.functions import Cast

from protocols.engine.search import MAX_WORDS, words

from . import phones
from .models import Case, SearchEntry

MAX_WORD = 100
LONG_NUMBER = 6


def index(case: Case) -> None:
    texts = [case.reference, case.address, case.municipality, case.complaint]
    texts += [
        _digits(case.reference.partition("-")[2]),
        case.serial.lstrip("0"),
    ]
    calls, patients = case.calls.filter(detached=False), case.patients.filter(detached=False)
    for name, phone, e164 in calls.values_list("caller_name", "phone", "phone_e164"):
        texts += [name, phone, _digits(phone), *(phones.spellings(e164) if e164 else [])]
    for names in patients.values_list("given_name", "family_name"):
        texts += names
    # `words` leaves letters and digits alone, so none needs more quoting than this.
    vector = " ".join(f"'{word[:MAX_WORD]}'" for word in words(" ".join(texts)))
    SearchEntry.objects.bulk_create(
        [SearchEntry(case=case, words=Cast(Value(vector), SearchVectorField()))],
        update_conflicts=True,
        unique_fields=["case"],
        update_fields=["words"],
    )


class _WordsQuery(SearchQuery):
    """Takes the words as they are: PostgreSQL's parser would split `12b` or `2e5` its own way."""

    template = "(%(expressions)s)::tsquery"


def matching(cases: QuerySet[Case], phone_region: str, q: str, state: str) -> QuerySet[Case]:
    """Every word of the query must begin a word of the case. Accents and case do not matter."""
    query = q.strip()
    if state:
        cases = cases.filter(state=state)
    if not query:
        return cases
    wanted = " & ".join(f"'{word[:MAX_WORD]}':*" for word in words(query)[:MAX_WORDS])
    if not wanted:
        return cases.none()
    if re.fullmatch(r"[+(]*[0-9][0-9\s./()-]*", query):
        digits = _digits(query)[:MAX_WORD]
        joined = f"'{digits}':* | '{phones.e164(query, phone_region)[1:] or digits}'"
        # The pairs of a long number would each match something, so they count only together.
        wanted = joined if len(digits) >= LONG_NUMBER else f"({wanted}) | {joined}"
    return cases.filter(search__words=_WordsQuery(wanted))


def _digits(text: str) -> str:
    return re.sub("[^0-9]", "", text)
