import json
from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser

from protocols.engine import files
from protocols.engine.errors import RulebookError
from protocols.engine.schema import in_language


class Command(BaseCommand):
    help = "Write a JSON line for each row of a shipped rulebook that has a level."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("key", help="the rulebook, such as be")

    def handle(self, *args: Any, **options: Any) -> None:
        try:
            book = files.shipped(options["key"])
        except RulebookError as error:
            raise CommandError(error) from None
        for node in book.nodes.values():
            row = node.row
            if row.level is None:
                continue
            line = {
                "protocol": node.protocol,
                "key": row.key,
                "level": row.level,
                "resources": list(dict.fromkeys(book.levels[row.level].resources + row.resources)),
                "actions": row.actions,
                **({"codes": row.codes} if row.codes else {}),
                "path": {
                    language: [in_language(step.label, language) for step in node.path]
                    for language in book.frame.languages
                },
            }
            self.stdout.write(json.dumps(line))
