"""Read each commune's priority emergency departments from a table."""

import re
from dataclasses import dataclass, field
from typing import NamedTuple

from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from protocols.tables.content import MAX_COLUMNS, Line, Table, TableError

from .communes import name_key, plain_name
from .models import Commune, Hospital, Station

MAX_COMMUNES = 2000
_COMMUNE = re.compile(r"((nom|libelle) (de la )?)?(communes?|villes?|municipalit\w+|gemeente)")
_STATION = re.compile(r"\b(cis|centre de secours|caserne|poste|station|standplaats)\b")
_HOSPITAL = re.compile(r"\b(hopita|hospital|ziekenhui|urgence|emergency|sau\b|destination)")
_LINKS = {"et", "ou", "and", "or", "en", "of"}


class Columns(NamedTuple):
    commune: int
    station: int | None
    hospitals: list[int]


@dataclass
class Entry:
    name: str
    existing: Commune | None = None
    station: Station | None = None
    hospitals: list[Hospital] = field(default_factory=list)
    lines: list[int] = field(default_factory=list)
    faults: list[str] = field(default_factory=list)

    @property
    def plan(self) -> dict[str, object]:
        """For `actions.fleet.import_communes`. With no station given, the old one stays."""
        station = self.station or (self.existing and self.existing.station)
        hospitals = sorted(hospital.pk for hospital in self.hospitals)
        return {"name": self.name, "station": station and station.pk, "hospitals": hospitals}

    @property
    def unchanged(self) -> bool:
        old, plan = self.existing, self.plan
        held = old and old.is_active and [old.station_id, sorted(old.hospitals)]
        return held == [plan["station"], plan["hospitals"]]


def read_communes(table: Table, centre_id: int) -> list[Entry]:
    """A commune may take several lines. One fault leaves that whole commune as it is."""
    reader = _Reader(centre_id)
    for sheet in table.sheets:
        for line in [] if sheet.hidden else sheet.lines:
            reader.read(line)
    if not reader.entries:
        message = gettext_noop("No commune was found under the headings “Commune” and “Hospital”.")
        raise TableError(message)
    for key, entry in reader.entries.items():
        if not key or len(entry.name) > 100:
            entry.faults.append(_("This is not the name of a commune."))
        elif not entry.hospitals and not entry.faults:
            entry.faults.append(_("No hospital is given."))
    return list(reader.entries.values())


class _Reader:
    def __init__(self, centre_id: int) -> None:
        ours = {"centre_id": centre_id, "is_active": True}
        self.hospitals = {plain_name(h.name): h for h in Hospital.objects.filter(**ours)}
        self.stations = {plain_name(s.name): s for s in Station.objects.filter(**ours)}
        communes = Commune.objects.filter(centre_id=centre_id).select_related("station")
        self.known = {commune.name_key: commune for commune in communes}
        self.entries: dict[str, Entry] = {}
        self.columns: Columns | None = None
        self.name = ""

    def read(self, line: Line) -> None:
        if columns := _columns(line):
            self.columns, self.name = columns, ""
        if columns or not self.columns:
            return
        # A line with no commune goes on with the one above it.
        self.name = line.cell(self.columns.commune) or self.name
        key = name_key(self.name)
        entry = self.entries.setdefault(key, Entry(self.name, self.known.get(key)))
        entry.lines.append(line.number)
        if len(self.entries) > MAX_COMMUNES:
            message = gettext_noop("A file holds at most %(limit)s communes.")
            raise TableError(message, limit=MAX_COMMUNES)
        if typed := line.cell(self.columns.station):
            station = self.stations.get(plain_name(typed))
            if station is None:
                entry.faults.append(_("There is no station “%(name)s”.") % {"name": typed[:100]})
            elif entry.station not in (None, station):
                entry.faults.append(_("Two different stations are given."))
            entry.station = station
        for column in self.columns.hospitals:
            self._read_hospitals(entry, line.cell(column))

    def _read_hospitals(self, entry: Entry, cell: str) -> None:
        """Several may share a cell, however they are separated. Every word must be placed."""
        rest = plain_name(cell)
        while rest:
            names = [name for name in self.hospitals if f"{rest} ".startswith(f"{name} ")]
            name = max(names, key=len, default=rest.partition(" ")[0])
            if not names and name not in _LINKS:
                entry.faults.append(_("There is no hospital “%(name)s”.") % {"name": cell[:100]})
                return
            if names and self.hospitals[name] not in entry.hospitals:
                entry.hospitals.append(self.hospitals[name])
            rest = rest[len(name) + 1 :]


def _columns(line: Line) -> Columns | None:
    keys = [name_key(cell) for cell in line.cells]
    commune = next((n for n, key in enumerate(keys) if _COMMUNE.fullmatch(key)), None)
    if commune is None:
        return None
    station = next((n for n, key in enumerate(keys) if _STATION.search(key)), None)
    hospitals = [n for n, key in enumerate(keys) if _HOSPITAL.search(key) and n != station]
    for column in range(MAX_COLUMNS):
        # A heading merged over several columns stands in the first of them.
        if column - 1 in hospitals and not line.cell(column):
            hospitals.append(column)
    return Columns(commune, station, sorted(hospitals)) if hospitals else None
