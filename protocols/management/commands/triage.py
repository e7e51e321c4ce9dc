import json
import sys
from collections.abc import Mapping
from typing import Any

from django.core.management.base import BaseCommand

from protocols.engine import files
from protocols.engine.answers import Answers, merge
from protocols.engine.errors import AnswerError, RulebookError
from protocols.engine.interview import listed, next_step
from protocols.engine.triage import evaluate
from protocols.management import json_lines


class Command(BaseCommand):
    help = "Read one JSON object a line and write its triage result. Needs no database."
    requires_system_checks = []

    def handle(self, *args: Any, **options: Any) -> None:
        for line in json_lines.lines(sys.stdin.buffer):
            self.stdout.write(json.dumps(answer(line)))
            self.stdout.flush()


def answer(line: str) -> Mapping[str, object]:
    try:
        given = json_lines.parse(line)
    except json_lines.LineError as error:
        return {"error": str(error)}
    key = given.pop("rulebook", None)
    if not isinstance(key, str):
        return {"error": f"rulebook: give one of {', '.join(files.shipped_keys())}"}
    try:
        book = files.shipped(key)
        answers = merge(book, Answers(), given)
        return {**evaluate(book, answers).summary(), "next": listed(next_step(book, answers))}
    except (AnswerError, RulebookError) as error:
        return {"error": str(error)}
