import json
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser
from django.utils import translation
from django.utils.translation import gettext as _

from accounts.models import Centre
from audit.conflicts import Conflict
from protocols.actions.drafting import draft_rulebook
from protocols.editions import rulebook_in_force
from protocols.engine import files
from protocols.engine.errors import RulebookError
from protocols.engine.rulebook import Rulebook
from protocols.grid.importing import GridImport, read_import, takes_a_grid
from protocols.tables.content import MAX_BYTES, TableError

RULEBOOK = "qc"


class Command(BaseCommand):
    help = "Read an MPDS grid from an XLSX, XLS, ODS, CSV or TSV file, and make drafts of it."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path)
        parser.add_argument("--centre", help=f"its code, if several use the rulebook {RULEBOOK}")
        parser.add_argument(
            "--dry-run",
            action="store_true",
            help="write a JSON line for each code and save nothing; needs no database",
        )

    def handle(self, *args: Any, **options: Any) -> None:
        try:
            if options["dry_run"]:
                self._list(options["file"])
            else:
                self._draft(options["file"], self._centre(options["centre"]))
        except (Conflict, RulebookError) as error:
            raise CommandError(error) from None

    def _list(self, path: Path) -> None:
        book = files.shipped(RULEBOOK)
        read = self._read(path, book)
        for entry in read.grid.entries:
            sent = book.levels[entry.level].resources + entry.resources if entry.level else ()
            line = {
                "code": str(entry.code),
                "level": entry.level,
                "resources": list(dict.fromkeys(sent)),
                "needs_review": entry.needs_review,
            }
            self.stdout.write(json.dumps(line))
        self._check_none_refused(read)

    def _centre(self, code: str | None) -> Centre:
        wanted = {"code": code.upper()} if code else {"rulebook": RULEBOOK}
        centres: list[Centre] = list(Centre.objects.filter(**wanted))
        if len(centres) != 1:
            codes = ", ".join(Centre.objects.values_list("code", flat=True)) or "there is none"
            raise CommandError(f"name one centre with --centre ({codes})")
        return centres[0]

    def _draft(self, path: Path, centre: Centre) -> None:
        book = rulebook_in_force(centre.pk)
        if not takes_a_grid(book):
            raise CommandError(f"the rulebook of {centre.code} has no codes")
        read = self._read(path, book)
        self._check_none_refused(read)
        changes = read.changes
        for kind in ("added", "removed", "raised", "lowered", "marks_changed"):
            self.stdout.write(f"{kind.replace('_', ' ')}: {len(getattr(changes, kind))}")
        if not changes.protocols:
            self.stdout.write("This is the same as what is in force.")
            return
        with translation.override(centre.language):
            purpose = _("Imported from %(source)s") % {"source": read.table.name}
        amendment = draft_rulebook(None, centre, changes.protocols, purpose)
        self.stdout.write(f"The drafts await review at {amendment.get_absolute_url()}")

    def _read(self, path: Path, book: Rulebook) -> GridImport:
        try:
            with path.open("rb") as file:
                read = read_import(file.read(MAX_BYTES + 1), path.name, book)
        except OSError as error:
            raise CommandError(f"{path}: {error.strerror}") from None
        except TableError as error:
            raise CommandError(f"{path}: {error}") from None
        if read.guessed_encoding:
            self.stderr.write(f"the file is not Unicode: it was read as {read.guessed_encoding}")
        for note in read.grid.notes:
            about = f"{note.kind} {note.code}".strip()
            self.stderr.write(f"line {note.place}: {about}: {note.template % note.params}")
        return read

    def _check_none_refused(self, read: GridImport) -> None:
        if refused := read.grid.refused:
            lines = ", ".join(str(note.place) for note in refused[:20])
            raise CommandError(f"lines refused: {len(refused)} ({lines}); see above for why")
