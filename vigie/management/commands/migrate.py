from argparse import ArgumentParser
from typing import Any

from django.core.management.base import CommandError
from django.core.management.commands import migrate

from vigie import privileges
from vigie.upgrading.giving_way import GivingWay


class Command(migrate.Command):
    def add_arguments(self, parser: ArgumentParser) -> None:
        super().add_arguments(parser)  # type: ignore[arg-type]
        parser.add_argument(
            "--wait",
            type=int,
            default=300,
            metavar="SECONDS",
            help="How long each migration goes on trying to lock its tables (default: 300).",
        )

    def handle(self, *args: Any, **options: Any) -> None:
        if options["plan"] or options["check_unapplied"]:
            super().handle(*args, **options)
            return
        if not privileges.may_create_tables():
            raise CommandError("this role may not create tables. Use the owner's DATABASE_URL.")
        self.seconds = options["wait"]
        super().handle(*args, **options)
        privileges.protect_migrations()

    def migration_progress_callback(
        self, action: str, migration: Any = None, fake: bool = False
    ) -> None:
        super().migration_progress_callback(action, migration, fake)
        # Django's command offers no other way in between its plan and each migration.
        if action == "apply_start":
            migration.apply = GivingWay(migration, self.seconds, self._say_waiting).apply

    def _say_waiting(self) -> None:
        if self.verbosity:
            self.stdout.write(" giving way to other work...", ending="")
            self.stdout.flush()
