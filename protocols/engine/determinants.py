"""The syntax of an MPDS determinant code: protocol, level letter, number and perhaps a suffix."""

import re
import unicodedata
from typing import NamedTuple

from .errors import AnswerError
from .errors import gettext_noop as _

LETTERS = ("E", "D", "C", "B", "A", "O")
"""The determinant levels, in the order in which a grid lists them."""

_PART = re.compile(r"[0-9]+|[A-Z]+|[^\s_./\u2010-\u2015\u2212\u200b\ufeff-]")
_NUMBER = re.compile(r"0{0,2}[0-9]{1,2}")


class Determinant(NamedTuple):
    protocol: int
    letter: str
    number: int
    suffix: str = ""

    def __str__(self) -> str:
        return f"{self.protocol}{self.letter}{self.number}{self.suffix}"

    @property
    def bare(self) -> "Determinant":
        return self._replace(suffix="")

    @property
    def order(self) -> tuple[int, int, int, str]:
        return self.protocol, LETTERS.index(self.letter), self.number, self.suffix


def parts(typed: str) -> list[str]:
    """The runs of digits and of letters, in capitals. Omega is written O."""
    return _PART.findall(unicodedata.normalize("NFKC", typed).upper().replace("Ω", "O"))


def read(typed: str, field: str = "code") -> Determinant:
    """Raises an AnswerError that names the part at fault."""
    protocol, letter, number, suffix, *rest = [*parts(typed), "", "", "", ""]
    if not _NUMBER.fullmatch(protocol) or not int(protocol):
        message = _("A code starts with its protocol number, from 1 to 99.")
    elif letter not in LETTERS:
        message = _("After the protocol number comes one level letter: E, D, C, B, A or O.")
    elif not _NUMBER.fullmatch(number):
        message = _("After the level letter comes the determinant’s number, of one or two digits.")
    elif not re.fullmatch("[A-Z]?", suffix) or any(rest):
        message = _("Only a suffix of one letter may follow the determinant’s number.")
    else:
        return Determinant(int(protocol), letter, int(number), suffix)
    raise AnswerError(field, message)
