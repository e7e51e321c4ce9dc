"""What the packages above this one add to the board, the desk and the notices."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

from accounts.models import User
from dispatch.models import Case


class Flag(NamedTuple):
    """`tone` is a class of chip. An urgent flag puts its case among those to act on now."""

    text: str
    tone: str = ""
    urgent: bool = False


class Panel(NamedTuple):
    """HTML for the desk: what to read before sending a unit, and what can wait."""

    first: str = ""
    last: str = ""


Flags = Callable[[list[Case]], Mapping[int, list[Flag]]]
Panels = Callable[[User, Case], Panel]
Notices = Callable[[User], str]
RoomNotices = Callable[[int], str]

_FLAGS: list[Flags] = []
PANELS: list[Panels] = []
NOTICES: list[Notices] = []
ROOM_NOTICES: list[RoomNotices] = []


def register(
    flags: Flags | None = None,
    panel: Panels | None = None,
    notices: Notices | None = None,
    room_notices: RoomNotices | None = None,
) -> None:
    """`flags` answers by case id, in a fixed number of queries. `room_notices` takes a centre."""
    if flags:
        _FLAGS.append(flags)
    if panel:
        PANELS.append(panel)
    if notices:
        NOTICES.append(notices)
    if room_notices:
        ROOM_NOTICES.append(room_notices)


def flags_of(cases: list[Case]) -> dict[int, list[Flag]]:
    found = [flags(cases) for flags in _FLAGS]
    return {case.pk: [flag for each in found for flag in each.get(case.pk, [])] for case in cases}
