import codecs
import io
import json
import sys
from collections.abc import Iterator, Mapping
from typing import Any

from django.core.management.base import BaseCommand

from protocols.engine import files
from protocols.engine.answers import Answers, merge
from protocols.engine.errors import AnswerError, RulebookError
from protocols.engine.interview import listed, next_step
from protocols.engine.triage import evaluate

MAX_LINE = 262_144


class Command(BaseCommand):
    help = "Read one JSON object a line and write its triage result. Needs no database."
    requires_system_checks = []

    def handle(self, *args: Any, **options: Any) -> None:
        for line in _lines(sys.stdin.buffer):
            self.stdout.write(json.dumps(answer(line)))
            self.stdout.flush()


def answer(line: str) -> Mapping[str, object]:
    if len(line) > MAX_LINE:
        return {"error": f"the line is longer than {MAX_LINE} characters"}
    if "\ufffd" in line:
        return {"error": "the line is not text in UTF-8"}
    try:
        given = json.loads(line)
    except (ValueError, RecursionError) as error:
        return {"error": f"the line is not JSON: {error}"}
    if not isinstance(given, dict):
        return {"error": "the line must be a JSON object"}
    key = given.pop("rulebook", None)
    if not isinstance(key, str):
        return {"error": f"rulebook: give one of {', '.join(files.shipped_keys())}"}
    try:
        book = files.shipped(key)
        answers = merge(book, Answers(), given)
        return {**evaluate(book, answers).summary(), "next": listed(next_step(book, answers))}
    except (AnswerError, RulebookError) as error:
        return {"error": str(error)}


def _lines(stream: Any) -> Iterator[str]:
    """Each line that is not blank, with no more of a long one than shows that it is too long."""
    utf16 = stream.peek(2).startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    text = io.TextIOWrapper(stream, "utf-16" if utf16 else "utf-8-sig", errors="replace")
    while line := text.readline(MAX_LINE + 1):
        rest = line
        while len(rest) > MAX_LINE and not rest.endswith("\n"):
            rest = text.readline(MAX_LINE + 1)
        if line.strip() or len(line) > MAX_LINE:
            yield line
