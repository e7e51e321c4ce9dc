from typing import Any

from django.core.management.base import BaseCommand, CommandError

from reporting.figures import upkeep


class Command(BaseCommand):
    help = "Derive the dashboard's figures and the review queue again, from the record."

    def handle(self, *args: Any, **options: Any) -> None:
        count = upkeep.note_every_case()
        upkeep.catch_up()
        self.stdout.write(f"{count} cases were read.")
        if failed := upkeep.failures():
            raise CommandError(f"the figures of {', '.join(failed)} could not be derived.")
