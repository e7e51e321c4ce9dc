"""What a centre knows of the commune that a case is in."""

import re

from protocols.engine.search import words

from .models import Case, Commune, Hospital

_SHORT = {"st": "saint", "ste": "sainte", "s": "sur"}
_POSTCODE = re.compile("[0-9]{4,5}")


def plain_name(name: str) -> str:
    return " ".join(_SHORT.get(word, word) for word in words(name))


def name_key(name: str) -> str:
    """The same for `St-Rambert` and `01230 saint rambert`. A short number is a district's."""
    return " ".join(word for word in plain_name(name).split() if not _POSTCODE.fullmatch(word))


def commune_named(centre_id: int, name: str) -> Commune | None:
    """Never a near match: the wrong commune would send a patient to the wrong hospital."""
    communes = Commune.objects.filter(centre_id=centre_id, is_active=True)
    found: Commune | None = communes.filter(name_key=name_key(name)).first() if name else None
    return found


def priority_hospitals(case: Case) -> list[Hospital]:
    commune = commune_named(case.centre_id, case.municipality)
    return (
        list(Hospital.objects.filter(pk__in=commune.hospitals, is_active=True)) if commune else []
    )


def smur_station(centre_id: int, name: str) -> bool | None:
    """Whether the station that covers this commune hosts a SMUR, if that is known."""
    commune = commune_named(centre_id, name)
    return commune.station.hosts_smur if commune and commune.station else None
