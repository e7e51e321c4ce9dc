from itertools import groupby
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser
from django.db.models import Count, Min

from audit import seal_folder, verify
from audit.models import Event, Leaf
from audit.verify_seals import acceptances
from vigie.demo.commands import run_in_demo
from vigie.demo.folder import DataFolder
from vigie.embedded.processes import StartError


class Command(BaseCommand):
    help = "Check the audit trail. Exit 1, naming each broken subject, unless it is whole."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--data-dir", type=Path, help="a demo's folder, running or not")

    def handle(self, *args: Any, **options: Any) -> None:
        try:
            if options["data_dir"]:
                raise SystemExit(run_in_demo(DataFolder(options["data_dir"]), ["verify_audit"]))
            self._verify()
        except BrokenPipeError:
            raise
        except (StartError, OSError) as error:
            raise CommandError(error) from None

    def _verify(self) -> None:
        broken = set()
        for subject, problem in verify.faults():
            broken.add(subject)
            self.stdout.write(f"{subject}: {problem}")
        if broken:
            raise CommandError(f"the audit trail is broken for {len(broken)} subject(s).")
        self.stdout.write(f"The audit trail is whole: {Event.objects.count()} events.")
        waiting = Leaf.objects.filter(seal=None).aggregate(count=Count("*"), oldest=Min("at"))
        if waiting["count"]:
            self.stdout.write("Not sealed yet: {count}, since {oldest:%F %T %Z}.".format(**waiting))
        trusted = seal_folder.trusted()
        for reason, run in groupby(acceptances(trusted), lambda seal: seal["accepted"]["reason"]):
            numbers = ", ".join(str(seal["number"]) for seal in run)
            self.stdout.write(f"Accepted in seal {numbers}: {reason}")
        if trusted is None:
            self.stderr.write(
                "VIGIE_SEAL_DIR is not set: the keys and the seal file were NOT checked."
            )
