import hashlib
import itertools
import json
import secrets
import subprocess
import sys
import time
from contextlib import ExitStack
from datetime import timedelta

import psycopg
import pytest
import time_machine
from celery import Celery
from django.core.management import CommandError, call_command
from django.db import IntegrityError, connection, transaction
from django.utils import timezone
from rfc3161_client import HashAlgorithm, TimestampRequestBuilder

from audit import authority as client_side
from audit import hashing, seals, signing, tasks, timestamps, verify_timestamps
from audit.models import Seal, Timestamp
from audit.parts import EVERYTHING
from dispatch.actions.cases import add_note
from tests.demo import environment, eventually, vigie
from tests.vigie.test_backups import new_database
from tests.vigie.test_metrics import scrape  # noqa: F401
from vigie.backups import tools
from vigie.embedded.processes import Service
from vigie.embedded.redis import redis_server

from .authority import Authority
from .sealing import as_superuser, faults

pytestmark = pytest.mark.slow
LOOK = """INSERT INTO audit_access (user_id, username, at, kind, page, subjects, terms_digest, hash)
    SELECT min(id), 'someone', now(), 'view', '', '{}', '', '' FROM accounts_user"""


@pytest.fixture
def choose(settings, tmp_path):
    with ExitStack() as stack:

        def start(name="authority", **options):
            chosen = stack.enter_context(Authority(tmp_path / name, **options))
            settings.TIMESTAMP_URL, settings.TIMESTAMP_CERTIFICATE = chosen.url, chosen.trusted
            return chosen

        yield start


@pytest.fixture
def seal(folder, case, taker):
    def make():
        add_note(taker, case, "More")
        seals.seal_all(folder)
        return seals.newest()

    return make


def problems():
    return [str(problem) for _subject, problem in verify_timestamps.faults(EVERYTHING)]


def outsider(capsys, place, *options):
    call_command("export_timestamp", place, *options)
    command = capsys.readouterr().out.splitlines()[-1]
    return lambda: subprocess.run(command, shell=True, capture_output=True, text=True).stdout


def test_with_no_authority_nothing_is_asked_or_late(seal, scrape):  # noqa: F811
    seal()
    tasks.stamp()
    assert (Timestamp.objects.count(), scrape()["vigie_timestamp_lag_seconds"]) == (0, 0)
    with pytest.raises(CommandError, match="set VIGIE_TIMESTAMP_URL"):
        call_command("stamp_seal")


@pytest.mark.parametrize("options", [{}, {"kind": "rsa", "layers": 2}, {"layers": 0}])
def test_an_outsider_proves_an_earlier_seal_with_openssl(choose, seal, tmp_path, capsys, options):
    authority = choose(**options)
    first, _second, third = seal(), seal(), seal()
    tasks.stamp()
    assert (Timestamp.objects.get().seal, problems()) == (third.number, [])
    (query,) = authority.queries
    assert bytes.fromhex(hashing.digest_of(third.statement)) in query
    assert len(query) < 80

    check = outsider(capsys, tmp_path / "proof", "--seal", first.number)
    assert "Verification: OK" in check()
    lines = (tmp_path / "proof/chain.jsonl").read_bytes().splitlines()
    assert json.loads(lines[0]) == first.statement
    assert lines[-1] == (tmp_path / "proof/seal.json").read_bytes()
    for line, following in itertools.pairwise(lines):
        assert json.loads(following)["previous"] == hashlib.sha256(line).hexdigest()
    (tmp_path / "proof/seal.json").write_bytes(lines[0])
    assert "Verification: FAILED" in check()


def test_the_authority_is_asked_every_five_minutes_and_only_for_a_new_seal(
    choose, seal, monkeypatch
):
    authority = choose()
    for _ in range(2):
        seal()
        tasks.stamp()
    assert len(authority.queries) == 1
    monkeypatch.setattr(timestamps, "EVERY", timedelta(0))
    for _ in range(2):
        tasks.stamp()
    assert len(authority.queries) == Timestamp.objects.count() == 2


def test_old_timestamps_outlive_the_certificate_the_authority_and_the_key(
    choose, seal, folder, settings, tmp_path, capsys
):
    first = seal()
    old = choose("old", seconds=10)
    call_command("stamp_seal")
    time.sleep((old.expires_at - timezone.now()).total_seconds() + 1.1)
    seal()
    with pytest.raises(CommandError, match="expired"):
        call_command("stamp_seal")

    choose("new")
    old.trusted.unlink()
    seals.rotate(folder)
    call_command("stamp_seal")
    settings.TIMESTAMP_URL = settings.TIMESTAMP_CERTIFICATE = ""
    assert (Timestamp.objects.count(), faults()) == (2, {})
    assert "Verification: OK" in outsider(capsys, tmp_path / "proof", "--seal", first.number)()


def query_for(message):
    return TimestampRequestBuilder(message, HashAlgorithm.SHA256).build().as_bytes()


def test_no_bad_answer_is_kept_and_each_is_named(choose, seal, tmp_path, settings, monkeypatch):
    patience = client_side.SECONDS
    stranger, refuser = choose("stranger"), choose("refuser", digests="sha512")
    authority, message = choose(), hashing.canonical(seal().statement)
    digest = hashlib.sha256(message).digest()

    def forged(query):
        reply = authority.reply(query)
        return 200, [reply[:-1] + bytes([reply[-1] ^ 1])]

    for answer, cause in [
        (lambda query: (503, []), "HTTP 503"),
        (lambda query: (302, []), "HTTP 302"),
        (lambda query: (None, []), "cannot be reached"),
        (lambda query: (200, []), "not an RFC 3161"),
        (lambda query: (200, [b"<html>"]), "not an RFC 3161"),
        (lambda query: (200, [b"\x30\x05\x30\x03\x02\x01\x00"]), "not an RFC 3161"),
        (lambda query: (200, itertools.repeat(bytes(9999))), "is over"),
        (lambda query: time.sleep(1) or (200, []), "does not answer"),
        (authority.a_byte_at_a_time, "does not answer"),
        (refuser.honestly, "refuses"),
        (stranger.honestly, "does not verify"),
        (forged, "does not verify"),
        (lambda query: authority.honestly(query_for(message)), "Nonce mismatch"),
        (lambda query: authority.honestly(query.replace(digest, bytes(32))), "between messages"),
    ]:
        authority.answer = answer
        monkeypatch.setattr(client_side, "SECONDS", 0.5 if cause == "does not answer" else patience)
        with pytest.raises(CommandError, match=cause):
            call_command("stamp_seal")

    authority.answer = authority.honestly
    for minutes, cause in ((-2, "not that of this"), (3, "not that of this"), (14, "too old")):
        with (
            time_machine.travel(timezone.now() + timedelta(minutes=minutes)),
            pytest.raises(CommandError, match=cause),
        ):
            call_command("stamp_seal")
    settings.TIMESTAMP_CERTIFICATE = tmp_path / "absent.pem"
    with pytest.raises(CommandError, match="VIGIE_TIMESTAMP_CERTIFICATE cannot be used: No such"):
        call_command("stamp_seal")
    assert not Timestamp.objects.exists()


def test_a_damaged_reply_raises_nothing_else(choose):
    authority = choose()
    trusted = client_side.certificates_in(authority.trusted)
    reply = authority.reply(query_for(b"seal"))
    at, refused = client_side.time_of(reply, b"seal", trusted), 0
    for place in range(len(reply)):
        damaged = reply[:place] + bytes([reply[place] ^ 4]) + reply[place + 1 :]
        try:
            assert client_side.time_of(damaged, b"seal", trusted) == at
        except client_side.NoTimestamp:
            refused += 1
    assert refused > 0.9 * len(reply)


def test_the_page_and_the_metrics_show_that_stamping_is_late(
    choose,
    seal,
    client,
    staff,
    scrape,  # noqa: F811
):
    authority, first = choose(), seal()
    tasks.stamp()
    client.force_login(staff("supervisor"))
    page = client.get("/audit/").text
    assert f"the seals up to #{first.number} existed" in page
    assert ("is late" in page, scrape()["vigie_timestamp_lag_seconds"]) == (False, 0)

    seal()
    authority.answer = lambda query: (503, [])
    for minutes in (6, 20):
        with time_machine.travel(timezone.now() + timedelta(minutes=minutes)):
            tasks.stamp()
            client.force_login(staff("supervisor"))
            assert ("Timestamping is late" in client.get("/audit/").text) == (minutes == 20)
            assert scrape()["vigie_timestamp_lag_seconds"] == pytest.approx(minutes * 60, abs=20)


@pytest.mark.parametrize(
    ("statement", "problem"),
    [
        ("UPDATE audit_timestamp SET reply = reply || '0'", "altered"),
        ("UPDATE audit_timestamp SET statement = '7'", "altered"),
        ("UPDATE audit_timestamp SET seal = seal + 10", "altered"),
        ("UPDATE audit_authority SET certificates = ''", "altered"),
        ("DELETE FROM audit_authority", "altered"),
        ("DELETE FROM audit_timestamp WHERE seal = 1", "timestamp of seal 1 was removed"),
        ("DELETE FROM audit_seal WHERE number = 1", "not the one that the authority stamped"),
    ],
)
def test_tampering_with_timestamps_is_refused_or_found(choose, seal, folder, statement, problem):
    choose()
    for _ in range(2):
        seal()
        timestamps.stamp(folder)
    with pytest.raises(IntegrityError, match="is refused"), transaction.atomic():
        connection.cursor().execute(statement)
    as_superuser(statement)
    assert problem in problems()[0]


def test_even_the_holder_of_the_key_cannot_backdate_a_stamped_seal(choose, seal, folder):
    authority, stored = choose(), seal()
    stamp = timestamps.stamp(folder)

    def signed_again(statement, **changes):
        fields = {name: statement[name] for name in statement.keys() - {"kind", "key", "signature"}}
        return signing.sign(folder.key(), statement["kind"], **fields | changes)

    backdated = signed_again(stored.statement, at=timezone.now() - timedelta(days=1))
    as_superuser("UPDATE audit_seal SET statement = %s", values=[json.dumps(backdated)])
    assert "seal 1 is not the one that the authority stamped" in faults()["seals"]

    reply = authority.reply(query_for(hashing.canonical(Seal.objects.get().statement)))
    statement = signed_again(stamp.statement, reply=timestamps.sha256(reply))
    change = "UPDATE audit_timestamp SET reply = %s, statement = %s"
    as_superuser(change, values=[reply, json.dumps(statement)])
    assert problems() == ["the authority’s time does not agree with that of seal 1"]


@pytest.fixture
def databases(db, database_url):
    """A copy of the tests' database that other processes can write to, and an empty one."""
    with new_database(database_url) as (copy, _app), new_database(database_url) as (empty, _app):
        with tools.running(tools.find("pg_dump"), "-Fc", stdout=subprocess.PIPE) as dump:
            load = [tools.find("pg_restore").path, "--no-owner", "--dbname", copy]
            subprocess.run(load, stdin=dump.stdout, check=True)
        yield copy, empty


def test_a_worker_seals_on_while_the_authority_stalls_and_a_backup_keeps_the_timestamp(
    databases, tmp_path
):
    def endless_headers(query):
        authority.answer = authority.honestly
        slowly = (time.sleep(0.5) or b"a" for _ in itertools.count())
        return None, itertools.chain([b"HTTP/1.1 200 OK\r\nX-Wait: "], slowly)

    here = {"DATABASE_URL": databases[0], "VIGIE_SEAL_DIR": str(tmp_path / "seals")}
    with ExitStack() as stack:
        authority = stack.enter_context(Authority(tmp_path / "authority"))
        authority.answer = endless_headers
        _server, redis_url = stack.enter_context(redis_server(tmp_path))
        env = environment(
            **here,
            REDIS_URL=redis_url,
            VIGIE_SECRET_KEY=secrets.token_hex(32),
            VIGIE_ALLOWED_HOSTS="localhost",
            VIGIE_TIMESTAMP_URL=authority.url,
            VIGIE_TIMESTAMP_CERTIFICATE=str(authority.trusted),
        )
        command = [sys.executable, "-m", "celery", "--app=vigie.celery", "worker", "-c", "2"]
        worker = stack.enter_context(Service("worker", command, tmp_path, env=env))
        database = stack.enter_context(psycopg.connect(here["DATABASE_URL"], autocommit=True))
        broker = stack.enter_context(Celery(broker=redis_url, set_as_current=False, fixups=[]))

        def send_until(task, is_done):
            eventually(lambda: is_done() or (broker.send_task(task) and time.sleep(0.3)), 90)

        def count(table):
            return database.execute(f"SELECT count(*) FROM {table}").fetchone()[0]

        send_until("audit.tasks.seal", lambda: count("audit_seal"))
        send_until("audit.tasks.stamp", lambda: authority.queries)
        # A second pass must leave the other process free.
        broker.send_task("audit.tasks.stamp")
        database.execute(LOOK)
        send_until("audit.tasks.seal", lambda: count("audit_seal") == 2)
        assert (len(authority.queries), count("audit_timestamp")) == (1, 0)
        assert "takes too long" not in worker.log.read_text()
        eventually(lambda: "takes too long" in worker.log.read_text())
        send_until("audit.tasks.stamp", lambda: count("audit_timestamp"))

    assert vigie("backup", tmp_path / "backup.zip", **here).returncode == 0
    there = {"DATABASE_URL": databases[1], "VIGIE_SEAL_DIR": str(tmp_path / "new")}
    assert vigie("restore", tmp_path / "backup.zip", **there).returncode == 0
    command = vigie("export_timestamp", tmp_path / "proof", **there).stdout.splitlines()[-1]
    assert b"Verification: OK" in subprocess.check_output(command, shell=True)
