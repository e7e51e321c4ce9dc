"""Place each line's marks under their headings, or flag them. They are never guessed.

The cursor rank, the number that ends many lines, shows whether cells were added or lost.
"""

from collections import defaultdict

from protocols.engine.errors import gettext_noop as _

from .content import Note
from .lines import Reading, whole

# With the multiplication sign, and the Cyrillic and Greek letters that look like an x.
_MARKED = {"x", "×", "х", "χ", "✓", "✔", "✗", "✘", "☒", "oui", "yes", "vrai", "true"}
_UNMARKED = {"-", "–", "—", "0", "☐", "non", "no", "faux", "false"}


def place_marks(readings: list[Reading]) -> list[Note]:
    """Fill in the entries, and return the notes that concern a whole protocol."""
    protocols: dict[int, list[Reading]] = defaultdict(list)
    for reading in readings:
        protocols[reading.entry.code.protocol].append(reading)
    shifted = _shifted(protocols)

    notes = []
    for number, lines in protocols.items():
        early = [reading for reading in lines if _rank_shift(reading) == -1]
        # On one line, a cell was deleted. On many, a page was printed without an empty column.
        tolerated = len(early) > 1 and number not in shifted
        if tolerated:
            message = _(
                "In protocol %(number)s, cursor ranks stand one column early. Its marks were read"
                " where they stand: check a few against the original."
            )
            notes.append(Note("flagged", early[0].entry.place, "", message, {"number": number}))
        for reading in lines:
            lost = (_rank_shift(reading) or 0) < (-1 if tolerated else 0)
            _place(reading, doubtful=lost or number in shifted)
    return notes


def _shifted(protocols: dict[int, list[Reading]]) -> set[int]:
    """The protocols with extra cells, and their neighbours that have no rank to clear them."""
    numbers = sorted(protocols)
    seen = {number for number in numbers if any(map(_overflows, protocols[number]))}
    unproven = {
        number
        for number, lines in protocols.items()
        if all(line.header.rank is not None and _rank_shift(line) is None for line in lines)
    }
    beside = {
        number
        for n, number in enumerate(numbers)
        if seen.intersection(numbers[max(n - 1, 0) : n + 2])
    }
    return seen | (unproven & beside)


def _overflows(reading: Reading) -> bool:
    header = reading.header
    return (_rank_shift(reading) or 0) > 0 or any(
        cell.casefold() in _MARKED and (column == header.rank or not header.line.cell(column))
        for column, cell in reading.cells.items()
    )


def _rank_column(reading: Reading) -> int | None:
    header = reading.header
    if header.rank is None:
        return None
    numbers = [
        column
        for column, cell in reading.cells.items()
        if whole(cell)
        and (column == header.rank or column in header.marks or not header.line.cell(column))
    ]
    return header.rank if header.rank in numbers else max(numbers, default=None)


def _rank_shift(reading: Reading) -> int | None:
    column = _rank_column(reading)
    return None if column is None else column - (reading.header.rank or 0)


def _place(reading: Reading, doubtful: bool) -> None:
    entry, header = reading.entry, reading.header
    rank, known = _rank_column(reading), header.marks
    cells = {n: c for n, c in reading.cells.items() if n != rank and c.casefold() not in _UNMARKED}
    marked = [column for column, cell in cells.items() if cell.casefold() in _MARKED]
    unreadable = [column for column in cells if column in known and column not in marked]

    if unreadable:
        entry.unplaced = True
        message = _("“%(cell)s” under “%(heading)s” is no mark, so the line’s marks were not read.")
        column = unreadable[0]
        entry.note("flagged", message, cell=cells[column][:40], heading=header.line.cell(column))
    elif marked and doubtful:
        entry.unplaced = True
        message = _(
            "Added or missing cells shift the marks here, so they were not read (marks: %(count)s)."
            " The priority is sound. Set the first responders and the regulation from the original."
        )
        entry.note("flagged", message, count=len(marked))
    else:
        entry.resources = tuple(key for n, key in header.resources.items() if n in marked)
        entry.actions = tuple(key for n, key in header.actions.items() if n in marked)
        for column in marked:
            if column not in known:
                message = _(
                    "The mark under “%(heading)s” is no resource or action of the rulebook."
                )
                entry.note("flagged", message, heading=header.line.cell(column)[:40])
