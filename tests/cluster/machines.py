"""Three machines on loopback, set up from the files in deploy/ as docs/cluster.md says.

Each runs etcd, Patroni, Redis, a web server, a worker and a scheduler, with fewer processes than
a real one. A single HAProxy stands for the three.
"""

import json
import os
import shutil
import signal
import subprocess
import sys
import tempfile
from contextlib import ExitStack, suppress
from pathlib import Path
from string import Template
from urllib.request import urlopen
from uuid import uuid4

import psutil

from tests.demo import Demo, environment, eventually, vigie
from vigie.demo.folder import DataFolder
from vigie.embedded.postgres import _user
from vigie.embedded.postgres_programs import installed
from vigie.embedded.processes import Service
from vigie.embedded.redis import redis_server

from .proxy import FILES, MACHINES, Proxy, addresses, find

PYTHON = (sys.executable, "-P", "-m")
PASSWORDS = ("POSTGRES_PASSWORD", "REPLICATION_PASSWORD", "PATRONI_PASSWORD")


def missing_programs():
    return [program for program in ("etcd", "patroni", "haproxy") if not find(program)]


def read_variables(text):
    lines = (line for line in text.splitlines() if line and not line.startswith("#"))
    return dict(line.split("=", 1) for line in lines)


def as_postgres(folder):
    """The options that run a program as someone other than root, who is given the folder."""
    if user := _user():
        os.chown(folder, user["user"], user["group"])
    return user


class Machine:
    def __init__(self, name, root, variables):
        self.name, self.address, self.folder = name, MACHINES[name], root / name
        self.seals = self.folder / "seals"
        data = self.folder / "data"
        data.mkdir(parents=True)
        self.variables = variables | {
            "MACHINE_NAME": name,
            "MACHINE_ADDRESS": self.address,
            "POSTGRES_DATA": str(data / "postgres"),
            "POSTGRES_SOCKETS": str(data),
            "ETCD_DATA": str(data / "etcd"),
        }
        (self.folder / "patroni.yml").write_text(self._filled("patroni.yml"))
        options = {"logs": self.folder, "cwd": data, **as_postgres(data)}
        plain = {"PATH": os.defpath, "LC_ALL": "C.UTF-8"}
        etcd = read_variables(self._filled("etcd.env"))
        patroni = [find("patroni"), self.folder / "patroni.yml"]
        self.parts = {
            "etcd": Service("etcd", [find("etcd")], env=plain | etcd, **options),
            "patroni": Service("patroni", patroni, env=plain, **options),
        }

    def _filled(self, name):
        return Template((FILES / name).read_text()).substitute(self.variables)

    def start_vigie(self, stack, settings):
        self.parts["redis"], redis_url = stack.enter_context(redis_server(self.folder))
        env = environment(**settings, REDIS_URL=redis_url, VIGIE_SEAL_DIR=str(self.seals))
        door = f"--bind={self.address}:{self.variables['WEB_PORT']}"
        celery = [*PYTHON, "celery", "--app=vigie.celery"]
        commands = {
            "web": [*PYTHON, "gunicorn", "vigie.wsgi", door, "--threads=16", "--no-control-socket"],
            "worker": [
                *celery,
                "worker",
                "--concurrency=2",
                "--without-mingle",
                "--without-gossip",
            ],
            "beat": [*celery, "beat"],
        }
        for name, command in commands.items():
            self.parts[name] = Service(name, command, self.folder, env=env, cwd=self.folder)
            stack.enter_context(self.parts[name])

    def postgres(self):
        """Patroni starts it apart from itself, so that it outlives Patroni."""
        with suppress(OSError, psutil.Error, ValueError):
            pid = Path(self.variables["POSTGRES_DATA"], "postmaster.pid").read_text().split()[0]
            server = psutil.Process(abs(int(pid)))
            if self.variables["POSTGRES_DATA"] in server.cmdline():
                return [server, *server.children(recursive=True)]
        return []

    def processes(self, *parts):
        """Of these parts, or of the whole machine."""
        found = self.postgres() if not parts or "postgres" in parts else []
        for name, part in self.parts.items():
            if (name in parts or not parts) and part.running:
                parent = psutil.Process(part.process.pid)
                found += [parent, *parent.children(recursive=True)]
        return found

    def signal(self, number, *parts):
        for process in self.processes(*parts):
            with suppress(psutil.NoSuchProcess):
                process.send_signal(number)

    def mend(self):
        """Thaw what is frozen, and start what is dead, as systemd would."""
        self.signal(signal.SIGCONT)
        for part in self.parts.values():
            if not part.running:
                part.restart()


class Cluster(Demo):
    """The demo's centres, reached through the proxy, under the two database roles."""

    def __init__(self):
        """It makes its own folder, which PostgreSQL's user must be able to reach."""

    def __enter__(self):
        with ExitStack() as stack:
            root = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="vigie-")))
            root.chmod(0o755)
            self._start_database(stack, root)
            self._start_vigie(stack, root)
            self._stack = stack.pop_all()
        return self

    def __exit__(self, *exception):
        self._stack.close()

    def _start_database(self, stack, root):
        variables = read_variables((FILES / "machine.env").read_text()) | addresses()
        variables |= {name: uuid4().hex for name in PASSWORDS}
        variables["POSTGRES_PROGRAMS"] = str(next(iter(installed("initdb"))).resolve().parent)
        self.variables = variables
        self.machines = {name: Machine(name, root, variables) for name in MACHINES}
        for part in ("etcd", "patroni"):
            for machine in self.machines.values():
                stack.enter_context(machine.parts[part])
        stack.callback(self._switch_off)
        self.proxy = stack.enter_context(Proxy(root, variables))
        self.url = self.proxy.url
        eventually(lambda: self.proxy.serving("database"), 120)

        psql = [Path(variables["POSTGRES_PROGRAMS"], "psql"), "--quiet"]
        psql += [self._database_url("postgres", "postgres"), "-f", FILES.parent / "roles.sql"]
        for role in ("vigie_owner", "vigie_app"):
            psql += ["-c", f"ALTER ROLE {role} PASSWORD '{variables['POSTGRES_PASSWORD']}'"]
        subprocess.run(psql, check=True)

    def _database_url(self, role, name="vigie"):
        password, port = (self.variables[n] for n in ("POSTGRES_PASSWORD", "PROXY_DATABASE_PORT"))
        return f"postgresql://{role}:{password}@127.0.0.1:{port}/{name}"

    def _start_vigie(self, stack, root):
        self.folder = root / "demo"
        self.folder.mkdir()
        demo = DataFolder(self.folder)
        self.settings = {
            "DJANGO_SETTINGS_MODULE": "vigie.demo.settings",
            "DATABASE_URL": self._database_url("vigie_app"),
            "VIGIE_SECRET_KEY": demo.secrets()["secret_key"],
        }
        owner = {"DATABASE_URL": self._database_url("vigie_owner")}
        env = environment(**self.settings | owner, VIGIE_SEAL_DIR=str(self.folder / "seals"))
        Service("setup", [*PYTHON, "vigie", "prepare_demo", self.folder], root, env=env).run()
        self.details = {
            "database_url": self.settings["DATABASE_URL"],
            "accounts": demo.secrets()["accounts"],
        }
        first, *others = self.machines.values()
        made = vigie("seal_audit", **self.settings, VIGIE_SEAL_DIR=str(first.seals))
        assert made.returncode == 0, made.stderr
        for machine in others:
            shutil.copytree(first.seals, machine.seals)
        for machine in self.machines.values():
            machine.start_vigie(stack, self.settings)
        stack.callback(self._switch_off)
        eventually(self.is_whole, 180)

    def _switch_off(self):
        for machine in self.machines.values():
            machine.signal(signal.SIGKILL)

    def members(self):
        """What Patroni says of each machine, or nothing if none can tell."""
        for address in MACHINES.values():
            url = f"http://{address}:{self.variables['PATRONI_PORT']}/cluster"
            with suppress(OSError, ValueError), urlopen(url, timeout=2) as response:
                return json.load(response)["members"]
        return []

    def machine(self, role):
        """The `leader`, the `sync_standby` or the other `replica`."""
        return next(self.machines[m["name"]] for m in self.members() if m["role"] == role)

    def is_whole(self):
        members = self.members()
        return (
            sorted(member["role"] for member in members) == ["leader", "replica", "sync_standby"]
            and all(member["state"] in ("running", "streaming") for member in members)
            and len({member.get("timeline") for member in members}) == 1
            and self.proxy.serving("web") == set(MACHINES)
        )

    def verify(self, machine):
        return vigie("verify_audit", **self.settings, VIGIE_SEAL_DIR=str(machine.seals))
