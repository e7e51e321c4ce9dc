"""The changes between two rulebooks that can leave a patient with less help."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from . import logic
from .conditions import Test, Unless
from .drafts import FRAME, DraftRulebook
from .errors import Where
from .errors import gettext_noop as _
from .rulebook import Node, Rulebook

_NARROWED = _("Some answers that made this row hold no longer do.")
_SENDS_LESS = _("It no longer gives a resource, an action or a referral that it gave.")
_DISPLACES = _("It can take calls from a more urgent “otherwise” row.")
_EXCEPTION = _("This exception is new or changed: it sets the vital signs aside.")


class Lowering(NamedTuple):
    where: Where
    cause: str
    old_level: str | None = None
    new_level: str | None = None


def is_lower(old: Rulebook, was: str | None, new: Rulebook, now: str | None) -> bool:
    """On whichever scale has both levels. If neither has, assume the worse."""
    if was is None or now is None:
        return was is not None
    scale = next((book for book in (new, old) if {was, now} <= book.levels.keys()), None)
    return scale is None or scale.rank(now) > scale.rank(was)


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
        or b.no_queue > a.no_queue
        or _lost(a.actions, b.actions)
        or _lost([a.refer], [b.refer])
    ):
        yield _SENDS_LESS
    by_itself = (a.otherwise and not b.otherwise) or (a.heading and not b.heading)
    if b.exception and (a.exception, was.when, was.also_when) != (True, now.when, now.also_when):
        yield _EXCEPTION
    elif by_itself or _narrower(new, logic.trigger(was), logic.trigger(now)):
        yield _NARROWED
    elif now.when and (not was.when or _narrower(new, was.when, now.when)):
        yield _("Some answers now rule this row out, so that it is no longer asked.")
    elif _displaces(new, now) and (
        a.level != b.level or _narrower(new, logic.trigger(now), logic.trigger(was))
    ):
        yield _DISPLACES
    groups = [[row.key for row in node.above if not row.heading] for node in (was, now)]
    if groups[0] != groups[1]:
        yield _("The row has moved to another group, so it holds in other cases.")


def _causes_if_added(new: Rulebook, node: Node, before: dict[str, Node]) -> Iterator[str]:
    if node.row.exception:
        yield _EXCEPTION
    elif before and _displaces(new, node):
        yield _DISPLACES


def _displaces(book: Rulebook, node: Node) -> bool:
    """An `otherwise` gives way to any outcome beside it, even a less urgent one."""
    groups = [book.protocols[node.protocol].rows, *(row.rows for row in node.above)]
    fallbacks = [row for rows in groups for row in rows if row.otherwise and row not in node.path]
    return node.row.has_outcome and any(book.rank(row.level) < node.rank for row in fallbacks)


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
    if old.frame.general != new.frame.general:
        yield Lowering(Where(), _("Another protocol becomes the general assessment."))
    kept = [key for key in old.levels if key in new.levels]
    for position, key in enumerate(kept):
        where = Where(FRAME, "levels", key)
        if any(new.rank(below) < new.rank(key) for below in kept[position:]):
            yield Lowering(where, _("This level now ranks below one that it was above."), key, key)
        if _lost(old.levels[key].resources, new.levels[key].resources):
            yield Lowering(where, _SENDS_LESS, key, key)
    for key, resource in new.resources.items():
        before = old.resources.get(key, resource)
        if resource.offer_when and resource.offer_when != before.offer_when:
            yield Lowering(Where(FRAME, "resources", key), _("It may be held back in more cases."))
    for key, was in old.facts.items():
        if (now := new.facts.get(key)) is None:
            continue
        points = {choice.key: choice.points for choice in now.choices}
        rescored = any(points.get(c.key, c.points) != c.points for c in was.choices)
        if rescored or set(was.sum_of) != set(now.sum_of):
            yield Lowering(Where(FRAME, "facts", key), _("A score is counted differently."))
