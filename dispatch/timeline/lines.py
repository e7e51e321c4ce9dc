from typing import NamedTuple


class Line(NamedTuple):
    label: str
    new: str
    old: str = ""
    items: tuple[str, ...] = ()
