"""Run `vigie demo` as a user would, and talk to it."""

import http.client
import json
import os
import shutil
import signal
import subprocess
import sys
import time
from contextlib import closing, suppress
from pathlib import Path
from urllib.parse import urlsplit

import psutil

VIGIE = [str(Path(sys.executable).with_name("vigie"))]
SETTINGS = ("DJANGO_SETTINGS_MODULE", "DATABASE_URL", "REDIS_URL")


def environment(**extra):
    kept = {name: value for name, value in os.environ.items() if name not in SETTINGS}
    return kept | {"VIGIE_DEMO_HISTORY": "off"} | extra


def vigie(*arguments, stdin=b"", **env):
    done = subprocess.run(
        [*VIGIE, *map(str, arguments)],
        input=stdin,
        capture_output=True,
        env=environment(**env),
        timeout=120,
    )
    done.stdout, done.stderr = done.stdout.decode(), done.stderr.decode()
    assert "Traceback" not in done.stderr, done.stderr
    return done


def find_chromium():
    names = ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome")
    return next(filter(None, map(shutil.which, names)), None)


def eventually(check, seconds=30):
    deadline = time.monotonic() + seconds
    while not (result := check()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.1)
    return result


class Demo:
    def __init__(self, folder, command=VIGIE, options=(), **env):
        self.folder, self.command, self.options, self.env = folder, command, options, env

    def __enter__(self):
        self.process = subprocess.Popen(
            [*self.command, "demo", "--port", "0", "--data-dir", self.folder, *self.options],
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            cwd=self.folder.parent,
            env=environment(**self.env),
        )
        self.output = ""
        for line in self.process.stdout:
            self.output += line
            if "Ctrl-C" in line:
                break
        assert "is ready" in self.output, self.output
        self.details = json.loads((self.folder / "demo.json").read_text())
        self.url = self.details["url"]
        return self

    def __exit__(self, *exception):
        self.stop()

    def stop(self, number=signal.SIGTERM):
        self.process.send_signal(number)
        if not self.process.stdout.closed:
            self.output += self.process.communicate(timeout=60)[0]
        return self.process.returncode

    def account(self, role):
        """Of the Belgian centre, unless the role is written like `fr.doctor`."""
        username = role if "." in role else f"be.{role}"
        return next(a for a in self.details["accounts"] if a["username"] == username)

    def request(self, path, body=None, role="call_taker", method=None, headers=None):
        """The status and the JSON of an answer. A relative path is under the API."""
        headers = {
            "Authorization": f"Token {self.account(role)['token']}",
            "Content-Type": "application/json",
            **(headers or {}),
        }
        with closing(http.client.HTTPConnection(urlsplit(self.url).netloc, timeout=30)) as link:
            link.request(
                method or ("GET" if body is None else "POST"),
                path if path.startswith("/") else f"/api/v1/{path}",
                json.dumps(body) if isinstance(body, dict) else body,
                headers,
            )
            response = link.getresponse()
            return response.status, json.load(response)

    def get(self, path, role="call_taker"):
        status, answer = self.request(path, role=role)
        assert status == 200, answer
        return answer

    def new_case(self, role="call_taker", **values):
        """The API path of a new case."""
        return f"cases/{self.request('cases/', values, role)[1]['reference']}/"

    def codes(self, case):
        return [event["code"] for event in self.get(case + "timeline/")["results"]]

    def unit(self, name):
        return next(unit for unit in self.get("units/")["results"] if unit["name"] == name)

    def processes(self, part):
        """Those of the demo's own processes that run `worker` or `beat`."""
        children = psutil.Process(self.process.pid).children(recursive=True)
        found = []
        for child in children:
            with suppress(psutil.Error):
                found += [child] if part in child.cmdline() else []
        return found

    @property
    def redis_url(self):
        config = dict(
            line.split() for line in (self.folder / "redis.conf").read_text().splitlines()
        )
        return f"redis://:{config['requirepass']}@127.0.0.1:{config['port']}/0"
