"""Whether the database is ready for this release. It may have a later release's migrations too."""

import pkgutil
from pathlib import Path

from django.apps import apps
from django.db import connection
from django.db.migrations.recorder import MigrationRecorder

from . import static_sets

_is_ready = False


def missing_migrations() -> list[str]:
    """By the names of the files: loading them would slow every start."""
    shipped = {
        (app.label, module.name)
        for app in apps.get_app_configs()
        for module in pkgutil.iter_modules([str(Path(app.path, "migrations"))])
        if module.name[0].isdigit()
    }
    applied = MigrationRecorder(connection).applied_migrations()
    return sorted(f"{app}.{name}" for app, name in shipped.difference(applied))


def get_ready() -> bool:
    """For a web server. Migrations are not undone, so once it is ready it asks no more."""
    global _is_ready
    if not _is_ready and not missing_migrations():
        static_sets.share()
        _is_ready = True
    return _is_ready
