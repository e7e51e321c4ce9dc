import json
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser

from protocols.engine import files
from protocols.engine.rulebook import Rulebook
from protocols.grid.content import Grid
from protocols.grid.reading import read_grid
from protocols.tables.content import MAX_BYTES, TableError
from protocols.tables.reading import read_table

RULEBOOK = "qc"


class Command(BaseCommand):
    help = "Read an MPDS grid from an XLSX, XLS, ODS, CSV or TSV file."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path)
        parser.add_argument(
            "--dry-run",
            action="store_true",
            help="write a JSON line for each code and save nothing; needs no database",
        )

    def handle(self, *args: Any, **options: Any) -> None:
        if not options["dry_run"]:
            raise CommandError("this command only checks a grid: add --dry-run")
        book = files.shipped(RULEBOOK)
        grid = self._read(options["file"], book)
        for entry in grid.entries:
            sent = book.levels[entry.level].resources + entry.resources if entry.level else ()
            line = {
                "code": str(entry.code),
                "level": entry.level,
                "resources": list(dict.fromkeys(sent)),
                "needs_review": entry.needs_review,
            }
            self.stdout.write(json.dumps(line))
        if grid.refused:
            lines = ", ".join(str(note.place) for note in grid.refused[:20])
            raise CommandError(f"lines refused: {len(grid.refused)} ({lines}); see above for why")

    def _read(self, path: Path, book: Rulebook) -> Grid:
        try:
            with path.open("rb") as file:
                table = read_table(file.read(MAX_BYTES + 1), path.name)
            grid = read_grid(table, book)
        except OSError as error:
            raise CommandError(f"{path}: {error.strerror}") from None
        except TableError as error:
            raise CommandError(f"{path}: {error}") from None
        if table.encoding and not table.encoding.startswith("utf"):
            self.stderr.write(f"the file is not Unicode: it was read as {table.encoding}")
        for note in grid.notes:
            about = f"{note.kind} {note.code}".strip()
            self.stderr.write(f"line {note.place}: {about}: {note.template % note.params}")
        return grid
