"""The log of who looked at patient data. Its entries are sealed as events are."""

import secrets
from collections.abc import Iterable
from datetime import UTC, datetime
from functools import lru_cache
from typing import Any

from django.db import connection, transaction
from django.utils import timezone

from . import hashing, rows
from .models import Access, AccessTerms

FIELDS = ("user_id", "username", "at", "kind", "page", "subjects", "terms_digest")
TERMS_FIELDS = ("text", "salt")
# The subject of an entry's leaf is this and the username. Its sequence is the entry's id.
LEAF_PREFIX = "access:"
FOLD_SECONDS = 600
MAX_TERMS = 1000
_LOGGED_SINCE = """
SELECT subjects FROM audit_access WHERE user_id = %s AND at >= %s AND kind = %s AND page = %s
"""


def log(user: Any, kind: str, page: str, subjects: Iterable[str], terms: str = "") -> None:
    asked = AccessTerms(text=terms[:MAX_TERMS], salt=secrets.token_hex(16))
    entry = Access(
        user=user,
        username=user.get_username(),
        at=timezone.now(),
        kind=kind,
        page=page,
        subjects=sorted(subjects),
        terms_digest=hashing.digest(asked, TERMS_FIELDS) if terms else "",
    )
    entry.hash = hashing.digest(entry, FIELDS)
    # Alone, the entry needs no transaction. Within one, its failure must not undo the rest.
    if not (terms or connection.in_atomic_block):
        rows.insert(entry)
        return
    with transaction.atomic():
        rows.insert(entry)
        if terms:
            asked.access = entry
            asked.save(force_insert=True)


def log_once(user: Any, kind: str, page: str, subjects: set[str]) -> None:
    """Pages poll, so a look is logged once in each period. A repeat costs no query."""
    now = timezone.now()
    period = int(now.timestamp()) // FOLD_SECONDS
    # The empty name stands for the page itself, which may show no case.
    wanted = subjects or {""}
    start = datetime.fromtimestamp(period * FOLD_SECONDS, UTC)
    known, read_at = logged_in(period).setdefault((user.pk, kind, page), (set(), start))
    if wanted <= known:
        return
    # Another process may have logged it. An entry that is missed here is only made twice.
    logged_in(period)[user.pk, kind, page] = known, now
    with rows.prepared() as cursor:
        cursor.execute(_LOGGED_SINCE, [user.pk, read_at, kind, page])
        for (earlier,) in cursor.fetchall():
            known.update(earlier, [""])
    if not wanted <= known:
        log(user, kind, page, subjects - known)
        known.update(wanted)


@lru_cache(maxsize=1)
def logged_in(period: int) -> dict[tuple[int, str, str], tuple[set[str], datetime]]:
    """What this process knows to be in the log for the present period, and when it last looked."""
    return {}
