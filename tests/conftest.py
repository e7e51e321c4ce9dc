import os
import secrets
import shutil

import pytest
from django.conf import settings
from hypothesis import HealthCheck
from hypothesis import settings as hypothesis_settings
from rest_framework.test import APIClient

from accounts.models import Centre, User
from accounts.roles import Role
from dispatch.actions.cases import open_case
from protocols.engine import files
from vigie.embedded.postgres import postgres
from vigie.settings import database

from . import factories
from .demo import Demo

hypothesis_settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=300,
    suppress_health_check=list(HealthCheck),
)
hypothesis_settings.load_profile("seeded")


def pytest_addoption(parser):
    parser.addoption("--require-browser", action="store_true", help="fail if there is no Chromium")


@pytest.fixture(scope="session")
def chromium_path(request):
    for name in ("chromium", "chromium-browser", "google-chrome"):
        if path := shutil.which(name):
            return path
    give_up = pytest.fail if request.config.getoption("--require-browser") else pytest.skip
    give_up("there is no Chromium on PATH")


@pytest.fixture(scope="session")
def database_url(tmp_path_factory):
    if url := os.environ.get("DATABASE_URL"):
        yield url
    else:
        with postgres(tmp_path_factory.mktemp("postgres"), secrets.token_hex(8)) as (_, url):
            yield url


@pytest.fixture(scope="session")
def django_db_modify_db_settings(database_url):
    settings.DATABASES["default"].update(database(database_url))


@pytest.fixture(scope="session")
def django_db_setup(django_db_setup, django_db_blocker):
    """Two centres with one user a role. Each test's own changes are rolled back."""
    with django_db_blocker.unblock():
        for code, language in (("AAA", "en"), ("BBB", "nl")):
            centre = factories.centre(code, language)
            for role in Role.values:
                factories.user(centre, role)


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
def api(taker):
    client = APIClient()
    client.default_format = "json"
    client.credentials(HTTP_AUTHORIZATION=f"Token {factories.token(taker)}")
    return client


@pytest.fixture
def url(case):
    return f"/api/v1/cases/{case.reference}/"


@pytest.fixture(scope="session")
def demo(tmp_path_factory):
    """`vigie demo` itself: real PostgreSQL, Redis, web server, worker and scheduler."""
    with Demo(tmp_path_factory.mktemp("demo")) as running:
        yield running
