from typing import Any

from django.core.management.base import BaseCommand, CommandError

from audit import seal_folder, seals


class Command(BaseCommand):
    help = "Sign with a new key from now on. Earlier seals still verify."
    requires_system_checks = []

    def handle(self, *args: Any, **options: Any) -> None:
        folder = seal_folder.required()
        try:
            name = seals.rotate(folder)
        except OSError as error:
            raise CommandError(f"the seal folder cannot be used: {error}") from None
        self.stdout.write(f"The new public key is {name}. Keep a copy of {folder.public_keys}.")
