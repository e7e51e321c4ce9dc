"""Read the code and the priority of one line, whose cells may have slid to either side."""

import re
from collections.abc import Container
from dataclasses import dataclass, field

from protocols.engine import determinants
from protocols.engine.determinants import LETTERS, Determinant
from protocols.engine.errors import AnswerError
from protocols.engine.errors import gettext_noop as _
from protocols.engine.schema import Frame
from protocols.tables.content import Line

from . import mangled
from .content import Entry, Place, Refusal
from .header import Header

TITLE = re.compile(r"([0-9]{1,2})[ .:–-]+([^\W\d].{2,})")
_WHOLE = re.compile(r"([0-9]{1,3})(?:[.,]0+)?")
_NEEDS_SUFFIX = "NA"


def whole(cell: str) -> int | None:
    found = _WHOLE.fullmatch(cell)
    return int(found[1]) if found else None


def _squashed(cell: str) -> str:
    return re.sub("[ ./-]", "", cell.upper())


@dataclass
class Reading:
    """An entry, with what is needed to place its marks."""

    entry: Entry
    header: Header
    cells: dict[int, str]
    """The other filled cells, under the column that they have once the priority is in its own."""


@dataclass
class LineReader:
    frame: Frame
    protocols: Container[int]
    """Those that the file names beyond doubt."""
    titles: dict[int, str] = field(default_factory=dict)
    above: Determinant | None = None

    def __post_init__(self) -> None:
        self._levels: dict[str, str | None] = {_NEEDS_SUFFIX: None}
        self._levels |= {_squashed(level.key): level.key for level in self.frame.levels}

    def read(self, line: Line, place: Place, header: Header) -> Reading | None:
        """None for a title or a remark. Raises Refusal."""
        found = [n for n, cell in enumerate(line.cells) if _squashed(cell) in self._levels]
        at = min(found, key=lambda n: abs(n - header.priority), default=header.priority)
        shift = at - header.priority
        slid = self._code_shift(line, header, shift)
        if slid is None and (self._is_total(line, header) or (not found and self._is_remark(line))):
            return None

        above, self.above = self.above, None
        if slid is None:
            slid = shift
        elif not found:
            shift = slid
        entry = self._entry(line, place, header, slid, shift, above)
        self.above = entry.code
        if len(found) > 1 and shift:
            raise Refusal(_("%(code)s has several priorities on its line."), code=str(entry.code))
        entry.level = self._level(line.cell(header.priority + shift), entry, in_place=not slid)

        start = min(header.identity | set(header.marks) | {header.priority})
        taken = {column + slid for column in header.identity} | {at}
        if max(header.identity) < header.priority < min(header.marks, default=header.priority + 1):
            start = header.priority
        cells = {n - shift: c for n, c in enumerate(line.cells) if c and n not in taken}
        return Reading(entry, header, {n: cell for n, cell in cells.items() if n >= start})

    def _is_total(self, line: Line, header: Header) -> bool:
        """Bare numbers under the code and the priority may be a line that a spreadsheet mangled."""
        first = header.protocol if header.code is None else header.code
        is_bare = not any(character.isalpha() for character in "".join(line.cells))
        return line.is_total and not (is_bare and line.cell(first))

    def _is_remark(self, line: Line) -> bool:
        filled = [cell for cell in line.cells if cell]
        # A line whose separators were lost is one cell, with a code and a priority inside.
        pieces = re.split(r"[\s;,|]+", " ".join(filled).upper())
        lost = any(piece in self._levels for piece in pieces) and re.search(
            rf"\b[0-9]+\W*[{''.join(LETTERS)}]\W*[0-9]", " ".join(pieces)
        )
        return len(filled) < 3 and not lost

    def _level(self, cell: str, entry: Entry, in_place: bool) -> str | None:
        if _squashed(cell) in self._levels:
            return self._levels[_squashed(cell)]
        # A bare number is a priority only under its heading: anywhere else it may be a rank.
        keys = [v.key for v in self.frame.levels if re.sub(r"\D", "", v.key) == str(whole(cell))]
        if in_place and len(keys) == 1:
            return keys[0]
        levels = ", ".join(level.key for level in self.frame.levels)
        message = _("%(code)s has no priority that the rulebook knows (%(levels)s): “%(cell)s”.")
        raise Refusal(message, code=str(entry.code), levels=levels, cell=cell[:40])

    def _code_shift(self, line: Line, header: Header, shift: int) -> int | None:
        """How far the code stands from its heading, if it can be seen."""
        for slid in sorted(range(-len(header.line.cells), 10), key=lambda n: abs(n - shift)):
            if header.letter is not None and header.number is not None:
                letter = line.cell(header.letter + slid)
                lettered = len(letter) == 1 and "".join(determinants.parts(letter)) in LETTERS
                if lettered and whole(line.cell(header.number + slid)) is not None:
                    return slid
            elif slid in (shift, 0) and intact(line.cell((header.code or 0) + slid)):
                return slid
        return None

    def _entry(
        self,
        line: Line,
        place: Place,
        header: Header,
        slid: int,
        shift: int,
        above: Determinant | None,
    ) -> Entry:
        def cell(column: int | None) -> str:
            return "" if column is None else line.cell(column + slid)

        suffix, descriptor = cell(header.suffix), cell(header.descriptor)
        last = header.number if header.code is None else header.code
        if slid != shift and last is not None:
            # Cells were added or lost between the code and the priority.
            if not last <= (header.suffix or last) < header.priority:
                raise Refusal(_("The cells of this line do not stand under their headings."))
            between = [c for c in line.cells[last + slid + 1 : header.priority + shift] if c]
            suffix = between.pop(0) if between and len(between[0]) == 1 else ""
            descriptor = " ".join(between)
        elif len(descriptor) == 1 and not suffix:
            raise Refusal(_("“%(cell)s” stands beside the suffix’s column."), cell=descriptor)

        first = (header.protocol if header.code is None else header.code) or 0
        before = [c for c in line.cells[: max(first + slid, 0)] if c]
        if title := TITLE.fullmatch(" ".join(before)):
            self.titles.setdefault(int(title[1]), title[2])

        if header.code is not None:
            written = cell(header.code)
            repaired = mangled.from_number(written, self.protocols)
            code = _code(str(repaired or written), suffix)
            entry = Entry(place, code, None, descriptor)
            if repaired:
                message = _("A spreadsheet had turned this code into the number %(cell)s.")
                entry.note("repaired", message, cell=written)
            return entry

        rest = cell(header.letter), cell(header.number), suffix
        protocol = cell(header.protocol)
        if title := TITLE.fullmatch(protocol):
            self.titles.setdefault(int(title[1]), title[2])
            # A title is often printed on the wrong row, so it counts only in the number's place.
            protocol, before = ("", [title[1]]) if slid else (title[1], before)
        if protocol or not all(rest[:2]):
            return Entry(place, _code(protocol, *rest), None, descriptor)
        entry = _without_protocol(place, before, rest, above, self.titles)
        entry.descriptor = descriptor
        return entry


def _without_protocol(
    place: Place,
    before: list[str],
    rest: tuple[str, ...],
    above: Determinant | None,
    titled: Container[int],
) -> Entry:
    """The number is in the title's cell, or in a merged cell above."""
    named = whole(before[0].split()[0]) if before else None
    code = _code(str(named or (above.protocol if above else 1)), *rest)
    entry = Entry(place, code, None)
    # Where the determinants start again, another protocol may have begun.
    follows = above and code.protocol == above.protocol and code.bare.order >= above.bare.order
    # A number with no title may only count the lines.
    opens = named in titled and (not above or code.order[1:3] <= above.order[1:3])
    if named and (follows or opens):
        entry.note("repaired", _("The protocol number was taken from the first cell."))
    elif follows:
        entry.note("repaired", _("The protocol number was taken from the line above."))
    else:
        raise Refusal(_("The protocol number is missing, and the line above does not settle it."))
    return entry


def intact(cell: str) -> Determinant | None:
    try:
        return determinants.read(cell.lstrip("'"))
    except AnswerError:
        return None


def _code(*cells: str) -> Determinant:
    written = "-".join(str(whole(cell) or cell) for cell in cells if cell).lstrip("'")
    try:
        return determinants.read(written)
    except AnswerError as error:
        for cell in cells:
            mangled.refuse_date(cell)
        raise Refusal(error.template, **error.params) from None
