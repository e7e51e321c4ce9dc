import signal
import socket
import stat
import subprocess
import sys
import sysconfig
import urllib.request
import zipfile
from pathlib import Path

import psutil
import psycopg
import pytest

from accounts.roles import Role
from tests.demo import Demo, eventually, vigie
from tests.releases.stored import FIRST, load_database
from vigie.embedded.postgres import postgres
from vigie.embedded.redis import redis_server

ROOT = Path(__file__).parent.parent.parent


def descendants(demo):
    return psutil.Process(demo.process.pid).children(recursive=True)


def alive(processes):
    def running(process):
        try:
            return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return False

    return list(filter(running, processes))


@pytest.mark.slow
def test_the_demo_is_whole_and_private(demo):
    people = [role for role in Role.values if role not in (Role.TELEPHONE, Role.PARTNER)]
    assert demo.url in demo.output
    assert set(demo.get("/health/").values()) == {"ok"}
    assert [account["role"] for account in demo.details["accounts"]] == people * 3
    assert stat.S_IMODE((demo.folder / "demo.json").stat().st_mode) == 0o600
    assert len(demo.get("cases/?q=valmeuse")["results"]) >= 4
    listening = [c for c in psutil.net_connections() if c.status == psutil.CONN_LISTEN]
    ours = {process.pid for process in descendants(demo)} | {demo.process.pid}
    assert {c.laddr.ip for c in listening if c.pid in ours} == {"127.0.0.1"}
    with pytest.raises(psycopg.OperationalError, match="password"):
        psycopg.connect(demo.details["database_url"], password="wrong")


@pytest.mark.slow
def test_a_second_copy_is_refused(demo):
    done = vigie("demo", "--port", 0, "--data-dir", demo.folder)
    assert (done.returncode, "already running" in done.stderr) == (1, True)
    assert demo.get("/health/")["status"] == "ok"


def test_a_taken_port_is_named(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        done = vigie("demo", "--port", port, "--data-dir", tmp_path)
    assert done.returncode == 1
    assert f"port {port} cannot be used: address already in use" in done.stderr


@pytest.mark.slow
@pytest.mark.parametrize(
    ("body", "status"), [(b"x" * 20_000_000, 413), (iter([b"{}"]), 411)], ids=["large", "chunked"]
)
def test_a_body_that_cannot_be_read_gets_an_answer(demo, body, status):
    assert demo.request("cases/", body)[0] == status


@pytest.fixture
def from_the_wheel(tmp_path):
    """The `vigie` command of a wheel that is installed outside the checkout."""
    build = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path]
    subprocess.run(build, cwd=ROOT, check=True, capture_output=True)
    (wheel,) = tmp_path.glob("vigie_dispatch-*.whl")
    assert "vigie/locale/nl/LC_MESSAGES/django.mo" in zipfile.ZipFile(wheel).namelist()

    # A new environment borrows this one's libraries, but not its link to the checkout.
    subprocess.run([sys.executable, "-m", "venv", "--without-pip", tmp_path / "venv"], check=True)
    python = tmp_path / "venv/bin/python"
    install = [
        sys.executable,
        "-m",
        "pip",
        "--python",
        python,
        "install",
        "--no-deps",
        "--no-index",
        wheel,
    ]
    subprocess.run(install, check=True, capture_output=True)
    (packages,) = tmp_path.glob("venv/lib/*/site-packages")
    (packages / "libraries.pth").write_text(sysconfig.get_path("purelib"))
    path = subprocess.check_output(
        [python, "-c", "import sys; print(*sys.path, sep='\\n')"], cwd="/", text=True
    )
    assert str(ROOT) not in path.splitlines()
    return [python.with_name("vigie")]


def check_what_the_wheel_holds(demo):
    assert demo.request(demo.new_case() + "answers/", {"facts": {"gcs": 3}})[1]["level"] == "1"
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    opener.addheaders = [("Accept-Language", "nl")]
    assert "Probeer Vigie" in opener.open(demo.url).read().decode()
    assert opener.open(demo.url + "/static/console/console.js").status == 200


@pytest.mark.slow
def test_the_wheel_runs_and_data_survives_ctrl_c_and_a_kill_but_no_process_does(
    tmp_path, from_the_wheel
):
    folder = tmp_path / "données de démo"
    with Demo(folder, from_the_wheel) as first:
        check_what_the_wheel_holds(first)
        case, processes = first.new_case(), descendants(first)
        assert first.stop(signal.SIGINT) == 0
        assert alive(processes) == []
    with Demo(folder) as second:
        assert second.details["accounts"] == first.details["accounts"]
        assert second.request(case + "decisions/", {"level": "1"})[0] == 201
        processes = descendants(second)
        second.stop(signal.SIGKILL)
        if sys.platform == "linux":
            eventually(lambda: not alive(processes))

    assert "is whole" in vigie("verify_audit", "--data-dir", folder).stdout
    with Demo(folder) as third:
        assert third.get(case)["level"] == "1"
        with psycopg.connect(third.details["database_url"]) as database:
            database.execute("UPDATE dispatch_case SET level = '8' WHERE address = ''")
        broken = vigie("verify_audit", "--data-dir", folder)
    assert broken.returncode == 1
    assert f"case:{case.split('/')[1]}" in broken.stdout


def check_what_the_first_release_stored(demo):
    """The dump is that release's demo, as its own code left it."""
    (found,) = demo.get("cases/?q=aubrac")["results"]
    case = f"cases/{found['reference']}/"
    assert demo.codes(case)[0] == "case.opened"
    assert demo.get(case + "answers/")["level"] == demo.get(case)["level"] == "2"
    assert [offer["resource"] for offer in demo.get(case + "offers/")["results"]] == [
        *("smur", "ambulance")
    ]
    assert demo.request(case + "engagements/", {"unit": demo.unit("SMUR 1")["id"]})[0] == 201
    with psycopg.connect(demo.details["database_url"], autocommit=True) as database:
        waiting = "SELECT FROM audit_leaf WHERE seal_id IS NULL"
        eventually(lambda: not database.execute(waiting).rowcount)
    assert vigie("verify_audit", "--data-dir", demo.folder).returncode == 0


@pytest.mark.slow
def test_on_given_services_an_old_database_opens_and_callbacks_outlive_redis(tmp_path):
    with postgres(tmp_path, "secret") as (_, database), redis_server(tmp_path) as (redis, broker):
        load_database(FIRST, database)
        with Demo(tmp_path / "demo", DATABASE_URL=database, REDIS_URL=broker) as demo:
            assert demo.details["database_url"] == database
            assert not {"postgres", "redis-server"} & {p.name() for p in descendants(demo)}
            check_what_the_first_release_stored(demo)
            redis.ask_to_stop()
            eventually(lambda: demo.get("/health/")["broker"] == "down")
            case = demo.new_case()
            assert demo.request(case + "decisions/", {"level": "1"})[0] == 201
            assert demo.request(case + "callbacks/", {"minutes": 0, "reason": "x"})[0] == 201
            assert demo.get(case + "callbacks/")["results"][0]["state"] == "due"
            # The web server keeps the timers meanwhile.
            eventually(lambda: "callback.due" in demo.codes(case))
            redis.restart()
            eventually(lambda: demo.get("/health/")["status"] == "ok", 60)
            assert demo.codes(case).count("callback.due") == 1

        with psycopg.connect(database) as connection:
            connection.execute("UPDATE accounts_centre SET code = 'REAL' WHERE code = 'VAL'")
        done = vigie("demo", "--port", 0, "--data-dir", tmp_path / "demo", DATABASE_URL=database)
        assert (done.returncode, "holds a real centre" in done.stderr) == (1, True)


@pytest.mark.slow
def test_a_part_that_dies_is_started_again(demo):
    (beat,) = demo.processes("beat")
    beat.kill()
    eventually(lambda: not beat.is_running())
    assert eventually(lambda: demo.processes("beat"))[0].pid != beat.pid
