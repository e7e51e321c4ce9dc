"""Ages and lengths of time: ISO 8601 when stored, everyday words when typed."""

import re
import unicodedata
from functools import lru_cache

from .spoken import in_figures

DAY = 86_400
YEAR = 365.25 * DAY
SECONDS = {
    "years": YEAR,
    "months": YEAR / 12,
    "weeks": 7 * DAY,
    "days": DAY,
    "hours": 3600,
    "minutes": 60,
    "seconds": 1,
}
_SPELLINGS = {
    "years": "a an ans année années annee annees y yo yr yrs year years jr jaar jaren jarige",
    "months": "mo mois month months mnd maand maanden",
    "weeks": "sem semaine semaines w wk week weeks weken",
    "days": "jour jours d day days dag dagen",
    "hours": "h hr hrs heure heures hour hours u uur uren",
    "minutes": "' mn min mins minute minutes minuut minuten",
    "seconds": "sec seconde secondes seconden second seconds",
}
_UNITS = {word: unit for unit, words in _SPELLINGS.items() for word in words.split()}
_NUMBER = r"[0-9]{1,6}(?:\.[0-9]{1,3})?"
_ISO = re.compile(
    rf"P(?=.)(?:({_NUMBER})Y)?(?:({_NUMBER})M)?(?:({_NUMBER})W)?(?:({_NUMBER})D)?"
    rf"(?:T(?=.)(?:({_NUMBER})H)?(?:({_NUMBER})M)?(?:({_NUMBER})S)?)?"
)
_PART = re.compile(rf"({_NUMBER})(?![0-9.]) ?([^\W\d]+|'|)\.? ?(?:(?:et|en|and) )?")


def unit_of(word: str) -> str | None:
    return _UNITS.get(word)


def parts(iso: str) -> dict[str, float]:
    """The amount of each unit in an ISO 8601 duration."""
    match = _ISO.fullmatch(iso)
    if not match:
        raise ValueError(f"{iso!r} is not an ISO 8601 duration")
    return {unit: float(n) for unit, n in zip(SECONDS, match.groups(), strict=True) if n}


@lru_cache(maxsize=4096)
def seconds(iso: str) -> float:
    return sum(SECONDS[unit] * amount for unit, amount in parts(iso).items())


def read(typed: str, default_unit: str, language: str = "") -> str:
    """Turn `3 mois`, `1h30` or `p42y` into ISO 8601. A bare number is in the default unit."""
    text = " ".join(unicodedata.normalize("NFC", typed).lower().replace(",", ".").split())
    if _ISO.fullmatch(text.upper()):
        return text.upper()

    text = in_figures(text)
    units = _UNITS | _short_units(default_unit, language)
    amounts: dict[str, str] = {}
    position = 0
    while match := _PART.match(text, position):
        amount, word = match.groups()
        if word:
            unit = units.get(word)
        elif match.end() < len(text):
            # In `2 3 days`, the first number is not in the default unit.
            unit = None
        elif amounts:
            unit = {"hours": "minutes", "years": "months"}.get(list(amounts)[-1])
        else:
            unit = default_unit
        if unit is None or unit in amounts:
            break
        amounts[unit] = amount
        position = match.end()
    if not amounts or position != len(text):
        raise ValueError(f"{typed!r} is not a duration")

    letters = [amounts[unit] + unit[0].upper() if unit in amounts else "" for unit in SECONDS]
    time = "".join(letters[4:])
    return "P" + "".join(letters[:4]) + ("T" + time if time else "")


def _short_units(default_unit: str, language: str) -> dict[str, str]:
    """Letters that mean two things. `j` is a day in French and a year in Dutch: never guess."""
    units = {}
    if default_unit == "years":
        units["m"] = "months"
    elif default_unit == "minutes":
        units |= {"m": "minutes", "s": "seconds"}
    if language in ("fr", "nl"):
        units["j"] = "days" if language == "fr" else "years"
    return units
