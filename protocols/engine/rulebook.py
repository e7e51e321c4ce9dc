"""A frame and its protocols, indexed, with every reference between them checked."""

from collections import Counter
from collections.abc import Container, Iterable, Iterator
from dataclasses import dataclass

from . import conditions, durations
from .conditions import Holds, Test, Unless
from .errors import RulebookError
from .schema import Condition, Fact, Frame, Protocol, Row
from .values import magnitude


@dataclass(frozen=True)
class Node:
    """A row in its place."""

    row: Row
    protocol: str
    above: tuple[Row, ...]
    when: Test | None
    also_when: Test | None
    rank: int
    """The position of the row's level, 0 being the most urgent. With no level, past the last."""

    @property
    def key(self) -> str:
        return self.row.key

    @property
    def path(self) -> tuple[Row, ...]:
        return (*self.above, self.row)


class Rulebook:
    def __init__(self, frame: Frame, protocols: Iterable[Protocol]) -> None:
        ordered = sorted(protocols, key=lambda p: (p.number != frame.general, p.number))
        _unique("protocol", [protocol.number for protocol in ordered])
        for kind in ("levels", "resources", "capabilities", "actions", "facts", "cards"):
            _unique(f"key in {kind}", [entry.key for entry in getattr(frame, kind)])

        self.frame = frame
        self.protocols = {protocol.number: protocol for protocol in ordered}
        self.levels = {level.key: level for level in frame.levels}
        self.resources = {resource.key: resource for resource in frame.resources}
        self.capabilities = {capability.key: capability for capability in frame.capabilities}
        self.actions = {action.key: action for action in frame.actions}
        self.facts = {fact.key: fact for fact in frame.facts}
        self.cards = {card.key: card for card in frame.cards}
        self.nodes: dict[str, Node] = {}
        self.trees: dict[str, tuple[Node, ...]] = {}
        self._ranks: dict[str | None, int] = {key: n for n, key in enumerate(self.levels)}

        self._check_frame()
        for protocol in ordered:
            self.trees[protocol.number] = tuple(self._place(protocol.number, protocol.rows, ()))
            self._check_protocol(protocol)
        for resource in frame.resources:
            self.test(resource.offer_when, f"resource {resource.key}")

    def rank(self, level: str | None) -> int:
        """Lower is more urgent. No level at all comes last."""
        return self._ranks.get(level, len(self._ranks))

    def test(self, condition: Condition | None, where: str = "condition") -> Test | None:
        if condition is None:
            return None
        try:
            test = conditions.parse(condition, self.facts)
        except ValueError as error:
            raise RulebookError(f"{where}: {error}") from None
        for part in conditions.walk(test):
            if isinstance(part, Holds):
                target = self.nodes.get(part.row)
                if (
                    target is None
                    or target.protocol != self.frame.general
                    or any(row.otherwise for row in target.path)
                ):
                    raise RulebookError(
                        f"{where}: `holds` must name an earlier row of the general assessment"
                        f" that is no `otherwise`, not {part.row}"
                    )
        return test

    def _place(self, number: str, rows: tuple[Row, ...], above: tuple[Row, ...]) -> Iterator[Node]:
        if sum(row.otherwise for row in rows) > 1:
            group = f"row {above[-1].key}" if above else "its top"
            raise RulebookError(f"protocol {number}: more than one `otherwise` under {group}")
        for row in rows:
            where = f"protocol {number}, row {row.key}"
            if row.key in self.nodes:
                raise RulebookError(f"{where}: another row has this key")
            _known(where, "level", [row.level], self.levels)
            _known(where, "resource", row.resources, self.resources)
            _known(where, "action", row.actions, self.actions)
            when, also_when = self.test(row.when, where), self.test(row.also_when, where)
            node = Node(row, number, above, when, also_when, self.rank(row.level))
            if row.exception:
                self._check_exception(node, where)
            self.nodes[row.key] = node
            yield node
            yield from self._place(number, row.rows, node.path)

    def _check_exception(self, node: Node, where: str) -> None:
        if node.protocol == self.frame.general or not node.path[0].exception:
            raise RulebookError(
                f"{where}: an exception stands at the top of a specific protocol,"
                " or beneath another exception"
            )
        parts = [*conditions.walk(node.when), *conditions.walk(node.also_when)]
        if any(isinstance(part, Unless) for part in parts):
            raise RulebookError(f"{where}: an exception is confirmed, never assumed by `unless`")

    def _check_protocol(self, protocol: Protocol) -> None:
        where = f"protocol {protocol.number}"
        _known(where, "level", protocol.avoid_levels, self.levels)
        for prompt in protocol.prompts:
            _known(where, "fact", prompt.facts, self.facts)
            _known(where, "card", [prompt.card], self.cards)
            self.test(prompt.when, where)

    def _check_frame(self) -> None:
        for action in self.frame.actions:
            where = f"action {action.key}"
            _known(where, "card", [action.card], self.cards)
            _known(where, "capability", [action.capability], self.capabilities)
            _durations(where, action.after)
        for resource in self.frame.resources:
            where = f"resource {resource.key}"
            _known(where, "resource", resource.instead, self.resources)
            _unique(f"{where}: key", [tactic.key for tactic in resource.if_distant])
            _durations(where, resource.offer_wait)
        for level in self.frame.levels:
            _known(f"level {level.key}", "resource", level.resources, self.resources)
            _durations(f"level {level.key}", level.send_within, level.deadline, level.take_within)
        for fact in self.frame.facts:
            try:
                self._check_fact(fact)
            except ValueError as error:
                raise RulebookError(f"fact {fact.key}: {error}") from None

    def _check_fact(self, fact: Fact) -> None:
        if fact.key in ("all", "any", "unless", "holds"):
            raise ValueError("this word is reserved for conditions")
        if fact.type == "duration" and fact.unit not in durations.SECONDS:
            raise ValueError(f"its unit is one of {', '.join(durations.SECONDS)}")
        if fact.minimum and magnitude(fact, fact.minimum) > magnitude(fact, fact.maximum):
            raise ValueError("its minimum is above its maximum")
        for item in fact.sum_of:
            if item not in self.facts or self.facts[item].type not in ("boolean", "choice"):
                raise ValueError(f"{item} is not a boolean or choice fact")


def _unique(kind: str, keys: list[str]) -> None:
    for key, count in Counter(keys).items():
        if count > 1:
            raise RulebookError(f"{kind} {key} appears {count} times")


def _durations(where: str, *values: str | None) -> None:
    for value in values:
        try:
            if durations.seconds(value or "P0D") > durations.YEAR:
                raise ValueError(f"{value} is longer than a year")
        except ValueError as error:
            raise RulebookError(f"{where}: {error}") from None


def _known(where: str, kind: str, keys: Iterable[str | None], known: Container[str]) -> None:
    for key in keys:
        if key is not None and key not in known:
            raise RulebookError(f"{where}: unknown {kind} {key}")
