import shlex
from datetime import datetime
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser

from audit import hashing, timestamps
from audit.models import Seal, Timestamp


class Command(BaseCommand):
    help = "Write the files with which anyone can check a seal's timestamp, using OpenSSL."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("folder", type=Path, help="a new folder for the files")
        parser.add_argument(
            "--seal", type=int, help="the seal to prove (default: the newest that is stamped)"
        )

    def handle(self, *args: Any, folder: Path, seal: int | None, **options: Any) -> None:
        if seal is None:
            stamp = timestamps.newest()
        elif Seal.objects.filter(number=seal).exists():
            stamp = Timestamp.objects.filter(seal__gte=seal).order_by("seal").first()
        else:
            raise CommandError(f"there is no seal {seal}.")
        if not stamp:
            raise CommandError(f"no timestamp covers {f'seal {seal}' if seal else 'any seal'} yet.")
        chain = Seal.objects.filter(number__range=(seal or stamp.seal, stamp.seal))
        stamped = chain.filter(number=stamp.seal).first()
        if not stamped:
            raise CommandError(f"seal {stamp.seal} is missing. Run `vigie verify_audit`.")

        try:
            folder.mkdir(parents=True)
            (folder / "seal.json").write_bytes(hashing.canonical(stamped.statement))
            (folder / "reply.tsr").write_bytes(stamp.reply)
            (folder / "authority.pem").write_text(stamp.authority.certificates)
            with (folder / "chain.jsonl").open("wb") as file:
                for link in chain.order_by("number").iterator():
                    file.write(hashing.canonical(link.statement) + b"\n")
        except OSError as error:
            raise CommandError(f"{folder} cannot be written: {error.strerror}.") from None

        at = datetime.fromisoformat(stamp.statement["at"])
        self.stdout.write(f"Seal {stamp.seal} was stamped {at:%F %T %Z}. To check it:")
        self.stdout.write(
            f"cd {shlex.quote(str(folder))} && openssl ts -verify -data seal.json -in reply.tsr"
            f" -CAfile authority.pem -untrusted authority.pem -attime {at.timestamp():.0f}"
        )
