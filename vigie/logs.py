"""Write logs that say what failed and where, and nothing that anyone typed.

The text of an exception may quote a name or a whole row, and a URL may hold a search.
"""

import logging
import os
import re
import traceback
from collections.abc import Iterator, Mapping
from datetime import UTC, datetime

import psycopg
from django.core.exceptions import ImproperlyConfigured

# What follows each of these is free text that a library has already put into its message.
_TAILS = re.compile(
    r"(Invalid request from ip=\S*|Error handling request(?: [A-Z]+\b)?|\A\S+:\d+: \w+(?=: )"
    r"|\S(?=\?\S)).*",
    re.DOTALL,
)
# Celery describes a task's end with these, among others.
_TASK_VALUES = ("exc", "traceback", "args", "kwargs", "return_value")


class Formatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        at = datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds")
        message = _TAILS.sub(r"\1", _message(record)).replace("\n", " ").strip()
        lines = [f"{at} {record.levelname} {record.name}[{record.process}] {message}"]
        if record.exc_info and (error := record.exc_info[1]):
            # A request that was refused is no fault in the code.
            if getattr(record, "status_code", 500) < 500:
                return f"{lines[0]} {describe(error)}"
            lines += _stack(error, record, set())
        return "\n".join(lines)


def _message(record: logging.LogRecord) -> str:
    request = getattr(record, "request", None)
    if record.name.startswith("django.") and hasattr(request, "resolver_match"):
        return _request_line(record, request)
    values: object
    if isinstance(record.args, Mapping):
        values = {k: "…" if k in _TASK_VALUES else _plain(v) for k, v in record.args.items()}
    else:
        values = tuple(map(_plain, record.args or ()))
    text = str(_plain(record.msg))
    try:
        return text % values if values else text
    except (TypeError, ValueError, KeyError):
        # Left to itself, `logging` would print the values.
        return text


def _request_line(record: logging.LogRecord, request: object) -> str:
    """The route stands for the path, in which anything can be typed."""
    match = getattr(request, "resolver_match", None)
    route = f"/{match.route}" if match else "(no route)"
    line = f"{getattr(request, 'method', '')} {route}: {getattr(record, 'status_code', '')}"
    if record.name == "django.security.csrf" and isinstance(record.args, tuple):
        # The kind of failure, less the address that it goes on to quote.
        line += f" {str(record.args[0]).partition(' - ')[0]}"
    return line


def _plain(value: object) -> object:
    return describe(value) if isinstance(value, BaseException) else value


def describe(error: BaseException) -> str:
    kind = type(error)
    name = f"{kind.__module__}.{kind.__qualname__}".removeprefix("builtins.")
    return f"{name}: {detail}" if (detail := _harmless_detail(error)) else name


def _harmless_detail(error: BaseException) -> str:
    if isinstance(error, psycopg.Error) and error.sqlstate:
        names = (error.diag.table_name, error.diag.column_name, error.diag.constraint_name)
        return " ".join(filter(None, (f"SQLSTATE {error.sqlstate}", *names)))
    # These are about a connection or a setting. Redis is given no patient data.
    from_redis = type(error).__module__ == "redis.exceptions"
    if from_redis or isinstance(error, psycopg.OperationalError | ImproperlyConfigured):
        return str(error).partition("\n")[0]
    if isinstance(error, OSError) and isinstance(error.errno, int):
        return os.strerror(error.errno)
    return ""


def _stack(error: BaseException, record: logging.LogRecord, seen: set[int]) -> Iterator[str]:
    seen.add(id(error))
    cause = error.__cause__ or (None if error.__suppress_context__ else error.__context__)
    members = error.exceptions if isinstance(error, BaseExceptionGroup) else ()
    for earlier in (cause, *members):
        if earlier and id(earlier) not in seen:
            yield from _stack(earlier, record, seen)
            yield "That led to:"
    frames = error.__traceback__
    # Celery hands over an exception that it has parted from its frames.
    if record.exc_info and error is record.exc_info[1]:
        frames = record.exc_info[2]
    yield "Traceback (most recent call last):"
    yield from (frame.rstrip() for frame in traceback.format_tb(frames))
    yield describe(error)
