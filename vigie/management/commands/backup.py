import signal
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser
from django.utils import timezone

from audit import seal_folder
from vigie.backups.archive import BackupError
from vigie.backups.saving import back_up


class Command(BaseCommand):
    help = "Save the database, its documents and the seal folder in one file, while Vigie runs."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("path", type=Path, help="a new file, or a folder to put a dated one in")

    def handle(self, *args: Any, path: Path, **options: Any) -> None:
        # Being stopped then leaves no half-written file.
        signal.signal(signal.SIGTERM, signal.default_int_handler)
        try:
            if path.is_dir():
                path /= f"vigie-{timezone.now():%Y%m%dT%H%M%SZ}.zip"
            back_up(path, seal_folder.required())
        except BackupError as error:
            raise CommandError(error) from None
        except OSError as error:
            raise CommandError(f"{path} was not written: {error}") from None
        self.stdout.write(f"Saved {path}. It holds patient data and the keys, unencrypted.")
