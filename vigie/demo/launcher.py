"""Start every part of the demo, keep it running, and stop it all."""

import http.client
import json
import os
import signal
import socket
import sys
import time
from collections.abc import Callable
from contextlib import ExitStack, closing, suppress
from functools import partial
from types import FrameType
from typing import NoReturn

from vigie.embedded.postgres import postgres
from vigie.embedded.processes import Service, StartError, listen
from vigie.embedded.redis import answers, redis_server

from .folder import DataFolder
from .reloading import follow_changes

STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)
# -P keeps the working directory off the import path.
PYTHON = (sys.executable, "-P", "-m")


class _Stop(BaseException):
    pass


def _ignore_stop_signals() -> None:
    for number in STOP_SIGNALS:
        signal.signal(number, signal.SIG_IGN)


def _stop(number: int, frame: FrameType | None) -> None:
    _ignore_stop_signals()
    raise _Stop


def run(folder: DataFolder, port: int, say: Callable[[str], None], dev: bool = False) -> None:
    for number in STOP_SIGNALS:
        signal.signal(number, _stop)
    with suppress(_Stop), ExitStack() as stack:
        try:
            stack.enter_context(folder.lock())
            stores, parts = _start(stack, folder, port, say, dev)
            if dev:
                follow_changes(parts, say)
            else:
                _keep_running([*stores, *parts], say)
        finally:
            _ignore_stop_signals()


def _keep_running(services: list[Service], say: Callable[[str], None]) -> NoReturn:
    while True:
        time.sleep(1)
        for service in services:
            if not service.running:
                say(f"{service.name} stopped and is started again (see {service.log}).")
                service.restart()


def _start(
    stack: ExitStack, folder: DataFolder, port: int, say: Callable[[str], None], dev: bool
) -> tuple[list[Service], list[Service]]:
    """Return the servers that store data, and the parts that run Vigie's code."""
    _claim(port).close()
    say(f"Starting the demo in {folder.path}")
    secrets = folder.secrets()
    env = os.environ | {
        "DJANGO_SETTINGS_MODULE": "vigie.demo.dev_settings" if dev else "vigie.demo.settings",
        "VIGIE_SECRET_KEY": secrets["secret_key"],
        "VIGIE_SEAL_DIR": str(folder.path / "seals"),
    }
    stores = []
    if not env.get("DATABASE_URL"):
        embedded = postgres(folder.path, secrets["postgres_password"], secrets["postgres_port"])
        server, env["DATABASE_URL"] = stack.enter_context(embedded)
        stores.append(server)
    if not env.get("REDIS_URL"):
        server, env["REDIS_URL"] = stack.enter_context(redis_server(folder.path))
        stores.append(server)
    elif not answers(env["REDIS_URL"]):
        say("Redis does not answer at REDIS_URL. Calls can be taken; background work will wait.")

    service = partial(Service, logs=folder.path, env=env, cwd=folder.path)
    service("setup", [*PYTHON, "vigie", "prepare_demo", folder.path]).run()

    door = stack.enter_context(_claim(port))
    port = door.getsockname()[1]
    site = "vigie.demo.dev_wsgi" if dev else "vigie.wsgi"
    gunicorn = [*PYTHON, "gunicorn", site, f"--bind=fd://{door.fileno()}", "--preload"]
    gunicorn += ["--workers=2", "--threads=8", "--graceful-timeout=3", "--no-control-socket"]
    celery = [*PYTHON, "celery", "--app=vigie.celery"]
    if dev:
        # Their logs go to the terminal, where banners would hide an error.
        gunicorn.append("--log-level=warning")
        celery.append("--quiet")
    web = service("web", gunicorn, pass_fds=[door.fileno()])
    # A verification, a replay, a map, a slow partner and a slow timestamp may each hold one.
    # Callbacks need another.
    alone = ["--concurrency=6", "--without-mingle", "--without-gossip"]
    parts = {
        "database": web,
        "worker": service("worker", [*celery, "worker", *alone]),
        "scheduler": service("beat", [*celery, "beat"]),
    }
    for part in parts.values():
        stack.enter_context(part)
    for part in parts.values():
        stack.callback(part.ask_to_stop)
    for name, part in parts.items():
        part.wait_until(partial(_is_up, port, name))
    parts["worker"].wait_until(partial(_is_up, port, "timers"))

    url = f"http://127.0.0.1:{port}"
    accounts = folder.secrets()["accounts"]
    folder.write(
        "demo.json", {"url": url, "database_url": env["DATABASE_URL"], "accounts": accounts}
    )
    say(f"Vigie is ready at {url}\nAccounts are in {folder.path / 'demo.json'}. Ctrl-C stops it.")
    return stores, list(parts.values())


def _claim(port: int) -> socket.socket:
    try:
        return listen(port)
    except OSError as error:
        cause = os.strerror(error.errno or 0).lower()
        raise StartError(
            f"port {port} cannot be used: {cause}. Choose another with --port."
        ) from None


def _is_up(port: int, part: str) -> bool:
    """With no broker, the state of a part is `unknown` and there is nothing to wait for."""
    try:
        with closing(http.client.HTTPConnection("127.0.0.1", port, timeout=3)) as connection:
            connection.request("GET", "/health/")
            return bool(json.load(connection.getresponse())[part] != "down")
    except (OSError, ValueError, http.client.HTTPException):
        return False
