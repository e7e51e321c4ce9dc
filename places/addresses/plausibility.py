"""Faults that leave every row readable, and every address in the wrong place."""

from collections import Counter

from places.entries import Entry, MapError
from protocols.engine.errors import gettext_noop as _

# South, north, west and east: mainland France with Belgium, and Québec.
_LANDS = ((41, 52, -6, 10), (44, 63, -80, -57))
# A few rows may have round coordinates by chance.
_ENOUGH_ROWS = 200
_SWAPPED = _("From line %(line)s, the latitudes and the longitudes seem to be swapped.")
_ROUNDED = _(
    "From line %(line)s, the coordinates are rounded to two decimals, which is about 1 km."
    " Use the file as it was published."
)


class PositionCheck:
    """A fault counts when most rows have it, since every register has a few strays."""

    def __init__(self) -> None:
        self.rows = 0
        self._faults: Counter[str] = Counter()
        self._first_lines: dict[str, int] = {}

    def note(self, line: int, entry: Entry) -> None:
        self.rows += 1
        latitude, longitude = entry.latitude, entry.longitude
        for south, north, west, east in _LANDS:
            if south < longitude < north and west < latitude < east:
                self._count(_SWAPPED, line)
        if latitude == round(latitude, 2) and longitude == round(longitude, 2):
            self._count(_ROUNDED, line)

    def conclude(self) -> None:
        for fault, count in self._faults.items():
            if count > self.rows / 2 and (fault == _SWAPPED or self.rows >= _ENOUGH_ROWS):
                raise MapError(fault, line=self._first_lines[fault])

    def _count(self, fault: str, line: int) -> None:
        self._faults[fault] += 1
        self._first_lines.setdefault(fault, line)
