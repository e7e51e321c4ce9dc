"""`make dev`, on a copy of the source that the tests may edit."""

import shutil
import threading
from pathlib import Path

import pytest
import requests

from tests.demo import Demo, eventually
from vigie.demo.reloading import PACKAGES

ROOT = Path(__file__).parents[2]
pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("dev")]


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    copy = tmp_path_factory.mktemp("source")
    for package in PACKAGES:
        shutil.copytree(ROOT / package, copy / package)
    return copy


@pytest.fixture(scope="module")
def dev(source, tmp_path_factory):
    with Demo(tmp_path_factory.mktemp("dev"), options=["--dev"], PYTHONPATH=str(source)) as demo:

        def read_terminal():
            for line in demo.process.stdout:
                demo.output += line

        reader = threading.Thread(target=read_terminal)
        reader.start()
        yield demo
        demo.process.terminate()
        reader.join()


@pytest.fixture
def get(dev):
    with requests.Session() as browser:
        browser.trust_env = False
        token = browser.get(f"{dev.url}/sign-in/").cookies["csrftoken"]
        browser.post(f"{dev.url}/demo/sign-in/be.dispatcher/", headers={"X-CSRFToken": token})

        def fetch(path):
            try:
                return browser.get(dev.url + path, timeout=60)
            except requests.ConnectionError:
                # It was being answered when the server stopped.
                return browser.get(dev.url + path, timeout=60)

        yield fetch


def append(path, text):
    path.write_text(path.read_text() + text)


@pytest.mark.parametrize(
    ("file", "path"),
    [
        ("vigie/templates/base.html", "/board/"),
        ("dispatch/templates/room/case_row.html", "/board/state/"),
        ("dispatch/static/room/room.css", "/static/room/room.css"),
    ],
)
def test_a_template_or_a_static_file_shows_with_no_restart(dev, source, get, file, path):
    servers, mark = dev.processes("gunicorn"), f"edited {file}"
    before = get(path)
    assert (before.status_code, mark in before.text) == (200, False)
    append(source / file, mark)
    assert eventually(lambda: mark in get(path).text, seconds=5)
    assert dev.processes("gunicorn") == servers


def test_a_browser_keeps_no_static_file(get):
    assert "max-age=0" in get("/static/room/room.css").headers["Cache-Control"]


def test_new_code_is_loaded_and_its_error_is_shown_in_full(dev, source, get):
    workers = set(dev.processes("worker"))
    assert "Using the URLconf" in get("/failing/").text
    view = 'lambda request: int("not a number")'
    append(source / "vigie/demo/urls.py", f'urlpatterns.append(path("failing/", {view}))\n')
    eventually(lambda: get("/failing/").status_code == 500, seconds=60)
    page = get("/failing/")
    assert "invalid literal for int()" in page.text
    assert "Content-Security-Policy" not in page.headers
    assert "Content-Security-Policy" in get("/board/").headers
    assert eventually(lambda: "web | ValueError: invalid literal for int()" in dev.output)
    assert eventually(lambda: (now := set(dev.processes("worker"))) and not now & workers)


def test_code_that_cannot_load_is_named_and_can_be_mended(dev, source, get):
    models = source / "audit/models.py"
    sound = models.read_text()
    append(models, "def broken(:\n")
    eventually(lambda: "worker stopped" in dev.output, seconds=60)
    assert "SyntaxError" in dev.output
    page = get("/board/")
    assert (page.status_code, "def broken(:" in page.text) == (500, True)
    models.write_text(sound)
    eventually(lambda: get("/board/").status_code == 200, seconds=60)
    assert eventually(lambda: dev.processes("worker"))
    assert dev.output.count("worker stopped") == 1
