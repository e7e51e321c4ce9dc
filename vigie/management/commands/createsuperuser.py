from typing import Any

from django.core.management import BaseCommand, CommandError


class Command(BaseCommand):
    help = "Not used: see create_centre."

    def handle(self, *args: Any, **options: Any) -> None:
        raise CommandError("Vigie has no superuser. `vigie create_centre` makes an administrator.")
