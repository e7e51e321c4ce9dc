import gc
import os
import secrets
from datetime import UTC, datetime

import psycopg
import pytest
import time_machine
from django.conf import settings
from django.utils import translation
from hypothesis import HealthCheck
from hypothesis import settings as hypothesis_settings
from rest_framework.test import APIClient

from accounts.models import Centre, User
from accounts.roles import Role
from dispatch.actions.cases import open_case
from dispatch.models import Unit
from protocols.engine import files
from vigie.embedded.postgres import postgres
from vigie.settings import database

from . import factories
from .demo import Demo, find_chromium
from .places import river

hypothesis_settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=150,
    suppress_health_check=list(HealthCheck),
)
hypothesis_settings.load_profile("seeded")


def pytest_addoption(parser):
    parser.addoption("--require-browser", action="store_true", help="fail if there is no Chromium")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """The tests of the shared demo are slow. They mostly wait, so one process runs them all."""
    for item in items:
        if "demo" in item.fixturenames:
            item.add_marker(pytest.mark.slow)
            item.add_marker(pytest.mark.xdist_group("demo"))


def pytest_collection_finish():
    """As in `vigie.wsgi`: the collector would spend much of the run going through loaded code."""
    gc.freeze()
    gc.set_threshold(100_000, 10, 10)


@pytest.fixture(scope="session")
def chromium_path(request):
    if path := find_chromium():
        return path
    give_up = pytest.fail if request.config.getoption("--require-browser") else pytest.skip
    give_up("there is no Chromium on PATH")


@pytest.fixture(scope="session")
def database_url(tmp_path_factory):
    if url := os.environ.get("DATABASE_URL"):
        yield url
    else:
        with postgres(tmp_path_factory.mktemp("postgres"), secrets.token_hex(8)) as (_, url):
            with psycopg.connect(url, autocommit=True) as connection:
                # Its data is thrown away, so it need not wait for the disk.
                connection.execute("ALTER SYSTEM SET fsync = off")
                connection.execute("SELECT pg_reload_conf()")
            yield url


@pytest.fixture(scope="session")
def django_db_modify_db_settings(database_url, worker_id):
    config = database(database_url)
    settings.DATABASES["default"].update(config)
    settings.DATABASES["default"]["TEST"]["NAME"] = f"test_{config['NAME']}_{worker_id}"


@pytest.fixture(scope="session")
def django_db_setup(django_db_setup, django_db_blocker):
    """Three centres, each with one user a role and a fleet. A test's changes are rolled back."""
    with django_db_blocker.unblock():
        for code, language in (("AAA", "en"), ("BBB", "nl")):
            centre = factories.centre(code, language)
            users = {role: factories.user(centre, role) for role in Role.values}
            factories.fleet(centre, users["crew"])
        factories.french_centre()


@pytest.fixture(autouse=True)
def in_english():
    """A request leaves its language active in this thread."""
    with translation.override("en"):
        yield


@pytest.fixture(scope="session")
def be():
    return files.shipped("be")


@pytest.fixture
def centre(db):
    return Centre.objects.get(code="AAA")


@pytest.fixture
def staff(db):
    return lambda role, code="AAA": User.objects.get(username=f"{code}.{role}")


@pytest.fixture
def taker(staff):
    return staff("call_taker")


@pytest.fixture
def case(taker):
    return open_case(taker)


@pytest.fixture
def api_as(staff):
    def connect(role):
        client = APIClient()
        client.default_format = "json"
        client.credentials(HTTP_AUTHORIZATION=f"Token {factories.token(staff(role))}")
        return client

    return connect


@pytest.fixture
def api(api_as):
    return api_as("call_taker")


@pytest.fixture
def unit(db):
    """The id of a unit, by its name in `factories.fleet`."""
    return lambda name, code="AAA": Unit.objects.get(name=f"{name} {code}").pk


@pytest.fixture
def clock():
    with time_machine.travel(datetime(2026, 7, 1, 10, tzinfo=UTC)) as traveller:
        yield traveller


@pytest.fixture
def url(case):
    return f"/api/v1/cases/{case.reference}/"


@pytest.fixture(scope="session")
def demo(tmp_path_factory):
    """`vigie demo` itself: real PostgreSQL, Redis, web server, worker and scheduler."""
    with Demo(tmp_path_factory.mktemp("demo")) as running:
        yield running


@pytest.fixture
def river_map(centre, tmp_path):
    """See tests/places/river.py."""
    files = river.register(tmp_path / "ban.csv"), river.extract(tmp_path / "roads.osm")
    return river.load(centre, *files)
