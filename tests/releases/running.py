"""Run one release's commands and services, from its own folder, on a database that others share."""

import os
import subprocess
import sys
from contextlib import suppress
from urllib.request import ProxyHandler, Request, build_opener

from vigie.embedded.processes import Service

# With -m, the working folder comes before the installed project.
PYTHON = (sys.executable, "-m")


def settings(database_url, secret_key, seals, redis_url="unix:///nonexistent/redis.sock"):
    return {
        "PATH": os.environ["PATH"],
        "DJANGO_SETTINGS_MODULE": "vigie.demo.settings",
        "VIGIE_DEMO_HISTORY": "off",
        "DATABASE_URL": database_url,
        "REDIS_URL": redis_url,
        "VIGIE_SECRET_KEY": secret_key,
        "VIGIE_SEAL_DIR": str(seals),
    }


class Release:
    def __init__(self, name, code, logs, env):
        self.name, self.code, self.logs, self.env = name, code, logs, env

    def run(self, *arguments):
        command = [*PYTHON, "vigie", *map(str, arguments)]
        done = subprocess.run(command, cwd=self.code, env=self.env, capture_output=True, text=True)
        assert done.returncode == 0, f"{self.name}: {done.stdout}{done.stderr}"
        return done.stdout

    def shell(self, script):
        return self.run("shell", "--verbosity=0", "--command", script)

    def web(self, address, site="vigie.wsgi"):
        options = ["--preload", "--threads=8", "--graceful-timeout=10", "--no-control-socket"]
        command = ["gunicorn", site, f"--bind={address}", *options]
        return self._service(f"web-{address}", command)

    def worker(self):
        options = ["--concurrency=2", "--without-mingle", "--without-gossip"]
        return self._service("worker", ["celery", "--app=vigie.celery", "worker", *options])

    def scheduler(self):
        return self._service("scheduler", ["celery", "--app=vigie.celery", "beat"])

    def _service(self, part, command):
        name = f"{self.name}-{part}"
        return Service(name, [*PYTHON, *command], self.logs, cwd=self.code, env=self.env)


def is_healthy(url):
    probe = Request(f"{url}/health/", headers={"Host": "localhost"})
    with suppress(OSError), build_opener(ProxyHandler({})).open(probe, timeout=5):
        return True
    return False
