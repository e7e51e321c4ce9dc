"""Run one of Vigie's commands on a demo's database, whether or not the demo is running."""

import os
import subprocess
from contextlib import ExitStack

from vigie.embedded.postgres import postgres
from vigie.embedded.processes import StartError

from .folder import AlreadyRunning, DataFolder
from .launcher import PYTHON


def run_in_demo(folder: DataFolder, command: list[str]) -> int:
    """Gives the status to exit with."""
    if not (folder.path / "demo.json").exists():
        raise StartError(f"{folder.path} is not the folder of a demo: it has no demo.json.")
    url = folder.read("demo.json")["database_url"]
    secrets = folder.secrets()
    with ExitStack() as stack:
        commands = [command]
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
