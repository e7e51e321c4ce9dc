"""Whether two records are about one person. Two people are two patients until it is certain."""

import re
from collections.abc import Iterable
from datetime import date
from functools import lru_cache
from typing import NamedTuple

from django.utils.translation import gettext_lazy as _
from rapidfuzz import fuzz
from rapidfuzz.distance import OSA

from protocols.engine import durations
from protocols.engine.search import words

from .models import Patient

ALIKE = 85
# A name with one of these words says that the name is not known.
_UNKNOWN = re.compile(
    "in?connue?s?|connue?s?|identifiee?s?|identite|indeterminee?s?|renseignee?|communiquee?"
    "|precisee?r?|sai[st]|anonyme|anonymous|anoniem|unknown|unidentified|known|on[bg]ekende?"
    "|[bg]ekend|doe"
)
# So does a name made only of these: fillers and kinds of person. So do an initial, and a run of X.
_EMPTY = frozenset(
    """na nc nr nsp inc unk none null neant
    sans no name nom prenom adresse sdf personne patient
    patiente victime victim slachtoffer homme femme dame man vrouw woman bebe baby enfant kind child
    nouveau ne nee nourrisson newborn pasgeborene jumeau jumelle twin tweeling fille fils garcon
    girl boy jongen meisje""".split()  # noqa: SIM905
)
_TITLES = frozenset({"m", "mr", "mrs", "mme", "mlle", "monsieur", "madame", "meneer", "mevrouw"})
_LABELS = {
    "given_name": _("given name"),
    "family_name": _("family name"),
    "sex": _("sex"),
    "birth_date": _("date of birth"),
    "age": _("age"),
}


class Identity(NamedTuple):
    given_name: str
    family_name: str
    birth_date: date | None
    sex: str = ""
    # As an ISO 8601 duration.
    age: str | None = None

    @classmethod
    def of(cls, patient: Patient) -> "Identity":
        names = patient.given_name, patient.family_name
        return cls(*names, patient.birth_date, patient.sex, patient.facts.get("age"))

    @property
    def names(self) -> tuple[str, str]:
        """The given and the family name, without accents. A placeholder is blank."""
        return real_name(self.given_name), real_name(self.family_name)


@lru_cache(maxsize=20_000)
def real_name(typed: str) -> str:
    """Without accents, digits or a title. Blank for a placeholder, such as `Inconnu(e) 2`."""
    parts = [word for word in words(re.sub("[0-9]", " ", typed)) if word not in _TITLES]
    is_empty = all(word in _EMPTY or (len(set(word)) == 1 and word.isascii()) for word in parts)
    return "" if is_empty or any(map(_UNKNOWN.fullmatch, parts)) else " ".join(parts)


def _squeezed(name: str) -> str:
    return name.replace(" ", "")


def _alike(one: str, other: str) -> bool:
    return _squeezed(one) == _squeezed(other) or fuzz.token_sort_ratio(one, other) >= ALIKE


def _paired_names(one: Identity, other: Identity) -> list[tuple[str, str]]:
    """The two given names, then the two family names. One record may have them swapped."""
    ours, theirs = one.names, other.names
    if all(ours) and ours == theirs[::-1]:
        theirs = ours
    return list(zip(ours, theirs, strict=True))


def _ages_differ(one: Identity, other: Identity) -> bool:
    """Callers guess at ages, so only a wide gap counts."""
    if not (one.age and other.age):
        return False
    younger, older = sorted(map(durations.seconds, (one.age, other.age)))
    return older - younger > max(older / 4, durations.YEAR)


def _differing(one: Identity, other: Identity) -> list[str]:
    given, family = _paired_names(one, other)
    born = one.birth_date, other.birth_date
    found = {
        "given_name": all(given) and not _alike(*given),
        "family_name": all(family) and not (_alike(*family) or OSA.distance(*family) == 1),
        "sex": one.sex and other.sex and one.sex != other.sex,
        "birth_date": all(born) and born[0] != born[1],
        "age": not all(born) and _ages_differ(one, other),
    }
    return [field for field, differs in found.items() if differs]


def differences(one: Identity, other: Identity) -> list[str]:
    """In words, the details which show that these are two people."""
    return [str(_LABELS[field]) for field in _differing(one, other)]


def differ(one: Identity, other: Identity) -> bool:
    return bool(_differing(one, other))


def plainly_two(one: Identity, other: Identity) -> bool:
    """Whether they differ by more than a family name alone, or a guess at an age alone."""
    return _differing(one, other) not in ([], ["family_name"], ["age"])


def resemble(one: Identity, other: Identity) -> bool:
    """Whether it is worth asking: a family name, with a given name or a date of birth."""
    given, family = _paired_names(one, other)
    has_more = all(given) or bool(one.birth_date and other.birth_date)
    return all(family) and has_more and not differ(one, other)


def same_person(one: Identity, other: Identity) -> bool:
    """Whether it is certain. Twins share all but a given name, and may differ by one letter."""
    given, family = ([_squeezed(name) for name in pair] for pair in _paired_names(one, other))
    if not (resemble(one, other) and given[0] and given[0] == given[1]):
        return False
    return family[0] == family[1] or bool(one.birth_date and other.birth_date)


def recognise(who: Identity, patients: Iterable[Patient]) -> Patient | None:
    """The one patient who is certainly this person."""
    same = [patient for patient in patients if same_person(who, Identity.of(patient))]
    return same[0] if len(same) == 1 else None
