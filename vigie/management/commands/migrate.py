from typing import Any

from django.core.management.base import CommandError
from django.core.management.commands import migrate

from vigie import privileges


class Command(migrate.Command):
    def handle(self, *args: Any, **options: Any) -> None:
        if options["plan"] or options["check_unapplied"]:
            super().handle(*args, **options)
            return
        if not privileges.may_create_tables():
            raise CommandError("this role may not create tables. Use the owner's DATABASE_URL.")
        super().handle(*args, **options)
        privileges.protect_migrations()
