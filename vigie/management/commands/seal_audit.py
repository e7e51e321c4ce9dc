from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser

from audit import keepers, losses, seal_folder, seals
from audit.verify_seals import SealCheck


class Command(BaseCommand):
    help = "Seal all that is waiting, as the worker does every few seconds."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument(
            "--accept",
            metavar="REASON",
            help="sign that lost seals and entries dated too early are known, as after a restore",
        )

    def handle(self, *args: Any, accept: str | None, **options: Any) -> None:
        folder, accepted = seal_folder.required(), None
        if accept is not None and not accept.strip():
            raise CommandError("--accept takes the reason, which supervisors will read.")
        lines: list[str] = []
        try:
            if accept:
                keepers.give_up_on_the_silent(folder)
                seals.file_newest(folder)
                gaps = SealCheck(folder).gaps()
                accepted = {"reason": accept.strip(), **gaps}
                for place, runs in gaps.items():
                    lines += [f"the {place} lacks seals {first} to {last}" for first, last in runs]
                lines += [
                    f"{leaf}, dated {leaf.at:%F %T %Z}" for leaf in seals.refused().iterator()
                ]
            count = seals.seal_all(folder, accepted)
        except OSError as error:
            raise CommandError(f"the seal folder cannot be used: {error}") from None
        if accept:
            losses.outstanding().update(accepted=True)
        for line in lines:
            self.stdout.write(f"Accepted: {line}.")
        self.stdout.write(f"Sealed: {count} entries.")
