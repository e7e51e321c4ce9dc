from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser

from audit import signing
from reporting.oversight.case_file import checking

MAX_KEYS_BYTES = 2**20


class Command(BaseCommand):
    help = "Check a case file against the centre's public key. It needs no database."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path, help="the ZIP archive, as it was downloaded")
        parser.add_argument("--key", type=Path, required=True, help="the centre's public-keys.pem")

    def handle(self, *args: Any, file: Path, key: Path, **options: Any) -> None:
        try:
            with key.open("rb") as keys:
                trusted = signing.from_pem(keys.read(MAX_KEYS_BYTES))
            proven = checking.check(file, trusted)
        except OSError as error:
            raise CommandError(
                f"{error.filename or file} cannot be read: {error.strerror}."
            ) from None
        except ValueError as error:
            raise CommandError(f"{key} cannot be used: {error}.") from None
        except checking.Unproven as error:
            raise CommandError(f"{file} is NOT proven: {error}.") from None
        self.stdout.write(
            f"The file of {proven.subject} is as it was sealed at {proven.sealed_at}."
        )
        self.stdout.write(f"Events: {proven.events}, of which {proven.withheld} withheld.")
        self.stdout.write(f"Files: {', '.join(proven.files)}.")
        if proven.undated:
            self.stdout.write(
                f"{proven.undated} event(s) were first sealed with a key that was not given,"
                " so they are proven only from the time above."
            )
