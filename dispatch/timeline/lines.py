from datetime import datetime
from typing import NamedTuple

from django.utils import timezone
from django.utils.translation import ngettext

# The label of a line that holds a hash, which pages and PDFs keep out of the way.
HASH = "SHA-256"


class Line(NamedTuple):
    label: str
    new: str
    old: str = ""
    items: tuple[str, ...] = ()


def rows_line(label: str, rows: list[str]) -> Line:
    count = ngettext("%(count)s row", "%(count)s rows", len(rows)) % {"count": len(rows)}
    return Line(label, count, items=tuple(rows))


def moment(iso: str) -> str:
    return f"{timezone.localtime(datetime.fromisoformat(iso)):%d/%m/%Y %H:%M:%S}"
