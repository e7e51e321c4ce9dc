from typing import Any

from django.conf import settings
from django.core.management.base import BaseCommand, CommandError

from audit import seal_folder, timestamps
from audit.authority import NoTimestamp


class Command(BaseCommand):
    help = "Have the authority date the newest seal, as the worker does every five minutes."
    requires_system_checks = []

    def handle(self, *args: Any, **options: Any) -> None:
        if not settings.TIMESTAMP_URL:
            raise CommandError("set VIGIE_TIMESTAMP_URL and VIGIE_TIMESTAMP_CERTIFICATE.")
        try:
            stamp = timestamps.stamp(seal_folder.required())
        except NoTimestamp as error:
            raise CommandError(f"no timestamp: {error}.") from None
        self.stdout.write(f"Seal {stamp.seal} is stamped {stamp.statement['at']}.")
