"""The patient's age, as far as a complaint gives it. It orders the search and is never stored."""

import re
from collections.abc import Iterator, Mapping

from . import durations
from .sentences import MAX_CHARACTERS, is_link, words
from .spoken import in_figures

_AMOUNT = re.compile(r"(?<![\d.])(\d{1,3}(?:\.\d+)?)( ?)([^\W\d]+)")
_TIME_BEFORE = re.compile(
    r"\b(?:depuis|dep|dps|pendant|y a|fait|dans|apres|sinds|al|na|for|since|after|last)$"
)
_TIME_AFTER = ("geleden", "ago")


def age_in(text: str, typical: Mapping[str, float], childhood: float) -> float | None:
    """In seconds. `typical` gives the age that some words suggest; a stated age outranks it."""
    text = text[:MAX_CHARACTERS]
    said = f" {' '.join(words(text))} "
    suggested = [age for phrase, age in typical.items() if f" {phrase} " in said]
    children = {phrase.rpartition(" ")[2] for phrase, age in typical.items() if age < childhood}
    return next(_stated(text, children), min(suggested, default=None))


def _stated(text: str, children: set[str]) -> Iterator[float]:
    text = in_figures(text.lower())
    for found in _AMOUNT.finditer(text):
        amount, space, word = found.groups()
        unit = durations.unit_of(word)
        if unit not in ("years", "months", "weeks", "days") or (space and len(word) == 1):
            continue
        before = words(text[max(found.start() - 40, 0) : found.start()])
        after = words(text[found.end() : found.end() + 40])[:1]
        if _TIME_BEFORE.search(" ".join(before)) or any(word in _TIME_AFTER for word in after):
            continue
        # Months, weeks and days are mostly those of an illness or a pregnancy.
        beside = [word for word in before if word in children or not is_link(word)][-1:] + after
        opens = not before and text[found.end() :].startswith(",")
        if unit == "years" or opens or children.intersection(beside):
            yield float(amount) * durations.SECONDS[unit]
