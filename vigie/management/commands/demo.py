from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser

from vigie.demo import launcher
from vigie.demo.folder import DataFolder
from vigie.embedded.processes import StartError


class Command(BaseCommand):
    help = "Run Vigie on loopback, with invented staff and cases, until Ctrl-C."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--port", type=int, default=8000, help="default: 8000; 0 picks one")
        parser.add_argument("--data-dir", type=Path, default=Path(".demo"), help="default: .demo")
        parser.add_argument(
            "--dev", action="store_true", help="reload what changes, and show errors in full"
        )

    def handle(self, *args: Any, **options: Any) -> None:
        if not 0 <= options["port"] <= 65_535:
            raise CommandError("--port takes a number from 0 to 65535.")
        folder = DataFolder(options["data_dir"])
        try:
            launcher.run(folder, options["port"], self._say, options["dev"])
        except (StartError, OSError) as error:
            raise CommandError(error) from None

    def _say(self, line: str) -> None:
        self.stdout.write(line)
        self.stdout.flush()
