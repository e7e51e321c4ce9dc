import io
import re

import pytest
from django.core.management import CommandError, call_command
from django.urls import get_resolver

from accounts.models import Centre, User
from accounts.roles import Role
from protocols.editions import rulebook_in_force
from protocols.engine import files
from protocols.models import Amendment
from tests import factories
from tests.audit.sealing import faults

pytestmark = pytest.mark.slow

OPTIONS = {
    "code": "NEW",
    "name": "New centre",
    "rulebook": "fr",
    "time_zone": "Europe/Paris",
    "language": "en",
    "phone_region": "FR",
    "username": "first",
    "full_name": "First administrator",
}


@pytest.fixture
def create(db, monkeypatch):
    def run(password=factories.PASSWORD, **options):
        monkeypatch.setattr("sys.stdin", io.StringIO(password + "\n"))
        call_command("create_centre", **OPTIONS | options)
        return Centre.objects.get(code="NEW")

    return run


def pages(resolver, prefix="/"):
    for entry in resolver.url_patterns:
        path = prefix + str(entry.pattern)
        if hasattr(entry, "url_patterns"):
            yield from pages(entry, path)
        elif "<" not in path and "schema" not in path:
            yield path


def test_the_director_publishes_the_drafts_and_a_call_is_taken(create, client):
    centre = create()
    assert User.objects.get(username="first").check_password(factories.PASSWORD)
    taker, director = (factories.user(centre, role) for role in ("call_taker", "medical_director"))
    client.force_login(taker)
    refused = client.post("/cases/new/")
    assert (refused.status_code, "on paper" in refused.text) == (409, True)
    assert client.get("/protocols/").status_code == 409

    client.force_login(director)
    drafts = Amendment.objects.get(centre=centre).get_absolute_url()
    home = client.get("/").text
    assert drafts in home
    assert "deferred, doctors" in home
    for page in ("/protocols/", "/protocols/review/", "/protocols/COVID/"):
        assert "This is a draft" in client.get(page).text
    client.post(drafts, {"step": "submit"})
    seen = re.search(r'name="seen" value="(\w+)"', client.get(drafts + "review/").text)[1]
    client.post(drafts + "review/", {"publish": "", "reason": "Read", "seen": seen})
    assert rulebook_in_force(centre.pk).nodes.keys() == files.shipped("fr").nodes.keys()
    assert "This is a draft" not in client.get("/protocols/").text

    client.force_login(taker)
    assert "/cases/NEW-" in client.post("/cases/new/").url
    assert faults() == {}


@pytest.mark.ignore_template_errors
def test_no_page_fails_while_there_is_no_rulebook(create, client):
    roles = [role for role in Role.values if role != Role.PARTNER]
    values = {"username": "everyone", "full_name": "Everyone", "roles": roles}
    client.force_login(factories.create_user(None, create(), values, None))
    answers = {path: client.get(path) for path in pages(get_resolver())}
    assert [path for path, answer in answers.items() if answer.status_code >= 500] == []
    for path in ("/", "/board/", "/figures/", "/admin/dispatch/unit/add/"):
        assert "No call can be taken yet" in answers[path].text


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"password": ""}, "no password"),
        ({"password": "short"}, "at least 12"),
        ({"code": "AAA"}, "--code: .* already exists"),
        ({"time_zone": "Paris"}, "--time-zone: Enter a time zone"),
        ({"name": "\udcff"}, "--name holds"),
        ({"username": "AAA.doctor"}, "--username: .* already exists"),
    ],
)
def test_a_fault_is_named_and_nothing_is_left(create, options, cause):
    with pytest.raises(CommandError, match=cause):
        create(**options)
    assert not Centre.objects.filter(code="NEW").exists()


def test_a_sole_administrator_gets_a_new_password_by_command(create, monkeypatch):
    create()
    monkeypatch.setattr("sys.stdin", io.StringIO("a quite different phrase\n"))
    call_command("changepassword", "first")
    assert User.objects.get(username="first").check_password("a quite different phrase")
    assert faults() == {}
    with pytest.raises(CommandError, match="no member of staff named second"):
        call_command("changepassword", "second")
    with pytest.raises(CommandError, match="create_centre"):
        call_command("createsuperuser")
