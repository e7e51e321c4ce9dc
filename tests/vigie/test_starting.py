import json
import secrets
import subprocess
import sys

import pytest

from tests.demo import environment, vigie
from vigie import startup

SOUND = {
    "VIGIE_SECRET_KEY": secrets.token_hex(32),
    "VIGIE_ALLOWED_HOSTS": "vigie.example.org",
    "DATABASE_URL": "postgresql:///vigie?host=/nonexistent",
    "REDIS_URL": "unix:///nonexistent/redis.sock",
}
PROBES = """
import json, vigie.wsgi
from django.test import Client

def get(path, **headers):
    answer = Client(headers={"Host": "vigie.example.org"}).get(path, headers=headers)
    return answer.status_code, answer.get("Location"), "Strict-Transport-Security" in answer

print(json.dumps([
    get("/"),
    get("/", X_Forwarded_Proto="https"),
    get("/", X_Forwarded_Proto="https", Host="elsewhere.example.org"),
    get("/health/", Host="127.0.0.1:8000"),
]))
"""


def python(*arguments, **env):
    command, env = [sys.executable, *arguments], environment(**env)
    return subprocess.run(command, env=env, capture_output=True, text=True, timeout=60)


@pytest.mark.slow
@pytest.mark.parametrize(
    "service",
    [
        "gunicorn vigie.wsgi --preload --bind=127.0.0.1:0 --no-control-socket",
        "celery --app=vigie.celery worker",
        "celery --app=vigie.celery beat",
    ],
)
def test_a_service_names_all_that_is_missing_and_stops(service):
    done = python("-m", *service.split())
    assert done.returncode == startup.CANNOT_START
    assert "Traceback" not in done.stderr + done.stdout
    assert [name for name in SOUND if f"{name} is not set" not in done.stderr] == []
    assert ("VIGIE_SEAL_DIR is not set" in done.stderr) == service.endswith("worker")


@pytest.mark.parametrize(
    ("name", "value", "cause"),
    [
        ("SECRET_KEY", "short", "VIGIE_SECRET_KEY is weak"),
        ("SECRET_KEY", "change-me-please" * 4, "VIGIE_SECRET_KEY is weak"),
        ("METRICS_TOKEN", "metrics", "VIGIE_METRICS_TOKEN is weak"),
        ("PUBLIC_HOSTS", ["*"], "holds '*'"),
        ("PUBLIC_HOSTS", ["https://vigie.example.org"], "no scheme"),
        ("REDIS_URL", "hunter2@localhost", "REDIS_URL cannot be read"),
        ("SEAL_DIR", __file__, "is not a folder"),
    ],
)
def test_an_unsafe_setting_is_named_and_no_secret_shown(settings, tmp_path, name, value, cause):
    settings.SECRET_KEY, settings.REDIS_URL = SOUND["VIGIE_SECRET_KEY"], SOUND["REDIS_URL"]
    settings.PUBLIC_HOSTS, settings.SEAL_DIR = [".example.org"], str(tmp_path / "not yet")
    setattr(settings, name, value)
    (problem,) = [*startup.problems(), *startup.seal_folder_problems()]
    assert cause in problem
    assert name in ("PUBLIC_HOSTS", "SEAL_DIR") or value not in problem


def test_the_deployment_checks_are_clean(tmp_path):
    done = vigie("check", "--deploy", **SOUND, VIGIE_SEAL_DIR=str(tmp_path))
    assert done.stdout == "System check identified no issues (0 silenced).\n", done.stderr


def test_behind_a_proxy_only_the_local_probe_is_served_without_https():
    done = python("-c", PROBES, **SOUND, VIGIE_BEHIND_PROXY="on")
    assert json.loads(done.stdout) == [
        [301, "https://vigie.example.org/", False],
        [302, "/sign-in/?next=/", True],
        [400, None, True],
        [503, None, False],
    ]


def test_a_mistyped_switch_is_not_taken_for_off():
    done = python("-c", "import vigie.wsgi", **SOUND, VIGIE_BEHIND_PROXY="onn")
    assert done.stderr == "vigie: VIGIE_BEHIND_PROXY must be on or off.\n"
