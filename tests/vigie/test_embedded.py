import shutil
import tempfile
from pathlib import Path

import psycopg
import pytest

from vigie.embedded import postgres_programs
from vigie.embedded.postgres import postgres
from vigie.embedded.processes import StartError


@pytest.fixture
def install(monkeypatch):
    """A machine with no PostgreSQL, on which to put one that only names itself and fails."""
    # Not under tmp_path, which is closed to the user that root borrows.
    with tempfile.TemporaryDirectory() as name:
        root = Path(name)
        root.chmod(0o755)
        monkeypatch.setattr(postgres_programs, "DEBIAN", root)
        monkeypatch.setenv("PATH", name)

        def install(version):
            folder = root / str(version) / "bin"
            folder.mkdir(parents=True)
            (folder / "postgres").write_text(f"#!/bin/sh\necho PostgreSQL {version}.1; exit 1\n")
            (folder / "postgres").chmod(0o755)
            shutil.copy(folder / "postgres", folder / "initdb")

        yield install


def test_the_machines_own_postgresql_comes_first(tmp_path, install):
    install(15)
    install(17)
    with pytest.raises(StartError, match=r"PostgreSQL 17\.1"), postgres(tmp_path, "secret"):
        pass


def test_the_extra_stands_in_and_its_data_outlasts_the_arrival_of_another_version(
    tmp_path, install
):
    install(14)
    with postgres(tmp_path, "secret") as (_, url), psycopg.connect(url) as connection:
        connection.execute("CREATE TABLE kept AS SELECT 112")
    install(17)
    with postgres(tmp_path, "secret") as (_, url), psycopg.connect(url) as connection:
        assert connection.execute("TABLE kept").fetchall() == [(112,)]


def test_data_of_a_version_that_is_gone_names_it(tmp_path, install):
    (tmp_path / "postgres").mkdir()
    (tmp_path / "postgres/PG_VERSION").write_text("15\n")
    with pytest.raises(StartError, match="written by PostgreSQL 15"), postgres(tmp_path, "secret"):
        pass
