"""Codes that a spreadsheet took for something else: it reads 2E1 as the number 20."""

import re
from collections.abc import Container
from decimal import Decimal

from protocols.engine.determinants import Determinant
from protocols.engine.errors import gettext_noop as _

from .content import Refusal

_NUMBER = re.compile(r"[0-9]{1,30}([.,]0{1,2})?|[0-9]([.,][0-9]{1,15})?E\+[0-9]{1,2}", re.I)
_GROUPED = re.compile(r"[0-9]{1,3}([ ,]000)+")
_DATE = re.compile(
    r"[0-9]{1,4}([-/.])[0-9]{1,2}\1[0-9]{1,4}\b.*|[0-9]{1,2}:[0-9]{2}.*"
    r"|[0-9]{1,2}[-/ ][^\W\d]{3,}.*"
)


def refuse_date(cell: str) -> None:
    if _DATE.fullmatch(cell):
        message = _(
            "A spreadsheet has turned the code into the date or time “%(cell)s”. Format the"
            " column as text and type the code again."
        )
        raise Refusal(message, cell=cell[:40])


def from_number(cell: str, protocols: Container[int]) -> Determinant | None:
    """The one code that gives this number. `protocols` are those that the file's other lines name.

    None if the cell is no number.
    """
    if _GROUPED.fullmatch(cell):
        value = int(re.sub("[ ,]", "", cell))
    elif _NUMBER.fullmatch(cell):
        value = int(Decimal(cell.replace(",", ".")))
    else:
        return None
    codes = [
        Determinant(value // 10**power, "E", power)
        for power in range(1, len(str(value)))
        if value % 10**power == 0 and value // 10**power < 100
    ]
    # With no decimals shown, 1E+02 may be 110 rounded.
    rounded = cell[1:3].upper() == "E+" and value >= 100
    likely = [code for code in codes if code.protocol in protocols]
    if not codes or not likely or rounded:
        message = _(
            "The code is the number %(cell)s, from which it cannot be recovered. Format the"
            " column as text and type the code again."
        )
        raise Refusal(message, cell=cell[:40])
    if len(likely) > 1:
        message = _(
            "A spreadsheet has turned the code into the number %(cell)s, which may be %(codes)s."
            " Format the column as text and type the code again."
        )
        raise Refusal(message, cell=cell[:40], codes=" / ".join(map(str, likely)))
    return likely[0]
