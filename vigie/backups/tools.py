"""Find and run pg_dump and pg_restore."""

import os
import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, NamedTuple

from django.db import connection
from psycopg.conninfo import make_conninfo

from vigie.embedded.postgres_programs import installed, packaged, version

from .archive import BackupError


class Tool(NamedTuple):
    path: str
    version: int


def find(name: str, at_least: int = 0) -> Tool:
    """The oldest that will do: what a newer one writes may mean nothing to this server."""
    with connection.cursor() as cursor:
        cursor.execute("SHOW server_version_num")
        needed = max(at_least, int(cursor.fetchone()[0]) // 10_000)
    tools = [Tool(str(path), version(path)) for path in installed(name) + packaged(name)]
    if fitting := [tool for tool in tools if tool.version >= needed]:
        return min(fitting, key=lambda tool: tool.version)
    raise BackupError(f"there is no {name} of version {needed}: install PostgreSQL's client.")


@contextmanager
def running(tool: Tool, *arguments: str, **pipes: Any) -> Iterator[subprocess.Popen[bytes]]:
    """Run it on Vigie's database. The password stays off the command line."""
    config = connection.settings_dict
    place = {"dbname": config["NAME"], **{k: config[k.upper()] for k in ("user", "host", "port")}}
    target = make_conninfo(**{k: v for k, v in (place | config["OPTIONS"]).items() if v})
    env = os.environ | {"LC_ALL": "C"}
    if config["PASSWORD"]:
        env["PGPASSWORD"] = config["PASSWORD"]
    command = [tool.path, "--no-password", f"--dbname={target}", *arguments]
    with tempfile.TemporaryFile() as errors:
        # If it stops reading, its own message says why.
        with (
            suppress(BrokenPipeError),
            subprocess.Popen(command, stderr=errors, env=env, **pipes) as process,
        ):
            yield process
        if process.wait():
            errors.seek(0)
            # The lines after the first may quote a row.
            lines = errors.read(2**16).decode(errors="replace").splitlines()
            cause = next((line for line in lines if "error:" in line), "it was stopped.")
            raise BackupError(f"{Path(tool.path).name} failed: {cause.split('error: ', 1)[-1]}")
