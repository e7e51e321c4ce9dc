"""What the routes for phones and trackers share. Their senders' formats are not ours to choose."""

import base64
import binascii
from contextlib import suppress
from datetime import UTC, datetime
from math import isfinite
from typing import Any

from django.utils.dateparse import parse_datetime
from rest_framework import parsers
from rest_framework.request import Request

from accounts.api.conventions import JSONParser

PARSERS = [parsers.FormParser, JSONParser]
# Any later number of seconds is taken for milliseconds.
_YEAR_5138 = 10**11


def tokens_in(request: Request) -> list[str]:
    """Few devices can set a header, so a token may also be a password, or be in the URL."""
    scheme, _, value = request.headers.get("Authorization", "").partition(" ")
    if scheme.lower() == "basic":
        try:
            value = base64.b64decode(value).decode(errors="replace").partition(":")[2]
        except (binascii.Error, ValueError):
            value = ""
    return [token.strip() for token in (value, request.query_params.get("token")) if token]


def number(value: Any) -> float | None:
    with suppress(ValueError):
        read = float(str(value).replace(",", "."))
        return read if isfinite(read) else None
    return None


def moment(value: Any) -> datetime | None:
    """From seconds or milliseconds since 1970, or ISO 8601. With no zone, it is UTC."""
    with suppress(ValueError, OverflowError, OSError):
        if (count := number(value)) is not None:
            return datetime.fromtimestamp(count / 1000 if count > _YEAR_5138 else count, UTC)
        # In a URL, the + of a zone arrives as a space.
        text = str(value).strip()
        if read := parse_datetime(text[:16] + text[16:].replace(" ", "+")):
            return (read if read.tzinfo else read.replace(tzinfo=UTC)).astimezone(UTC)
    return None


def fields_of(request: Request) -> dict[str, Any]:
    """Those of the URL and of the body together."""
    body: Any = request.data
    return {name: fields[name] for fields in (request.query_params, body) for name in fields}
