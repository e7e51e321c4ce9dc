import os
import subprocess
from contextlib import ExitStack
from itertools import groupby
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser
from django.db.models import Count, Min

from audit import seal_folder, verify
from audit.models import Event, Leaf
from audit.verify_seals import acceptances
from vigie.demo.folder import AlreadyRunning, DataFolder
from vigie.demo.launcher import PYTHON
from vigie.embedded.postgres import postgres
from vigie.embedded.processes import StartError


class Command(BaseCommand):
    help = "Check the audit trail. Exit 1, naming each broken subject, unless it is whole."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--data-dir", type=Path, help="a demo's folder, running or not")

    def handle(self, *args: Any, **options: Any) -> None:
        try:
            if options["data_dir"]:
                raise SystemExit(_verify_demo(DataFolder(options["data_dir"])))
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


def _verify_demo(folder: DataFolder) -> int:
    if not (folder.path / "demo.json").exists():
        raise CommandError(f"{folder.path} is not the folder of a demo: it has no demo.json.")
    url = folder.read("demo.json")["database_url"]
    secrets = folder.secrets()
    with ExitStack() as stack:
        commands = [["verify_audit"]]
        if secrets["postgres_password"] in url:
            try:
                stack.enter_context(folder.lock())
            except AlreadyRunning:
                pass
            else:
                _, url = stack.enter_context(postgres(folder.path, secrets["postgres_password"]))
                # It may have been stopped by an earlier release. Its next start would do this too.
                commands.insert(0, ["migrate", "--verbosity=0", "--skip-checks"])
        env = os.environ | {"DATABASE_URL": url, "VIGIE_SEAL_DIR": str(folder.path / "seals")}
        runs = (subprocess.run([*PYTHON, "vigie", *command], env=env) for command in commands)
        return int(any(run.returncode for run in runs))
