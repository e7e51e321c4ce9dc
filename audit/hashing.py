"""How events and rows are hashed. Stored trails depend on every byte: see docs/audit-formats.md."""

import hashlib
import json
from collections.abc import Iterable
from datetime import UTC, date, datetime

from .models import Event

FORMAT = 1
EVENT_FIELDS = (
    "hash_format",
    "subject",
    "sequence",
    "code",
    "at",
    "actor_id",
    "actor_name",
    "reason",
    "data",
    "records",
    "previous_hash",
)


def plain(value: object) -> object:
    """A JSON value that reads the same after a trip through PostgreSQL."""
    match value:
        case datetime():
            return value.astimezone(UTC).isoformat(timespec="microseconds")
        case date():
            return value.isoformat()
        case float() if value.is_integer():
            return int(value)
        case dict():
            return {key: plain(item) for key, item in value.items()}
        case list() | tuple():
            return [plain(item) for item in value]
    return value


def canonical(value: object) -> bytes:
    text = json.dumps(plain(value), sort_keys=True, separators=(",", ":"), allow_nan=False)
    return text.encode("ascii")


def digest_of(value: object) -> str:
    return hashlib.sha256(canonical(value)).hexdigest()


def digest(row: object, fields: Iterable[str]) -> str:
    """Only the named fields count, so a column added later changes no digest."""
    return digest_of({name: getattr(row, name) for name in fields})


def event_hash(event: Event) -> str:
    return digest(event, EVENT_FIELDS)
