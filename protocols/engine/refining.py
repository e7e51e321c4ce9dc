"""The facts that the level only assumes so far. They can move it either way."""

from collections.abc import Iterator

from .asking import CallSoFar, Question
from .rulebook import Node


def refining(call: CallSoFar) -> Iterator[Question]:
    deciding = [node for node in call.proposal.matched if node.rank == call.rank]
    provisos = [_provisos(call, node) for node in deciding]
    for question in call.facts([key for keys in provisos for key in keys], call.rank):
        ranks = {call.book.rank(p.level) for p in call.outcomes_if(question.gap.key)}
        if ranks - {call.rank}:
            yield question._replace(rank=min(ranks))
    rivals = [_rivals(call, node) for node in deciding]
    if all(one or other for one, other in zip(provisos, rivals, strict=True)):
        yield from call.facts([key for keys in rivals for key in keys], call.rank)
    for node in call.nodes:
        if node.row.exception and not node.above and call.proposal.status(node.key) is None:
            prompts = call.book.protocols[node.protocol].questions
            scripted = {key for prompt in prompts for key in prompt.facts}
            keys = [key for key in _would_confirm(call, node) if node.when or key in scripted]
            yield from call.facts(keys, call.rank)


def _provisos(call: CallSoFar, node: Node) -> list[str]:
    """The facts that the row holds "unless". A row that was ticked holds whatever they say."""
    if call.answers.rows.get(node.key):
        return []
    path = [call.book.nodes[row.key] for row in node.path]
    tests = [(part, test) for part in path for test in (part.when, part.also_when)]
    gaps = [gap for part, test in tests for gap in call.gaps.provisos(part, test)]
    return call.fact_keys(gaps)


def _rivals(call: CallSoFar, node: Node) -> list[str]:
    """The facts that could put another row in the place of an `otherwise`."""
    groups = {
        row.key for row, part in zip(node.above, node.path[1:], strict=True) if part.otherwise
    }
    keys: list[str] = []
    for other in call.book.trees[node.protocol]:
        is_rival = other.row.has_outcome and any(row.key in groups for row in other.above)
        if is_rival and other.rank > node.rank and (gate := call.gaps.gate(other)):
            keys += _would_confirm(call, gate)
    return keys


def _would_confirm(call: CallSoFar, node: Node) -> list[str]:
    """The facts to ask, unless the caller could not give one of them."""
    gaps = call.gaps.of_test(node, node.when or node.also_when)
    return call.fact_keys(gaps) if gaps == call.gaps.unasked(gaps) else []
