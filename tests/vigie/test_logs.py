import io
import logging
import re
import socket
import warnings
from urllib.parse import urlsplit

import pytest
from celery import Celery
from django.db import DatabaseError, connection, transaction

from dispatch import search
from tests.demo import eventually
from vigie.logs import Formatter

NAME = "Quasimodo"


@pytest.fixture
def log():
    """What was logged, which never names the patient."""
    handler = logging.StreamHandler(io.StringIO())
    handler.setFormatter(Formatter())
    logging.root.addHandler(handler)
    yield handler.stream.getvalue
    logging.root.removeHandler(handler)
    assert NAME not in handler.stream.getvalue()


def fail(*arguments, **options):
    try:
        int(NAME)
    except ValueError as error:
        raise ExceptionGroup(NAME, [KeyError(NAME)]) from error


def test_a_failed_search_logs_its_route_and_stack(log, client, taker, monkeypatch):
    monkeypatch.setattr(search, "matching", fail)
    client.force_login(taker)
    client.raise_request_exception = False
    assert client.get("/cases/", {"q": NAME}).status_code == 500
    assert re.match(r"\d{4}-\d\d-\d\dT\S+ ERROR django.request\[\d+\] GET /cases/: 500\n", log())
    for part in ("in case_list", "\nValueError\n", "\nKeyError\n", "\nExceptionGroup\n"):
        assert part in log()


def test_a_refused_request_logs_nothing_typed(log, client, taker):
    client.force_login(taker)
    client.get(f"/cases/{NAME}/")
    client.get(f"/{NAME}/")
    client.get("/", headers={"Host": NAME})
    client.handler.enforce_csrf_checks = True
    client.post("/cases/new/", secure=True, headers={"Referer": f"https://x.example/{NAME}"})
    for part in ("/cases/<str:reference>/: 404", "(no route): 404", "DisallowedHost", "Referer"):
        assert part in log()


def test_a_database_error_logs_its_constraint_and_not_its_row(log, case):
    with pytest.raises(DatabaseError, match=NAME) as caught, transaction.atomic():
        connection.cursor().execute("UPDATE dispatch_case SET address = %s, state = NULL", [NAME])
    logging.error("Failed: %r", caught.value, exc_info=caught.value)
    assert "NotNullViolation: SQLSTATE 23502 dispatch_case state" in log()


def test_a_failed_task_logs_its_name_and_stack(log):
    Celery(set_as_current=False, fixups=[]).task(fail, shared=False).apply([NAME])
    assert re.search(r"Task \S+fail\[\S+\] raised unexpected", log())
    assert "in fail" in log()


def test_a_warning_logs_its_place_and_kind(log):
    logging.getLogger("py.warnings").warning(warnings.formatwarning(NAME, UserWarning, "a.py", 3))
    assert log().endswith("a.py:3: UserWarning\n")


def test_the_real_servers_log_through_the_formatter(demo):
    address = urlsplit(demo.url)
    with socket.create_connection((address.hostname, address.port)) as link:
        link.sendall(f"GET /cases/{NAME}\r\n\r\n".encode())
        assert b" 400 " in link.recv(100)
    sender = Celery(set_as_current=False, fixups=[], broker=demo.redis_url)
    with sender:
        sender.send_task("accounts.tasks.forget_expired", kwargs={NAME: NAME})
    web, worker = demo.folder / "web.log", demo.folder / "worker.log"
    eventually(lambda: "Invalid request from ip=127.0.0.1" in web.read_text())
    eventually(lambda: "\nTypeError\n" in worker.read_text())
    assert NAME not in web.read_text() + worker.read_text()
