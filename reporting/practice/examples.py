"""The examples of a rulebook's protocols, as a supervisor looks through them."""

from typing import NamedTuple
from zlib import crc32

from protocols import wording
from protocols.candidates import candidate_of
from protocols.engine.rulebook import Rulebook
from protocols.engine.schema import Example
from protocols.engine.sentences import words
from protocols.models import Amendment

MOST_SHOWN = 30


class Listed(NamedTuple):
    protocol: str
    example: Example
    is_new: bool
    """The draft adds it."""

    @property
    def key(self) -> str:
        """It changes with the example, so a form never makes a call of one that was not seen."""
        return f"{self.protocol}:{crc32(self.example.model_dump_json().encode())}"


def listed(book: Rulebook, amendment: Amendment | None) -> list[Listed]:
    """Those that the draft adds come first."""
    old = (candidate_of(amendment).old if amendment else None) or book
    found = []
    for number, protocol in book.protocols.items():
        before = old.protocols.get(number)
        known = {example.title for example in before.examples} if before else set()
        found += [Listed(number, one, one.title not in known) for one in protocol.examples]
    return sorted(found, key=lambda line: not line.is_new)


def matching(book: Rulebook, lines: list[Listed], query: str) -> list[Listed]:
    """By how words start in the title, the protocol, or the rows that the example is about."""

    def text(line: Listed) -> str:
        keys = (*line.example.holding, *line.example.not_holding)
        rows = [wording.row(book, key) for key in keys if key in book.nodes]
        parts = [line.example.title, wording.protocol(book, line.protocol), *rows]
        return "".join(f" {word}" for word in words(" ".join(parts)))

    wanted = words(query[:200])
    return [line for line in lines if all(f" {word}" in text(line) for word in wanted)]
