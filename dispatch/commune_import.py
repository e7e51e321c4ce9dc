"""Read each commune's priority emergency departments from a table."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from protocols.tables.content import MAX_COLUMNS, Line, Table, TableError

from .communes import code_in, department, far_apart, name_key, plain_name
from .models import Commune, Hospital, Station

MAX_COMMUNES = 2000
MAX_CODE = 10
# For each, the best heading comes first.
_COMMUNE = (
    re.compile(r"((nom|libelle|lib) (de la )?)?(communes?|villes?|municipalit\w+|gemeente)"),
    re.compile(r"libelle|libgeo|libcom|nom com|nom standard|gemeentenaam"),
    re.compile(r"nccenr"),
    re.compile(r"ncc|nom|naam|name"),
)
_OFFICIAL_CODE = re.compile(
    r"(?!.*\b(dep|reg|prov|arr|canton)).*\b(insee|nis|ins)\b.*|com|codgeo|depcom|niscode|refnis"
    r"|code( officiel)?( (de la )?(commune|municipalite|geographique))?"
)
_POSTCODE = re.compile(r"code postal|cp|postcode|postal code")
_CODE = (_OFFICIAL_CODE, re.compile(r"((code|no|n) )?(departement|dept|dep|dpt)"), _POSTCODE)
_STATION = re.compile(r"\b(cis|centre de secours|caserne|poste|station|standplaats)\b")
_HOSPITAL = re.compile(r"\b(hopita|hospital|ziekenhui|urgence|emergency|sau\b|destination)")
_LINKS = {"et", "ou", "and", "or", "en", "of"}


class Columns(NamedTuple):
    commune: int
    station: int | None
    hospitals: list[int]
    code: int | None = None
    code_heading: str = ""


@dataclass
class Entry:
    name: str
    existing: Commune | None = None
    station: Station | None = None
    hospitals: list[Hospital] = field(default_factory=list)
    lines: list[int] = field(default_factory=list)
    faults: list[str] = field(default_factory=list)
    code: str = ""

    @property
    def plan(self) -> dict[str, object]:
        """For `actions.fleet.import_communes`. With no station given, the old one stays."""
        station = self.station or (self.existing and self.existing.station)
        hospitals = sorted(hospital.pk for hospital in self.hospitals)
        return {
            "id": self.existing and self.existing.pk,
            "name": self.name,
            "code": self.code or (self.existing.code if self.existing else ""),
            "station": station and station.pk,
            "hospitals": hospitals,
        }

    @property
    def unchanged(self) -> bool:
        old, plan = self.existing, self.plan
        held = old and old.is_active and [old.code, old.station_id, sorted(old.hospitals)]
        return held == [plan["code"], plan["station"], plan["hospitals"]]


def read_communes(table: Table, centre_id: int) -> list[Entry]:
    """A commune may take several lines. One fault leaves that whole commune as it is."""
    reader = _Reader(centre_id)
    for sheet in table.sheets:
        for line in [] if sheet.hidden else sheet.lines:
            reader.read(line)
    if not reader.entries:
        message = gettext_noop("No commune was found under the headings “Commune” and “Hospital”.")
        raise TableError(message)
    entries = list(reader.entries.values())
    _find_existing(entries, centre_id)
    for entry in entries:
        if len(entry.code) > MAX_CODE:
            entry.faults.append(_("This is not the code of a commune."))
        elif not name_key(entry.name) or len(entry.name) > 100:
            entry.faults.append(_("This is not the name of a commune."))
        elif not entry.hospitals and not entry.faults:
            entry.faults.append(_("No hospital is given."))
    return entries


def lines_of_totals(table: Table) -> list[int]:
    """Those that `read_communes` passes over."""
    sheets = (sheet for sheet in table.sheets if not sheet.hidden)
    return [line.number for sheet in sheets for line in sheet.lines if line.is_total]


def _find_existing(entries: list[Entry], centre_id: int) -> None:
    """By name and code, or else by name among those that the code does not rule out."""
    known = defaultdict(list)
    for commune in Commune.objects.filter(centre_id=centre_id).select_related("station"):
        known[commune.name_key].append(commune)
    in_file = Counter(name_key(entry.name) for entry in entries)
    for entry in entries:
        named = known[name_key(entry.name)]
        entry.existing = next((c for c in named if c.code == entry.code), None)
        if not entry.code and (len(named) > 1 or in_file[name_key(entry.name)] > 1):
            entry.faults.append(_("Several communes have this name. Give its code."))
    taken = {entry.existing for entry in entries}
    for entry in (entry for entry in entries if not entry.existing and not entry.faults):
        free = (commune for commune in known[name_key(entry.name)] if commune not in taken)
        entry.existing = next((c for c in free if not far_apart(c.code, entry.code)), None)
        taken.add(entry.existing)


class _Reader:
    def __init__(self, centre_id: int) -> None:
        ours = {"centre_id": centre_id, "is_active": True}
        self.hospitals = {plain_name(h.name): h for h in Hospital.objects.filter(**ours)}
        self.stations = {plain_name(s.name): s for s in Station.objects.filter(**ours)}
        self.entries: dict[tuple[str, str], Entry] = {}
        self.columns: Columns | None = None
        self.name = self.code = ""

    def read(self, line: Line) -> None:
        if columns := _columns(line):
            self.columns, self.name, self.code = columns, "", ""
        if columns or not self.columns or line.is_total:
            return
        # A line with no commune goes on with the one above it.
        name = line.cell(self.columns.commune) or self.name
        code = (
            _code(line, self.columns) or code_in(name) or (self.code if name == self.name else "")
        )
        self.name, self.code = name, code
        # One commune may have several postcodes, which start alike.
        is_postcode = _POSTCODE.fullmatch(self.columns.code_heading) or code_in(name)
        telling = department(code) if is_postcode else code
        entry = self.entries.setdefault((name_key(name), telling), Entry(name, code=code))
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


def _code(line: Line, columns: Columns) -> str:
    """A spreadsheet drops the zero that starts a French code."""
    code = line.cell(columns.code).replace(" ", "").upper()
    if not code.isdecimal():
        return code
    is_short = len(code) == 4 and _OFFICIAL_CODE.fullmatch(columns.code_heading)
    return code.zfill(5 if is_short else 2)


def _headed(keys: list[str], headings: Iterable[re.Pattern[str]]) -> int | None:
    return next((n for h in headings for n, key in enumerate(keys) if h.fullmatch(key)), None)


def _columns(line: Line) -> Columns | None:
    keys = [name_key(cell) for cell in line.cells]
    commune, code = _headed(keys, _COMMUNE), _headed(keys, _CODE)
    if commune is None:
        return None
    station = next((n for n, key in enumerate(keys) if _STATION.search(key)), None)
    hospitals = [n for n, key in enumerate(keys) if _HOSPITAL.search(key) and n != station]
    for column in range(MAX_COLUMNS):
        # A heading merged over several columns stands in the first of them.
        if column - 1 in hospitals and not line.cell(column):
            hospitals.append(column)
    heading = "" if code is None else keys[code]
    return Columns(commune, station, sorted(hospitals), code, heading) if hospitals else None
