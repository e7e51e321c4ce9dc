import json
import sys
from collections.abc import Mapping
from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser

from protocols.engine import files
from protocols.engine.danger import dangers_in
from protocols.engine.errors import RulebookError
from protocols.engine.rulebook import Rulebook
from protocols.engine.search import search
from protocols.engine.sentences import MAX_CHARACTERS
from protocols.management import json_lines


class Command(BaseCommand):
    help = "Read one complaint a line and write its protocols and dangers. Needs no database."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("rulebook", help="a shipped rulebook, such as be")

    def handle(self, *args: Any, **options: Any) -> None:
        try:
            book = files.shipped(options["rulebook"])
        except RulebookError as error:
            raise CommandError(error) from None
        for line in json_lines.lines(sys.stdin.buffer):
            self.stdout.write(json.dumps(answer(book, line)))
            self.stdout.flush()


def answer(book: Rulebook, line: str) -> Mapping[str, object]:
    try:
        text = json_lines.parse(line).get("text")
    except json_lines.LineError as error:
        return {"error": str(error)}
    if not isinstance(text, str):
        return {"error": "text: give the caller's words as a string"}
    if len(text) > MAX_CHARACTERS:
        return {"error": f"text: longer than {MAX_CHARACTERS} characters"}
    return {
        "protocols": [protocol.number for protocol in search(book, text)],
        "danger": [danger.key for danger in dangers_in(book, text)],
    }
