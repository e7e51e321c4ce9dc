"""A write repeated with the same Idempotency-Key has one effect."""

import hashlib
import json
from collections.abc import Callable
from functools import wraps
from typing import Any

from django.db import transaction
from django.utils.translation import gettext as _
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework.exceptions import ValidationError
from rest_framework.renderers import JSONRenderer
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.models import RepeatableRequest
from accounts.requests import actor
from audit import rows, trail
from audit.conflicts import Conflict

HEADER = "Idempotency-Key"
MAX_KEY = 200
_EARLIER = (
    f"SELECT fingerprint, status, body FROM {RepeatableRequest._meta.db_table}"
    " WHERE user_id = %s AND key = %s"
)

Handler = Callable[..., Response]


def idempotent(handler: Handler) -> Handler:
    """The answer is stored in the transaction of the write. A refusal is not: it can be retried."""

    @extend_schema(parameters=[OpenApiParameter(HEADER, str, OpenApiParameter.HEADER)])
    @wraps(handler)
    @transaction.atomic
    def once(view: Any, request: Request, *args: Any, **kwargs: Any) -> Response:
        key = request.headers.get(HEADER)
        if not key:
            return handler(view, request, *args, **kwargs)
        if len(key) > MAX_KEY or not (key.isascii() and key.isprintable()):
            message = _("Use at most %(limit)s printable ASCII characters.") % {"limit": MAX_KEY}
            raise ValidationError({HEADER: [message]})

        user = actor(request)
        asked = json.dumps([request.method, request.path, request.data], sort_keys=True)
        fingerprint = hashlib.sha256(asked.encode()).hexdigest()
        if earlier := trail.lock_and_read(f"request:{user.pk}:{key}", _EARLIER, [user.pk, key]):
            first_asked, status, body = earlier
            if first_asked != fingerprint:
                raise Conflict("key_reused", _("This key was already used for another request."))
            return Response(json.loads(body), status)

        response = handler(view, request, *args, **kwargs)
        kept = RepeatableRequest(
            user=user,
            key=key,
            fingerprint=fingerprint,
            status=response.status_code,
            body=JSONRenderer().render(response.data).decode(),
        )
        rows.insert(kept)
        return response

    return once
