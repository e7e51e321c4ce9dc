"""A real asynchronous failover, a second worker machine, and a centre with no Redis."""

import shutil
import signal
import sys
from contextlib import ExitStack
from datetime import UTC, datetime
from urllib.parse import urlsplit
from urllib.request import Request, urlopen

import psutil
import psycopg
import pytest

from benchmarks.django_site import settings_of
from benchmarks.workstation import Workstation
from tests.demo import Demo, environment, eventually, vigie
from vigie.embedded.postgres import postgres
from vigie.embedded.processes import Service
from vigie.embedded.redis import redis_server

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("one machine lost")]
TOKEN = "0123456789abcdef0123456789ABCDEF"
# A proxy may lead to the standby a moment before its promotion.
PROMOTE_THROUGH_AN_EARLY_CONNECTION = """
from django.db import DatabaseError, close_old_connections, connection

def ask(query):
    with connection.cursor() as cursor:
        cursor.execute(query)
        return cursor.fetchone()[0]

ask("SELECT pg_promote()")
for _request in range(2):
    try:
        print(ask("SELECT nextval('dispatch_case_id_seq')"))
    except DatabaseError:
        print("refused")
    close_old_connections()
"""


class Site:
    """The demo, on a PostgreSQL and a Redis that the test may kill."""

    def __init__(self, stack, folder):
        self.stack, self.folder = stack, folder
        self.primary, self.database_url = stack.enter_context(postgres(folder, "password"))
        self.redis, redis_url = stack.enter_context(redis_server(folder))
        stores = {"DATABASE_URL": self.database_url, "REDIS_URL": redis_url}
        self.demo = stack.enter_context(Demo(folder / "demo", **stores, VIGIE_METRICS_TOKEN=TOKEN))

    def add_worker_machine(self, stack):
        """With a Redis, a scheduler and a copy of the seal folder of its own."""
        folder = self.folder / "second"
        seals = shutil.copytree(self.demo.folder / "seals", folder / "seals")
        _, redis_url = stack.enter_context(redis_server(folder))
        own = {"REDIS_URL": redis_url, "VIGIE_SEAL_DIR": str(seals)}
        env = environment(**settings_of(self.demo) | own)
        for name, options in (("worker", ["--concurrency=2"]), ("beat", [])):
            command = [sys.executable, "-m", "celery", "--app=vigie.celery", name, *options]
            stack.enter_context(Service(name, command, folder, env=env, cwd=folder))
        return seals

    def make_standby(self):
        """A copy that never catches up is a standby that lags."""
        data = self.folder / "standby/postgres"
        programs = psutil.Process(self.primary.process.pid).exe().removesuffix("postgres")
        command = [programs + "pg_basebackup", "-d", self.database_url, "-D", data, "-c", "fast"]
        Service("standby", command, self.folder).run()
        (data / "standby.signal").touch()
        return data.parent

    def fail_over_to(self, standby):
        self.primary.process.send_signal(signal.SIGQUIT)
        self.primary.process.wait()
        port = urlsplit(self.database_url).port
        self.stack.enter_context(postgres(standby, "password", port))
        script = ("--verbosity=0", "--command", PROMOTE_THROUGH_AN_EARLY_CONNECTION)
        return self.command(self.demo.folder / "seals", "shell", *script).stdout.split()

    def query(self, query, *values):
        with psycopg.connect(self.database_url) as link:
            return link.execute(query, values).fetchall()

    def wait_for_seals(self):
        now, waiting = (
            datetime.now(UTC),
            "SELECT 1 FROM audit_leaf WHERE seal_id IS NULL AND at < %s",
        )
        eventually(lambda: not self.query(waiting, now), 60)

    def metrics(self):
        request = Request(self.demo.url + "/metrics/", headers={"Authorization": f"Bearer {TOKEN}"})
        with urlopen(request) as response:
            lines = response.read().decode().splitlines()
        return {
            name: float(value) for name, value in (x.rsplit(" ", 1) for x in lines if x[0] != "#")
        }

    def command(self, seals, *arguments):
        return vigie(*arguments, **settings_of(self.demo) | {"VIGIE_SEAL_DIR": str(seals)})


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    with ExitStack() as stack:
        yield Site(stack, tmp_path_factory.mktemp("site"))


@pytest.fixture
def folders(site):
    """The seal folders of two machines that are both at work."""
    site.wait_for_seals()
    with ExitStack() as stack:
        second = site.add_worker_machine(stack)
        eventually(lambda: len(site.query("SELECT 1 FROM audit_keeper")) == 2, 60)
        yield [site.demo.folder / "seals", second]


def test_a_failover_that_loses_calls_is_seen_and_no_reference_comes_back(site, folders):
    demo = site.demo
    for _ in range(4):
        kept = demo.new_case()
        site.wait_for_seals()
    standby = site.make_standby()
    lost = [demo.new_case() for _ in range(40)]
    demo.request(kept + "notes/", {"text": "The door code is 12"})
    site.wait_for_seals()
    last = lost[-1].split("/")[1]
    eventually(lambda: any(last in (folder / "seals.jsonl").read_text() for folder in folders))
    assert site.metrics()["vigie_seals_lost"] == 0

    early, renewed = site.fail_over_to(standby)
    assert (early, int(renewed) > 5000) == ("refused", True)
    later = [demo.new_case() for _ in range(80)]
    assert not set(later) & set(lost)
    assert demo.request(lost[-1] + "notes/", {"text": "From a console left open"})[0] == 404

    supervisor = Workstation.signed_in(demo, "be.supervisor")
    eventually(lambda: last.encode() in supervisor.get("/audit/").body, 60)
    assert kept.split("/")[1].encode() in supervisor.get("/audit/").body
    assert site.metrics()["vigie_seals_lost"] > 0
    site.wait_for_seals()
    assert any(last in site.command(folder, "verify_audit").stdout for folder in folders)

    assert site.command(folders[0], "seal_audit", "--accept", "A failover").returncode == 0
    assert site.metrics()["vigie_seals_lost"] == 0
    for folder in folders:
        verified = site.command(folder, "verify_audit")
        assert verified.returncode == 0, verified.stdout


def test_with_redis_and_every_worker_down_the_supervisor_is_still_told(site):
    demo = site.demo
    site.redis.process.kill()
    case = demo.new_case()
    demo.request(case + "decisions/", {"level": "1", "reason": "Not breathing"})
    try:
        eventually(lambda: "alert.raised" in demo.codes(case), 120)
        reference = case.split("/")[1]
        notices = Workstation.signed_in(demo, "be.supervisor").get("/notices/").body.decode()
        (alert,) = site.query(
            "SELECT a.id FROM dispatch_alert a JOIN dispatch_case c ON c.id = a.case_id"
            " WHERE reference = %s AND kind = 'not_sent'",
            reference,
        )
        assert f"alert-{alert[0]}" in notices
        assert demo.get("/health/")["broker"] == "down"
    finally:
        site.redis.restart()
