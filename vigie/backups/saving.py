"""Back up a centre while it works."""

import subprocess
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import NamedTuple
from zipfile import ZipFile

from django.db import connection, transaction
from django.db.migrations.recorder import MigrationRecorder
from django.utils import timezone

from audit import seals
from audit.seal_folder import SealFolder

from . import archive, tools
from .archive import BackupError, Manifest


class Moment(NamedTuple):
    """The database and the seal folder as they were at one instant."""

    snapshot: str
    keys: dict[Path, bytes]
    seal_bytes: int


def back_up(path: Path, folder: SealFolder) -> None:
    if path.exists():
        raise BackupError(f"{path} exists already.")
    pg_dump = tools.find("pg_dump")
    with _moment(folder) as moment, archive.private_file(path) as file, ZipFile(file, "w") as out:
        manifest = Manifest(
            format=1,
            made_at=timezone.now(),
            pg_dump=pg_dump.version,
            migrations=sorted(MigrationRecorder(connection).applied_migrations()),
            members={},
        )

        def add(name: str, content: Iterator[bytes]) -> None:
            manifest.members[name] = archive.add(out, name, content)

        options = ("--format=custom", f"--snapshot={moment.snapshot}")
        with tools.running(pg_dump, *options, stdout=subprocess.PIPE) as process:
            assert process.stdout
            add(archive.DATABASE, archive.chunks(process.stdout))
        if secret := archive.secret_key():
            add(archive.SECRET, iter([secret]))
        for key, content in moment.keys.items():
            add(archive.name_of(key), iter([content]))
        if moment.seal_bytes:
            # The file only grows, so its start is still what it was then.
            with folder.seals.open("rb") as source:
                add(archive.name_of(folder.seals), archive.chunks(source, moment.seal_bytes))
        archive.add(out, archive.MANIFEST, [manifest.model_dump_json(indent=2).encode()])


@contextmanager
def _moment(folder: SealFolder) -> Iterator[Moment]:
    """Sealing waits while the snapshot is taken, and nothing else does."""
    with ExitStack() as stack:
        with _no_sealing():
            stack.enter_context(transaction.atomic())
            with connection.cursor() as cursor:
                cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY")
                cursor.execute("SET LOCAL idle_in_transaction_session_timeout = 0")
                cursor.execute("SELECT pg_export_snapshot()")
                (snapshot,) = cursor.fetchone()
            paths = (folder.public_keys, folder.private_key)
            keys = {path: path.read_bytes() for path in paths if path.exists()}
            moment = Moment(snapshot, keys, folder.size)
        newest = seals.newest()
        if newest and newest.statement.get("key") not in folder.trusted():
            raise BackupError(f"{folder.path} does not hold the keys of this database's seals.")
        yield moment


@contextmanager
def _no_sealing() -> Iterator[None]:
    """The lock of `trail.lock`, from a second connection: it must come before the snapshot."""
    other = connection.copy()
    try:
        with other.cursor() as cursor:
            cursor.execute("SELECT pg_advisory_lock(hashtextextended(%s, 0))", [seals.LOCK])
            yield
    finally:
        other.close()
