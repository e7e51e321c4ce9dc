"""The changes between two rulebooks that can leave a patient with less help."""

import math
from collections.abc import Callable, Iterable, Iterator
from typing import Any, NamedTuple

from . import durations, logic
from .conditions import Test, Unless
from .drafts import FRAME, DraftRulebook
from .errors import Where
from .errors import gettext_noop as _
from .filled_facts import source_of
from .rulebook import Node, Rulebook
from .schema import Action, Fact, Level, Resource
from .table import outcomes
from .values import magnitude

_NARROWED = _("Some answers that made this row hold no longer do.")
_SENDS_LESS = _("It no longer gives a resource, an action or a referral that it gave.")
_DISPLACES = _("It can take calls from a more urgent “otherwise” row.")
_EXCEPTION = _("This exception is new or changed: it sets the vital signs aside.")
_NO_QUEUE = _("It can end more calls with no queue.")
_LESS_IN_DOUBT = _("A caller who cannot say, or whom no row fits, can get less help.")
_LATER = _("A time limit is longer, or gone.")
_OTHER_QUEUE = _("Its calls no longer go to the same queue.")


class Lowering(NamedTuple):
    where: Where
    cause: str
    old_level: str | None = None
    new_level: str | None = None


def is_lower(old: Rulebook, was: str | None, new: Rulebook, now: str | None) -> bool:
    """On either scale that has both levels. If neither has, assume the worse."""
    if was is None or now is None:
        return was is not None
    if was == now:
        return False
    scales = [book for book in (new, old) if was in book.levels and now in book.levels]
    return not scales or any(scale.rank(now) > scale.rank(was) for scale in scales)


def lowerings(old: Rulebook, new: Rulebook, number: str) -> Iterator[Lowering]:
    if number == FRAME:
        yield from _in_frame(old, new)
    elif number in old.protocols and number not in new.protocols:
        yield Lowering(Where(number), _("The protocol is retired, with all its rows."))
    else:
        yield from _in_rows(old, new, number)


def _in_rows(old: Rulebook, new: Rulebook, number: str) -> Iterator[Lowering]:
    before, after = ({node.key: node for node in b.trees.get(number, ())} for b in (old, new))
    for key, node in (before | after).items():
        where, was, now = Where(number, "rows", key), before.get(key), after.get(key)
        levels = (was.row.level if was else None, now.row.level if now else None)
        if was and now:
            causes = _causes(old, was, new, now)
        elif was:
            causes = iter([_("The row is removed.")] if was.row.has_outcome else [])
        else:
            causes = _causes_if_added(new, node, before)
        yield from (Lowering(where, cause, *levels) for cause in causes)


def _causes(old: Rulebook, was: Node, new: Rulebook, now: Node) -> Iterator[str]:
    a, b = was.row, now.row
    if is_lower(old, a.level, new, b.level):
        yield _("The level is lowered.")
    if (
        _lost(a.resources, b.resources)
        or _lost(b.offer_first, a.offer_first)
        or _lost(a.actions, b.actions)
        or _lost([a.refer], [b.refer])
        or _lost(a.asks_again, b.asks_again)
        or _lost([a.implies], [b.implies])
    ):
        yield _SENDS_LESS
    if _lost(a.asked_under, b.asked_under):
        yield _("It is no longer asked under a protocol where it was.")
    if a.holds_in_doubt and not b.holds_in_doubt:
        yield _LESS_IN_DOUBT
    reaches_further = a.level != b.level or _widened(new, was, now)
    if _ends_calls(now) and (reaches_further or b.no_queue > a.no_queue):
        yield _NO_QUEUE
    by_itself = (a.otherwise and not b.otherwise) or (a.heading and not b.heading)
    if b.exception and (a.exception, was.when, was.also_when) != (True, now.when, now.also_when):
        yield _EXCEPTION
    elif by_itself or _narrower(new, logic.trigger(was), logic.trigger(now)):
        yield _NARROWED
    elif now.when and (not was.when or _narrower(new, was.when, now.when)):
        yield _("Some answers now rule this row out, so that it is no longer asked.")
    elif reaches_further and _displaces(new, now):
        yield _DISPLACES
    groups = [[row.key for row in node.above if not row.heading] for node in (was, now)]
    if groups[0] != groups[1]:
        yield _("The row has moved to another group, so it holds in other cases.")


def _causes_if_added(new: Rulebook, node: Node, before: dict[str, Node]) -> Iterator[str]:
    if node.row.exception:
        yield _EXCEPTION
    elif before and node.row.has_outcome and _displaces(new, node):
        yield _DISPLACES
    if node.row.no_queue:
        yield _NO_QUEUE


def _widened(book: Rulebook, was: Node, now: Node) -> bool:
    by_itself = now.row.otherwise > was.row.otherwise or now.row.heading > was.row.heading
    return by_itself or _narrower(book, logic.trigger(now), logic.trigger(was))


def _ends_calls(node: Node) -> bool:
    return any(row.no_queue for row in outcomes([node.row]))


def _displaces(book: Rulebook, node: Node) -> bool:
    """An `otherwise` gives way to any outcome beside it, even a less urgent one."""
    groups = [book.protocols[node.protocol].rows, *(row.rows for row in node.above)]
    fallbacks = [row for rows in groups for row in rows if row.otherwise and row not in node.path]
    least = max((book.rank(row.level) for row in outcomes([node.row])), default=0)
    return any(book.rank(row.level) < least for row in outcomes(fallbacks))


def _narrower(book: Rulebook, was: Test | None, now: Test | None) -> bool:
    if was is None or was == now:
        return False
    if now is None or (isinstance(book, DraftRulebook) and book.faults):
        return True
    try:
        return logic.possible(book, [was, Unless(now)])
    except (KeyError, ValueError, TypeError):
        # The old condition tests a fact that is gone, or is of another type.
        return True


def _lost(before: Iterable[str | None], after: Iterable[str | None]) -> bool:
    return bool(set(before) - {None, *after})


def _in_frame(old: Rulebook, new: Rulebook) -> Iterator[Lowering]:
    unclear = [book.frame.levels[book.unclear_rank].key for book in (old, new)]
    for was, now in (unclear, (old.frame.last_resort, new.frame.last_resort)):
        if is_lower(old, was, new, now):
            yield Lowering(Where(), _LESS_IN_DOUBT, was, now)
    if old.frame.general != new.frame.general:
        yield Lowering(Where(), _("Another protocol becomes the general assessment."))
    if old.frame.safety_net not in (None, new.frame.safety_net):
        yield Lowering(Where(), _("The safety net no longer applies to every call."))
    kept = [key for key in old.levels if key in new.levels]
    for position, key in enumerate(kept):
        where = Where(FRAME, "levels", key)
        if any(new.rank(below) < new.rank(key) for below in kept[position:]):
            yield Lowering(where, _("This level now ranks below one that it was above."), key, key)
        for cause in _in_level(old.levels[key], new.levels[key]):
            yield Lowering(where, cause, key, key)
    for kind, causes in _IN_ENTRY.items():
        before = getattr(old, kind)
        for key, now in getattr(new, kind).items():
            if key in before:
                yield from (Lowering(Where(FRAME, kind, key), c) for c in causes(before[key], now))


def _in_level(was: Level, now: Level) -> Iterator[str]:
    if _lost(was.resources, now.resources):
        yield _SENDS_LESS
    if _lost([was.queue], [now.queue]):
        yield _OTHER_QUEUE
    limits = ("send_within", "deadline", "take_within")
    if any(_later(getattr(was, name), getattr(now, name), math.inf) for name in limits):
        yield _LATER


def _in_resource(was: Resource, now: Resource) -> Iterator[str]:
    if now.offer_when and now.offer_when != was.offer_when:
        yield _("It may be held back in more cases.")
    if _later(was.offer_wait, now.offer_wait, 0):
        yield _LATER
    if now.family and now.family != was.family:
        yield _("Another resource of its family may be sent in its place.")


def _in_action(was: Action, now: Action) -> Iterator[str]:
    if _lost([was.card], [now.card]) or _lost([was.capability], [now.capability]):
        yield _("It no longer has the same first-aid card or hospital capability.")
    if _lost([was.queue], [now.queue]):
        yield _OTHER_QUEUE
    if _later(was.after, now.after, 0):
        yield _LATER


def _in_fact(was: Fact, now: Fact) -> Iterator[str]:
    points = {choice.key: choice.points for choice in now.choices}
    rescored = any(points.get(c.key, c.points) != c.points for c in was.choices)
    if rescored or set(was.sum_of) != set(now.sum_of):
        yield _("A score is counted differently.")
    if _lost(was.implied_by, now.implied_by):
        yield _("A protocol or a row no longer implies it, so fewer red flags hold.")
    reread = (was.type, was.unit, source_of(was)) != (now.type, now.unit, source_of(now))
    if reread or _takes_less(was, now):
        yield _("Some answers are now refused, or read differently.")


_IN_ENTRY: dict[str, Callable[[Any, Any], Iterator[str]]] = {
    "resources": _in_resource,
    "actions": _in_action,
    "facts": _in_fact,
}


def _takes_less(was: Fact, now: Fact) -> bool:
    if (was.minimum, was.maximum) == (now.minimum, now.maximum):
        return False
    try:
        (a, b), (c, d) = ([magnitude(f, end) for end in (f.minimum, f.maximum)] for f in (was, now))
    except ValueError:
        return True
    return c > a or d < b


def _later(was: str | None, now: str | None, if_none: float) -> bool:
    try:
        before, after = (durations.seconds(span) if span else if_none for span in (was, now))
    except ValueError:
        return True
    return after > before
