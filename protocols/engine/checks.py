"""What a rulebook must satisfy as a whole before it is put in force."""

from .answers import Answers
from .errors import RulebookError
from .rulebook import Rulebook
from .triage import evaluate


def check(book: Rulebook) -> None:
    for number, protocol in book.protocols.items():
        referrals = [node.row.refer for node in book.trees[number] if node.row.refer]
        for target in (*protocol.related, *referrals):
            if target not in book.protocols or target == number:
                raise RulebookError(f"protocol {number}: it cannot point to protocol {target}")
        for node in evaluate(book, Answers((number,))).matched:
            raise RulebookError(f"protocol {number}: row {node.key} holds before any answer")
