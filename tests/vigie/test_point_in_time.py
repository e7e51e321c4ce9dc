"""Follow docs/backups.md with the shipped files, a real PostgreSQL and a real pgBackRest."""

import json
import os
import pwd
import re
import secrets
import shlex
import shutil
import signal
import subprocess
import sys
import tempfile
from contextlib import contextmanager
from pathlib import Path

import psycopg
import pytest

from tests.audit.authority import Authority
from tests.demo import environment, vigie
from vigie.embedded.postgres import UNPRIVILEGED_USER
from vigie.embedded.postgres_programs import installed
from vigie.embedded.processes import Service, free_port

pytestmark = [
    pytest.mark.slow,
    pytest.mark.skipif(not shutil.which("pgbackrest"), reason="there is no pgBackRest on PATH"),
]
DEPLOY = Path(__file__).parents[2] / "deploy"
RELEASE = Path(__file__).parents[1] / "releases/data/6570599/backup.zip"
NOTE = "Quasimodo lives here"
TAKE_A_CALL = f"""
import django
django.setup()
from accounts.models import User
from audit import seal_folder, seals, timestamps
from dispatch.actions import cases

taker, folder = User.objects.get(username="be.call_taker"), seal_folder.required()
case = cases.open_case(taker)
cases.add_note(taker, case, "{NOTE}")
seals.seal_all(folder)
timestamps.stamp(folder)
print(case.reference)
"""


class Machine:
    """The database's machine, with its paths moved into one folder."""

    def __init__(self, folder):
        self.folder, self.data, self.port = folder, folder / "data", free_port()
        self.programs = installed("postgres")[0].resolve().parent
        moved = {
            "repo1-path": folder / "repository",
            "repo1-cipher-pass": secrets.token_hex(32),
            "log-path": folder,
            "spool-path": folder / "spool",
            "lock-path": folder / "locks",
            "pg1-path": self.data,
            "pg1-port": self.port,
            "pg1-socket-path": folder,
        }
        text = (DEPLOY / "pgbackrest.conf").read_text()
        for name, value in moved.items():
            text, count = re.subn(rf"(?m)^{name}=.*", f"{name}={value}", text)
            assert count == 1, name
        (folder / "pgbackrest.conf").write_text(text)
        env = {"PATH": os.environ["PATH"], "PGBACKREST_CONFIG": str(folder / "pgbackrest.conf")}
        env |= {"PGHOST": str(folder), "PGPORT": str(self.port), "PGUSER": "postgres"}
        self.options = {"cwd": folder, "env": env}
        if os.geteuid() == 0:
            account = pwd.getpwnam(UNPRIVILEGED_USER)
            os.chown(folder, account.pw_uid, account.pw_gid)
            self.options |= {"user": account.pw_uid, "group": account.pw_gid, "extra_groups": []}

    def run(self, *command, **options):
        done = subprocess.run(command, capture_output=True, text=True, **self.options, **options)
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout

    def pgbackrest(self, *arguments):
        return self.run("pgbackrest", "--stanza=vigie", *arguments)

    def run_service(self, kind):
        unit = (DEPLOY / "systemd/vigie-pgbackrest@.service").read_text().replace("%i", kind)
        for line in re.findall(r"(?m)^Exec\w+=(.*)", unit):
            self.run(*shlex.split(line))

    def url(self, role):
        return f"postgresql://{role}@/vigie?host={self.folder}&port={self.port}"

    def values(self, query, database="vigie"):
        place = {"host": self.folder, "port": self.port, "user": "postgres", "dbname": database}
        with psycopg.connect(**place) as connection:
            return [row[0] for row in connection.execute(query)]

    def is_primary(self):
        try:
            return self.values("SELECT pg_is_in_recovery()", "postgres") == [False]
        except psycopg.OperationalError:
            return False

    @contextmanager
    def running(self):
        command = [self.programs / "postgres", "-D", self.data, "-h", "", "-k", self.folder]
        with Service("postgres", command, self.folder, signal.SIGINT, **self.options) as server:
            server.wait_until(self.is_primary)
            yield


@pytest.fixture
def machine():
    # Not under `tmp_path`, which only its owner may enter.
    with tempfile.TemporaryDirectory(prefix="vigie-") as folder:
        made = Machine(Path(folder))
        made.run(made.programs / "initdb", "-D", made.data, "-U", "postgres", "--no-sync")
        with (made.data / "postgresql.conf").open("a") as settings:
            settings.write((DEPLOY / "archiving.conf").read_text())
        yield made


@pytest.fixture
def authority(tmp_path):
    with Authority(tmp_path / "authority") as running:
        yield running


def test_a_restore_to_a_point_in_time_names_what_was_lost_and_then_verifies(
    machine, authority, tmp_path
):
    env = {
        "DATABASE_URL": machine.url("vigie_app"),
        "VIGIE_SEAL_DIR": str(tmp_path / "seals"),
        "VIGIE_TIMESTAMP_URL": authority.url,
        "VIGIE_TIMESTAMP_CERTIFICATE": str(authority.trusted),
    }

    def take_a_call():
        settings = environment(DJANGO_SETTINGS_MODULE="vigie.settings", **env)
        command = [sys.executable, "-c", TAKE_A_CALL]
        return subprocess.check_output(command, env=settings, text=True).strip()

    with machine.running():
        machine.pgbackrest("stanza-create")
        machine.run("psql", "-X", input=(DEPLOY / "roles.sql").read_text())
        machine.run_service("full")
        done = vigie("restore", RELEASE, **env | {"DATABASE_URL": machine.url("vigie_owner")})
        assert done.returncode == 0, done.stderr
        machine.run_service("diff")
        kept = take_a_call()
        stamped = machine.values("SELECT seal FROM audit_timestamp")
        (moment,) = machine.values("SELECT now()::text")
        lost = take_a_call()
        machine.pgbackrest("check")

    (info,) = json.loads(machine.pgbackrest("--output=json", "info"))
    assert [backup["type"] for backup in info["backup"]] == ["full", "diff"]
    archived = [path for path in machine.folder.glob("repository/**/*") if path.is_file()]
    assert {path.read_bytes()[:8] for path in archived} == {b"Salted__"}

    shutil.rmtree(machine.data)
    target = ("--type=time", f"--target={moment}", "--target-action=promote")
    machine.pgbackrest("--delta", *target, "restore")
    with machine.running():
        noted = "SELECT reference FROM dispatch_case c JOIN dispatch_note ON c.id = case_id"
        assert machine.values(f"{noted} WHERE text = '{NOTE}'") == [kept]
        assert machine.values("SELECT seal FROM audit_timestamp") == stamped != []

        broken = vigie("verify_audit", **env)
        named = {line.split(": ")[0] for line in broken.stdout.splitlines()}
        assert (broken.returncode, named) == (1, {f"case:{lost}", "seals"})
        assert vigie("seal_audit", "--accept", "Restored to 14:05", **env).returncode == 0
        assert take_a_call() not in (kept, lost)
        whole = vigie("verify_audit", **env)
        assert (whole.returncode, whole.stderr) == (0, ""), whole.stdout
        assert "Restored to 14:05" in whole.stdout
        machine.pgbackrest("check")
