import os
import subprocess
from contextlib import ExitStack
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser

from audit import verify
from audit.models import Event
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
        if options["data_dir"]:
            try:
                raise SystemExit(_verify_demo(DataFolder(options["data_dir"])))
            except (StartError, OSError) as error:
                raise CommandError(error) from None

        broken = set()
        for subject, problem in verify.faults():
            broken.add(subject)
            self.stdout.write(f"{subject}: {problem}")
        if broken:
            raise CommandError(f"the audit trail is broken for {len(broken)} subject(s).")
        self.stdout.write(f"The audit trail is whole: {Event.objects.count()} events.")


def _verify_demo(folder: DataFolder) -> int:
    if not (folder.path / "demo.json").exists():
        raise CommandError(f"{folder.path} is not the folder of a demo: it has no demo.json.")
    url = folder.read("demo.json")["database_url"]
    secrets = folder.secrets()
    with ExitStack() as stack:
        if secrets["postgres_password"] in url:
            try:
                stack.enter_context(folder.lock())
            except AlreadyRunning:
                pass
            else:
                _, url = stack.enter_context(postgres(folder.path, secrets["postgres_password"]))
        env = os.environ | {"DATABASE_URL": url}
        return subprocess.run([*PYTHON, "vigie", "verify_audit"], env=env).returncode
