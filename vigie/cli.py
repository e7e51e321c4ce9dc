"""The `vigie` command: Django's own, with a message in place of a traceback."""

import os
import sys
from typing import Any

from django.core.exceptions import ImproperlyConfigured
from django.core.management import execute_from_command_line
from django.db import DatabaseError
from django.db.backends.signals import connection_created

from audit.locks import NO_LIMITS

UNDEFINED_TABLE = "42P01"


def lift_limits(connection: Any, **kwargs: Any) -> None:
    """A migration, a restore or a verification may rightly take hours."""
    with connection.cursor() as cursor:
        cursor.execute(NO_LIMITS)


def main() -> None:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "vigie.settings")
    connection_created.connect(lift_limits)
    try:
        execute_from_command_line(["vigie", *sys.argv[1:]])
        sys.stdout.flush()
    except ImproperlyConfigured as error:
        if "settings.DATABASES" in str(error):
            sys.exit("vigie: this command needs a database. Set DATABASE_URL.")
        sys.exit(f"vigie: {error}")
    except DatabaseError as error:
        # The lines after the server's first may quote a row.
        diagnosis = getattr(error.__cause__, "diag", None)
        cause = diagnosis and diagnosis.message_primary
        if diagnosis and diagnosis.sqlstate == UNDEFINED_TABLE:
            cause = f"{cause}. Run `vigie migrate` first."
        sys.exit(f"vigie: the database cannot be used: {cause or error}")
    except BrokenPipeError:
        # The reader has gone, as with `| head`. Python would complain again on its last flush.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        sys.exit(141)
    except KeyboardInterrupt:
        sys.exit(130)
