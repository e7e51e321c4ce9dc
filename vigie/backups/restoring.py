"""Restore a backup into an empty database. No file of the seal folder is ever overwritten."""

import shutil
import subprocess
from pathlib import Path
from typing import NamedTuple
from zipfile import ZipFile

from django.core.management import call_command
from django.db import connection
from django.db.migrations.loader import MigrationLoader

from audit import seals
from audit.models import Keeper
from audit.seal_folder import SealFolder
from vigie import privileges

from . import archive, tools
from .archive import BackupError, Manifest

# References given out after the backup may be on paper, or with a partner. This is half of the
# 10,000 numbers that they go round, so that those cases' numbers are not given again that day.
SKIPPED_REFERENCES = 5000


class Restored(NamedTuple):
    manifest: Manifest
    lost_seals: int
    secret_differs: bool


def restore(path: Path, folder: SealFolder) -> Restored:
    _check_database()
    with archive.checked(path) as (source, manifest):
        _check_release(manifest)
        pg_restore = tools.find("pg_restore", manifest.pg_dump)
        # These first: if the database then fails, the same command can be run again.
        for file in missing_files(manifest, folder):
            folder.path.mkdir(mode=0o700, parents=True, exist_ok=True)
            with source.open(archive.name_of(file)) as member, archive.private_file(file) as copy:
                shutil.copyfileobj(member, copy)
        _load(pg_restore, source)
    call_command("migrate", interactive=False, skip_checks=True, verbosity=0)
    with connection.cursor() as cursor:
        skip = "SELECT setval('dispatch_reference', nextval('dispatch_reference') + %s)"
        cursor.execute(skip, [SKIPPED_REFERENCES])
        cursor.execute("ANALYZE")
    # The machines that sealed then may be gone. Those that remain will report again.
    Keeper.objects.all().delete()
    seals.file_newest(folder)
    filed, stored = folder.last(), seals.newest()
    lost = (filed.number if filed else 0) - (stored.number if stored else 0)
    secret = manifest.members.get(archive.SECRET)
    differs = secret not in (None, archive.measure([archive.secret_key()]))
    return Restored(manifest, max(lost, 0), differs)


def _check_database() -> None:
    if tables := connection.introspection.table_names(include_views=True):
        raise BackupError(
            f"the database {connection.settings_dict['NAME']} is not empty: it has"
            f" {len(tables)} table(s). Restore into a new one, before any `migrate`."
        )
    if not privileges.may_create_tables():
        raise BackupError("this role may not create tables. Use the owner's DATABASE_URL.")


def _check_release(manifest: Manifest) -> None:
    loader = MigrationLoader(None)
    for app, name in manifest.migrations:
        if app in loader.migrated_apps and (app, name) not in loader.disk_migrations:
            raise BackupError(f"the backup is from a later release, which has {app}.{name}.")


def missing_files(manifest: Manifest, folder: SealFolder) -> list[Path]:
    """A folder that outlived the database is the evidence of what was lost, so it stays."""
    missing, rotated = [], False
    # The first two only grow, so each must begin with the backup's copy.
    for file in (folder.public_keys, folder.seals, folder.private_key):
        saved = manifest.members.get(archive.name_of(file))
        if saved and not file.exists():
            # A key that was retired since must stay destroyed.
            if not (file == folder.private_key and rotated):
                missing.append(file)
        elif saved and file != folder.private_key:
            with file.open("rb") as present:
                if archive.measure(archive.chunks(present, saved.size)) != saved:
                    raise BackupError(
                        f"{file} is damaged, older than the backup, or another centre's."
                        " Keep it elsewhere, and restore with an empty VIGIE_SEAL_DIR."
                    )
                rotated |= file == folder.public_keys and bool(present.read(1))
    return missing


def _load(pg_restore: tools.Tool, source: ZipFile) -> None:
    """Whoever restores owns the tables, and the new database's default privileges apply."""
    options = ("--single-transaction", "--no-owner", "--no-privileges", "--no-comments")
    with (
        source.open(archive.DATABASE) as dump,
        tools.running(pg_restore, *options, stdin=subprocess.PIPE) as process,
    ):
        assert process.stdin
        shutil.copyfileobj(dump, process.stdin)
