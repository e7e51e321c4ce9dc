"""Keep a case's position true to its address, whoever changes either."""

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from audit import trail
from dispatch.communes import codes_differ, name_key
from dispatch.models import Case
from places.atlas import Atlas
from places.corrections import Part, correction_in
from places.geometry import is_no_fix
from places.suggesting import is_town
from protocols.engine.search import words

from .locking import Values

Source = Case.PositionSource
POSITION = ("latitude", "longitude", "position_source")
_NO_POSITION = {"latitude": None, "longitude": None, "position_source": ""}


def assign_place(case: Case, values: Values) -> trail.Changes:
    """Set a case's complaint or place, as `trail.assign` does."""
    if is_no_fix(values.get("latitude"), values.get("longitude")):
        values = {name: values[name] for name in values if name not in POSITION}
    implied: dict[str, object] = {}
    if _leaves_what_was_chosen(case, values):
        implied["chosen_address"] = ""
        # Units would be sent to the address that has just been corrected.
        if case.position_source not in ("", Source.PHONE):
            implied |= _NO_POSITION
    if any(name in values and values[name] != getattr(case, name) for name in POSITION[:2]):
        implied["position_source"] = ""
    changes = trail.assign(case, implied | dict(values))
    if case.position_source and not case.position:
        raise ValidationError({"position_source": _("Give the latitude and the longitude too.")})
    return changes


def _leaves_what_was_chosen(case: Case, values: Values) -> bool:
    if not (case.chosen_address or case.position_source == Source.TOWN):
        return False
    town = values.get("municipality", case.municipality)
    address = values.get("address", case.address)
    correction = correction_in(address) if address != case.address else None
    if correction and (
        correction.part is not Part.TOWN or is_town(Atlas(case.centre_id), correction.after)
    ):
        address = correction.after
    return has_moved((case.chosen_address, case.municipality), (address, town))


def has_moved(before: tuple[str, str], after: tuple[str, str]) -> bool:
    """Each is an address and its town. To fill a blank or to add details is no move."""
    (old_address, old_town), (address, town) = before, after
    if old_town and not _is_same_town(old_town, town):
        return True
    return _spaced(old_address) not in _spaced(address)


def _is_same_town(one: str, other: str) -> bool:
    """A code in brackets may be added, to tell a commune from its namesakes."""
    names = {name_key(town.partition("(")[0]) for town in (one, other)}
    return len(names) == 1 and not codes_differ(one, other)


def _spaced(text: str) -> str:
    return "".join(f" {word} " for word in words(text))
