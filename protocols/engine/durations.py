"""Ages and lengths of time: ISO 8601 when stored, everyday words when typed."""

import re
import unicodedata
from functools import lru_cache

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
_ROUGHLY = re.compile(
    r"\b(?:environ|env|approx|approximativement|à peu près|a peu pres|autour de|vers|dans les"
    r"|presque|âgée? de|agée? de|agee? de|ongeveer|circa|ca|rond de|rond|zo'n|bijna|oud"
    r"|about|around|approximately|roughly|nearly|almost|aged|old)\b\.?|\+/?-|[~≈±?]"
)
# From one to twelve, in French, Dutch and English.
_COUNTS = {
    word: str(count)
    for language in (
        "un/une deux trois quatre cinq six sept huit neuf dix onze douze",
        "een/één twee drie vier vijf zes zeven acht negen tien elf twaalf",
        "one two three four five six seven eight nine ten eleven twelve",
    )
    for count, spellings in enumerate(language.split(), start=1)
    for word in spellings.split("/")
} | {"anderhalf": "1.5", "anderhalve": "1.5"}
_TENS = {
    "diz": 10,
    "douz": 12,
    "quinz": 15,
    "vingt": 20,
    "trent": 30,
    "quarant": 40,
    "cinquant": 50,
    "soixant": 60,
}
_ABOUT_TENS = re.compile(rf"(?:\b(?:la|une) )?\b({'|'.join(_TENS)}|[0-9]+) ?aine\b(?: d['e])?")
_HALF = re.compile(r"(?:\b(?:et|en een|and a|une?|een) )?\b(?:demie?|half|halve)\b(?: an?(?= ))?")
_FRACTIONS = {"1/4": ".25", "1/2": ".5", "3/4": ".75"}
# In `2 ans 1/2` and in `2 1/2 ans`, the fraction belongs to the number before it.
_FRACTION = re.compile(r"(?:\b([0-9]+) ?([^\W\d]*) (?:et )?)?\b(1/4|1/2|3/4)\b")
_RANGE = re.compile(
    r"^(?:entre |tussen |between )?([0-9]+) ?(?:-|à|ou|et|tot|en|to|or|and) ?([0-9]+)"
)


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

    text = _in_figures(text)
    units = _UNITS | _short_units(default_unit, language)
    amounts: dict[str, str] = {}
    position = 0
    while match := _PART.match(text, position):
        amount, word = match.groups()
        if word:
            unit = units.get(word)
        elif amounts:
            unit = "minutes" if list(amounts)[-1] == "hours" else None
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


def _in_figures(text: str) -> str:
    """`environ deux ans et demi` becomes `2.5 ans`. A narrow range stands for its middle."""
    for sign, written in (("½", " 1/2"), ("¼", " 1/4"), ("¾", " 3/4"), ("’", "'")):
        text = text.replace(sign, written)
    text = _ROUGHLY.sub(" ", re.sub(r"(?<=\w)-(?=[^\W\d])", " ", text))
    text = _ABOUT_TENS.sub(lambda found: f"{_TENS.get(found[1], found[1])} ", text)
    text = " ".join(_COUNTS.get(word, word) for word in _HALF.sub(" 1/2 ", text).split())
    text = _FRACTION.sub(lambda m: f"{m[1] or 0}{_FRACTIONS[m[3]]} {m[2] or ''} ", text)
    return " ".join(_RANGE.sub(_middle, text).split())


def _middle(found: re.Match[str]) -> str:
    low, high = int(found[1]), int(found[2])
    is_range = low < high <= max(low * 1.5, low + 1)
    return f"{(low + high) / 2:g}" if is_range else found[0]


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
