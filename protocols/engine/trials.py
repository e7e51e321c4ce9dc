"""Calls that the checker plays through a protocol."""

from collections.abc import Iterator

from .answers import Answers, merge
from .codes import indexes
from .errors import AnswerError, Problem, RulebookError, Where
from .errors import gettext_noop as _
from .rulebook import Rulebook
from .schema import Example
from .triage import Proposal, evaluate


def failures(book: Rulebook, number: str, warn: bool) -> Iterator[Problem]:
    """Run the untouched form, each example call and, for warnings, each way of ending a call."""
    try:
        untouched = evaluate(book, Answers((number,)))
    except RulebookError:
        yield Problem(Where(number), _("a condition has too many combinations: split its row"))
        return
    for node in untouched.matched:
        if node.protocol == number:
            yield Problem(node.where, _("it holds before any answer"))
    for position, example in enumerate(book.protocols[number].examples):
        yield from _example(book, example, Where(number, "examples", position))
    if warn and not book.always_applies(number):
        yield from endings_with_no_level(book, number)


def _example(book: Rulebook, example: Example, where: Where) -> Iterator[Problem]:
    if not (example.level or example.holding or example.not_holding):
        yield Problem(where, _("this example call expects nothing: give it a level or a row"))
    chosen = [where.protocol, *example.protocols]
    given = {"protocols": chosen, "facts": example.facts, "rows": example.rows}
    given["unknown"] = list(example.unknown)
    try:
        proposal = evaluate(book, merge(book, Answers(), given))
    except AnswerError as error:
        message = _("its answer for %(key)s no longer fits the rulebook")
        named = example.unknown if error.field == "unknown" else example.protocols
        key = error.field.partition(".")[2] or ", ".join(named)
        yield Problem(where, message, {"key": key})
        return
    except RulebookError:
        # The other protocol that it names is at fault, and reports that itself.
        return

    # A new red flag must not break the examples of a protocol that has not changed.
    is_net = where.protocol == book.frame.safety_net
    level = proposal.level if is_net else proposal.protocol_level
    if example.level and level != example.level:
        message = _("this example call should get level %(expected)s, but gets %(level)s")
        yield Problem(where, message, {"expected": example.level, "level": level or "–"})
    rows = {node.key: node.row for node in book.trees[where.protocol]}
    for key in (*example.holding, *example.not_holding):
        if key not in rows:
            yield Problem(where, _("it names %(key)s, which is no row here"), {"key": key})
        elif key in example.holding and not proposal.status(key):
            message = _("“%(row)s” should hold for this example call, but does not")
            yield Problem(where, message, {"row": rows[key].label})
        elif key in example.not_holding and proposal.status(key):
            message = _("“%(row)s” should not hold for this example call, but does")
            yield Problem(where, message, {"row": rows[key].label})


def endings_with_no_level(book: Rulebook, number: str) -> Iterator[Problem]:
    """Answer no to every row, then yes to each row in turn and no to all the others."""
    nodes = [node for node in book.trees[number] if not node.row.heading]
    if any(node.key in index.codes for index in indexes(book) for node in nodes):
        # In a grid the call-taker gives a code, and does not go through the rows.
        return
    noes = {node.key: False for node in nodes if not node.row.otherwise}

    def ends_nowhere(ticks: dict[str, bool]) -> bool:
        return _has_no_end(evaluate(book, Answers((number,), rows=noes | ticks)))

    if ends_nowhere({}):
        message = _("a call can end with no level: when every row is answered no")
        yield Problem(Where(number), message, blocks=False)
        return
    for node in nodes:
        if not node.row.level and ends_nowhere({node.key: True}):
            message = _("a call can end with no level: when only this row is answered yes")
            yield Problem(node.where, message, blocks=False)


def _has_no_end(proposal: Proposal) -> bool:
    return proposal.level is None and not proposal.referrals
