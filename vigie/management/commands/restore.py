from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser

from audit import seal_folder
from vigie.backups.archive import SECRET, BackupError
from vigie.backups.restoring import restore


class Command(BaseCommand):
    help = "Restore a backup into the empty database at DATABASE_URL, and into VIGIE_SEAL_DIR."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path, help="as `vigie backup` wrote it")

    def handle(self, *args: Any, file: Path, **options: Any) -> None:
        folder = seal_folder.required()
        try:
            manifest, lost_seals, secret_differs = restore(file, folder)
        except BackupError as error:
            raise CommandError(error) from None
        except OSError as error:
            raise CommandError(f"{error.filename or file}: {error.strerror}.") from None
        self.stdout.write(f"Restored the centre as it was at {manifest.made_at:%F %T %Z}.")
        if secret_differs:
            self.stdout.write(
                "VIGIE_SECRET_KEY is not the backup's, so second factors cannot be read."
                f" Set it to what this prints: unzip -p {file} {SECRET}"
            )
        if folder.trusted() and not folder.private_key.exists():
            self.stdout.write("The backup's key was retired since. Run `vigie rotate_seal_key`.")
        if lost_seals:
            self.stdout.write(
                f"The seal file holds {lost_seals} later seal(s), whose entries are lost."
                " `vigie verify_audit` names them; then run `vigie seal_audit --accept REASON`."
            )
        else:
            self.stdout.write("Run `vigie verify_audit` before starting the services.")
