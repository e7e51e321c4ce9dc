"""From a table to a grid: every line is read, or has a note that says why not."""

from collections import defaultdict

from protocols.engine.determinants import Determinant
from protocols.engine.errors import gettext_noop as _
from protocols.engine.rulebook import Rulebook
from protocols.tables.content import Sheet, Table, TableError

from .content import Entry, Grid, Note, Place, Refusal
from .header import Header, read_header
from .lines import TITLE, LineReader, Reading, intact, whole
from .marks import place_marks

MAX_LINES = 10_000


def read_grid(table: Table, book: Rulebook) -> Grid:
    """The rulebook names the priorities and the marks. Raises TableError if there is no grid."""
    sheets = [sheet for sheet in table.sheets if sheet.lines]
    lines = [line for sheet in sheets if not sheet.hidden for line in sheet.lines]
    if len(lines) > MAX_LINES:
        raise TableError(_("A grid has at most %(limit)s lines."), limit=MAX_LINES)
    headers = [header for line in lines if (header := read_header(line, book.frame))]
    if not headers:
        message = _(
            "No line heads the columns. A grid needs “Prio”, and either “Code” or “Protocol”,"
            " “Level” and “Number”."
        )
        raise TableError(message)

    columns = {header.code for header in headers}
    named = {code.protocol for line in lines for n in columns if (code := intact(line.cell(n)))}
    reader = LineReader(book.frame, named)
    grid = Grid(titles=reader.titles)
    readings: list[Reading] = []
    for sheet in sheets:
        name = sheet.name if len(sheets) > 1 else ""
        if sheet.hidden:
            message = _("This sheet is hidden, so it was not read.")
            grid.notes.append(Note("skipped", Place(name, 1), "", message, {}))
        else:
            header = readings[-1].header if readings else headers[0]
            readings += _read_sheet(sheet, name, header, reader, grid)
    if not readings and not grid.refused:
        raise TableError(_("There is no code under the headings."))

    grid.notes += place_marks(readings)
    grid.resources = {key for line in readings for key in line.header.resources.values()}
    grid.actions = {key for line in readings for key in line.header.actions.values()}
    by_code: dict[Determinant, list[Entry]] = defaultdict(list)
    for reading in readings:
        by_code[reading.entry.code].append(reading.entry)
    grid.entries = [_settle(entries, book) for entries in by_code.values()]
    _flag_missing_suffixes(grid.entries)

    grid.notes += [note for reading in readings for note in reading.entry.notes]
    order = {sheet.name: n for n, sheet in enumerate(sheets)}
    grid.notes.sort(key=lambda note: (order.get(note.place.sheet, 0), note.place.line))
    return grid


def _read_sheet(
    sheet: Sheet, name: str, header: Header, reader: LineReader, grid: Grid
) -> list[Reading]:
    """A sheet with no headings of its own goes on under those before it."""
    readings: list[Reading] = []
    notes: list[Note] = []
    remarks: list[str] = []
    headed = False
    for line in sheet.lines:
        place = Place(name, line.number)
        text = " ".join(filter(None, line.cells))
        if found := read_header(line, reader.frame):
            header, headed = found, True
            continue
        try:
            reading = reader.read(line, place, header)
        except Refusal as refusal:
            # Above the headings, a line that shows no code is a title or a legend.
            if headed or readings or reader.above:
                notes.append(Note("refused", place, "", refusal.template, refusal.params))
                continue
            reading = None
        if reading:
            readings.append(reading)
            remarks = []
            continue
        if line.is_total and not whole(text):
            message = _("A line of totals: “%(text)s”")
            notes.append(Note("skipped", place, "", message, {"text": text[:80]}))
            continue
        notes.append(Note("skipped", place, "", _("No code: “%(text)s”"), {"text": text[:80]}))
        # A title on lines of its own starts with its number, and may run over several.
        remarks = [text] if whole(text.split()[0]) else [*remarks[:5], text]
        if title := TITLE.fullmatch(" ".join(remarks)):
            reader.titles[int(title[1])] = title[2]
            if reader.above and reader.above.protocol != int(title[1]):
                reader.above = None
    reader.above = None
    if not headed and not readings and not any(note.kind == "refused" for note in notes):
        notes = [Note("skipped", Place(name, 1), "", _("This sheet holds no grid."), {})]
    grid.notes += notes
    return readings


def _settle(entries: list[Entry], book: Rulebook) -> Entry:
    """One entry for a code that several lines give: the most urgent, with the most help."""
    kept = min(entries, key=lambda entry: book.rank(entry.level))
    if len(entries) == 1:
        return kept
    lines = ", ".join(str(entry.place) for entry in entries[:10])
    peers = [entry for entry in entries if entry.level == kept.level]
    descriptors = list(dict.fromkeys(entry.descriptor for entry in peers if entry.descriptor))
    if len(peers) < len(entries):
        levels = ", ".join(dict.fromkeys(entry.level or "NA" for entry in entries))
        message = _(
            "Lines %(lines)s give this code different priorities (%(levels)s)."
            " The most urgent was kept."
        )
        kept.note("flagged", message, lines=lines, levels=levels)
    elif len({(entry.resources, entry.actions, entry.unplaced) for entry in entries}) > 1:
        message = _(
            "Lines %(lines)s give this code different marks. Every first responder was kept,"
            " and the regulation only if all the lines have it."
        )
        kept.note("flagged", message, lines=lines)
    elif len(descriptors) > 1:
        message = _(
            "Lines %(lines)s give this code the same priority and marks, but different"
            " descriptors. One of them may be meant for another code."
        )
        kept.note("flagged", message, lines=lines)
    else:
        kept.note("repaired", _("Lines %(lines)s are the same: one was kept."), lines=lines)
    kept.descriptor = " / ".join(descriptors)
    kept.resources = tuple(dict.fromkeys(key for entry in peers for key in entry.resources))
    kept.actions = tuple(key for key in kept.actions if all(key in e.actions for e in peers))
    kept.unplaced = any(entry.unplaced for entry in peers)
    return kept


def _flag_missing_suffixes(entries: list[Entry]) -> None:
    completed = {entry.code.bare for entry in entries if entry.code.suffix and entry.level}
    for entry in entries:
        if entry.level is None and entry.code not in completed:
            message = _("This code has no priority, and no suffix in the file gives it one.")
            entry.note("flagged", message)
