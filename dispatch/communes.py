"""What a centre knows of the commune that a case is in."""

import re

from audit import rows
from protocols.engine.filled_facts import filled_from
from protocols.engine.search import words

from .models import Case, Commune, Hospital

_SHORT = {"st": "saint", "ste": "sainte", "s": "sur"}
_POSTCODE = re.compile("[0-9]{4,5}")
# A code or a postcode anywhere, or a department in brackets.
_CODE = re.compile(r"\b([0-9]{4,5}|2[AB][0-9]{3})\b|\( ?([0-9]{2,3}|2[AB]) ?\)", re.IGNORECASE)


def plain_name(name: str) -> str:
    return " ".join(_SHORT.get(word, word) for word in words(name))


def name_key(name: str) -> str:
    """The same for `St-Rambert` and `01230 saint rambert`. A short number is a district's."""
    return " ".join(word for word in plain_name(name).split() if not _POSTCODE.fullmatch(word))


def code_in(name: str) -> str:
    """The code in `Saint-Denis (01)` or `30500 Saint-Denis`. It is usually blank."""
    found = _CODE.search(name)
    return (found[1] or found[2]).upper() if found else ""


def codes_differ(name: str, other: str) -> bool:
    """Whether two municipalities, as typed, give codes that cannot be one commune's."""
    return far_apart(code_in(name), code_in(other))


def far_apart(code: str, other: str) -> bool:
    """A French commune's code and postcode both start with its department.

    A Belgian postcode, of four digits, has nothing in common with its commune's code.
    """
    if not (code and other) or (len(code) == 4) != (len(other) == 4):
        return False
    return department(code) != department(other)


def department(code: str) -> str:
    """Overseas it has three digits. Corsica's two share their postcodes."""
    if code[:2] in ("97", "98") and len(code) != 4:
        return code[:3]
    return "20" if code[:2] in ("2A", "2B") else code[:2]


def communes_named(centre_id: int, name: str) -> list[Commune]:
    """Several, where communes share a name and no code in `name` tells them apart."""
    if not name:
        return []
    code, keys = code_in(name), {name_key(name), name_key(_CODE.sub(" ", name))}
    named = rows.select(
        Commune, "centre_id = %s AND is_active AND name_key = ANY(%s)", centre_id, [*keys]
    )
    found = sorted(named, key=lambda commune: commune.code)
    exact = [c for c in found if code and code in (c.code, code_in(c.name))]
    return exact or [commune for commune in found if not far_apart(commune.code, code)]


def commune_named(centre_id: int, name: str) -> Commune | None:
    """Never a near match or a guess: the wrong commune would give the wrong hospital."""
    found = communes_named(centre_id, name)
    return found[0] if len(found) == 1 else None


def priority_hospitals(case: Case) -> list[Hospital]:
    commune = commune_named(case.centre_id, case.municipality)
    return (
        list(Hospital.objects.filter(pk__in=commune.hospitals, is_active=True)) if commune else []
    )


def fact_keys(case: Case) -> list[str]:
    """The facts of the case's rulebook that `smur_station` answers."""
    return filled_from(case.book, "commune_smur")


def smur_station(centre_id: int, name: str) -> bool | None:
    """Whether the station that covers this commune hosts a SMUR, if that is known."""
    commune = commune_named(centre_id, name)
    return commune.station.hosts_smur if commune and commune.station else None
