"""What every API route shares: how bodies are read, lists are paged and refusals are worded."""

import re
from functools import cache
from typing import IO, Any

from django.core.exceptions import PermissionDenied
from django.core.exceptions import ValidationError as InvalidValues
from django.http import Http404
from django.utils.translation import get_language
from django.utils.translation import gettext as _
from rest_framework import exceptions, pagination, parsers, serializers, views
from rest_framework.request import Request
from rest_framework.response import Response

from audit.conflicts import Conflict

MAX_DEPTH = 10
_LONE_SURROGATE = re.compile("[\ud800-\udfff]")


class JSONParser(parsers.JSONParser):
    def parse(self, stream: IO[Any], media_type: Any = None, parser_context: Any = None) -> Any:
        try:
            data = super().parse(stream, media_type, parser_context)
            if not isinstance(data, dict):
                raise exceptions.ParseError(_("The body must be a JSON object."))
            _check(data, ())
        except RecursionError:
            raise exceptions.ParseError(_("The body is not JSON that can be read.")) from None
        return data


def _check(value: object, path: tuple[str, ...]) -> None:
    """Refuse half a Unicode pair, which could neither be stored nor quoted in a refusal."""
    if len(path) > MAX_DEPTH:
        raise RecursionError
    if isinstance(value, dict):
        for key, item in value.items():
            _check(key, path)
            _check(item, (*path, key))
    elif isinstance(value, list):
        for index, item in enumerate(value):
            _check(item, (*path, str(index)))
    elif isinstance(value, str) and _LONE_SURROGATE.search(value):
        message = _("This holds a character that cannot be stored.")
        raise exceptions.ValidationError({".".join(path)[:100] or "body": [message]})


class RefusesUnknownFields(serializers.Serializer[Any]):
    """A misspelt field would otherwise be dropped without a word."""

    def to_internal_value(self, data: Any) -> Any:
        if isinstance(data, dict):
            writable = {name for name, field in self.fields.items() if not field.read_only}
            if unknown := sorted(data.keys() - writable)[:20]:
                message = _("There is no such field.")
                raise serializers.ValidationError({name[:100]: [message] for name in unknown})
        return super().to_internal_value(data)


def read(shape: type[serializers.Serializer[Any]], request: Request) -> dict[str, Any]:
    return dict(_reader(shape, get_language()).run_validation(request.data))


@cache
def _reader(shape: type[serializers.Serializer[Any]], language: str | None) -> Any:
    """Its fields take longer to build than to run. They keep their messages in one language."""
    return shape()


class Pages(pagination.CursorPagination):
    page_size = 100
    ordering = "id"

    def decode_cursor(self, request: Any) -> Any:
        cursor = super().decode_cursor(request)
        if cursor and not re.fullmatch(r"[0-9]{1,18}", str(cursor.position)):
            raise exceptions.NotFound(self.invalid_cursor_message)
        return cursor

    def get_paginated_response(self, data: Any) -> Response:
        return Response({"results": data, "next": self.get_next_link()})

    def get_paginated_response_schema(self, schema: Any) -> Any:
        following = {"type": "string", "format": "uri", "nullable": True}
        return {
            "type": "object",
            "required": ["results", "next"],
            "properties": {"results": schema, "next": following},
        }


class ConflictSerializer(serializers.Serializer[Any]):
    code = serializers.CharField()
    detail = serializers.CharField()
    current = serializers.DictField(required=False, help_text="The values that are stored now.")


def handle_exception(error: Exception, context: Any) -> Response | None:
    if isinstance(error, Conflict):
        return Response({"code": error.code, "detail": str(error), **error.details}, 409)
    if isinstance(error, InvalidValues):
        error = exceptions.ValidationError(serializers.as_serializer_error(error))
    elif isinstance(error, Http404):
        error = exceptions.NotFound()
    response = views.exception_handler(error, context)
    denied = isinstance(error, PermissionDenied | exceptions.PermissionDenied)
    # A failed CSRF check is a denial too, but it leaves the request with no user.
    if response is not None and denied and context["request"].user.is_authenticated:
        response.data["code"] = "forbidden"
    return response
