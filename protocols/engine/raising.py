"""The questions that could raise the level or add an action, most urgent first."""

from collections.abc import Iterator, Sequence

from .asking import CallSoFar, Question
from .conditions import OneOf, facts_in
from .logic import trigger
from .rulebook import Node
from .telling import covered_by


def raising(call: CallSoFar) -> list[Question]:
    found: list[Question] = []
    for node in [*_worth_asking(call), *_adding_something(call)]:
        found += [q for q in call.for_row(node) if not _is_passed_over(call, node, q, found)]
    found += _asked_themselves(call)
    if all(question.rank > call.book.unclear_rank for question in found):
        found += _signs_for_the_net(call, found)
    # Rows go before a fact of the same urgency, since several of them fit in one step.
    return sorted(found, key=lambda question: (question.rank, question.gap.kind == "fact"))


def covered_rows(call: CallSoFar) -> list[Node]:
    """The open rows that are not asked, because the answer to another row stands for theirs."""
    return [
        node
        for node in call.proposal.open
        if any(_is_passed_over(call, node, question, []) for question in call.for_row(node))
    ]


def _is_passed_over(
    call: CallSoFar, node: Node, question: Question, earlier: list[Question]
) -> bool:
    """Protocols may share a question. Each still needs its own facts, to reach its last row."""
    if any(question.text == denied.row.question for denied in call.denied):
        return True
    return call.book.always_applies(node.protocol) and _repeats(call, question, earlier)


def _worth_asking(call: CallSoFar) -> list[Node]:
    levels = [*call.book.levels, None]
    nodes = call.proposal.open_above(levels[call.floor])
    return sorted(nodes, key=lambda node: call.book.always_applies(node.protocol))


def _adding_something(call: CallSoFar) -> Iterator[Node]:
    """Rows that cannot raise the level, but bring an action or another protocol."""
    open_flags = {node.key for node in call.proposal.flags_to_ask}
    for node in call.nodes:
        row = node.row
        if node.rank < call.floor or row.no_queue:
            continue
        if node.key in call.book.flags and node.key not in open_flags:
            continue
        adds = set(row.actions) - set(call.proposal.actions)
        refers = row.refer and not row.level and row.refer not in call.answers.protocols
        # At the top level the call is kept short: only what the complaint itself calls for.
        is_extra = refers or call.book.always_applies(node.protocol)
        if (adds or refers) and not (call.rank == 0 and is_extra):
            yield node


def _repeats(call: CallSoFar, question: Question, earlier: list[Question]) -> bool:
    """Whether a row that is or was asked already covers all that this question would."""
    pending = [other.gap.key for other in earlier if other.gap.kind == "row"]
    covered = call.covered.union(*(covered_by(call.book, key) for key in pending))
    if question.gap.kind == "fact":
        return question.gap.key in covered and not call.gaps.is_asked_itself(question.gap)
    when = call.book.nodes[question.gap.key].when
    return isinstance(when, OneOf) and when.values == (True,) and when.fact in covered


def _asked_themselves(call: CallSoFar) -> Iterator[Question]:
    """No row's question stands for such a fact, so a "no" to the row does not settle it."""
    prompts = [p for number in call.applied for p in call.book.protocols[number].questions]
    rows = [node for protocol in call.chosen for node in call.book.trees[protocol.number]]
    named = [key for prompt in prompts for key in prompt.facts] + facts_in(*map(trigger, rows))
    keys = [key for key in dict.fromkeys(named) if call.book.facts[key].asked_itself]
    for question in call.facts(keys, 0):
        if (rank := _could_reach(call, question.gap.key)) < call.floor:
            yield question._replace(rank=rank)


def _signs_for_the_net(call: CallSoFar, pending: list[Question]) -> list[Question]:
    """Facts in a chosen protocol's own questions that no row of it has called for."""
    prompts = [p for protocol in call.chosen for p in protocol.questions]
    keys = [key for p in prompts if call.proposal.shows(p) for key in _fitting(call, p.facts)]
    # A row that would imply the fact has asked about it, or is about to.
    rows = {node.key for node in call.denied} | {question.gap.key for question in pending}
    keys = [key for key in keys if rows.isdisjoint(call.book.facts[key].implied_by)]
    return [
        question._replace(rank=rank)
        for question in call.facts(dict.fromkeys(keys), 0)
        if not _repeats(call, question, pending)
        and (rank := _could_reach(call, question.gap.key)) < call.floor
    ]


def _fitting(call: CallSoFar, keys: Sequence[str]) -> Iterator[str]:
    """A figure that follows a yes-or-no fact, as weeks follow a pregnancy, waits for a yes."""
    applies = True
    for fact in (call.book.facts[key] for key in keys):
        is_implied = fact.key in call.proposal.implied
        if fact.type == "boolean":
            applies = bool(call.answers.facts.get(fact.key, is_implied))
        if not is_implied and not fact.sum_of and (applies or fact.type == "boolean"):
            yield fact.key


def _could_reach(call: CallSoFar, key: str) -> int:
    """The most urgent level that an answer would give, or would make worth asking about."""
    already = {node.key for node in call.proposal.flags_to_ask}
    ranks = [len(call.book.levels)]
    for proposal in call.outcomes_if(key):
        if proposal.level != call.proposal.level:
            ranks.append(call.book.rank(proposal.level))
        ranks += [node.rank for node in proposal.flags_to_ask if node.key not in already]
    return min(ranks)
