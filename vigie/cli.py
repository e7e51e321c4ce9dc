"""The `vigie` command: Django's own, with a message in place of a traceback."""

import os
import sys

from django.core.exceptions import ImproperlyConfigured
from django.core.management import execute_from_command_line
from django.db import DatabaseError


def main() -> None:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "vigie.settings")
    try:
        execute_from_command_line(["vigie", *sys.argv[1:]])
        sys.stdout.flush()
    except ImproperlyConfigured as error:
        if "settings.DATABASES" in str(error):
            sys.exit("vigie: this command needs a database. Set DATABASE_URL.")
        sys.exit(f"vigie: {error}")
    except DatabaseError as error:
        sys.exit(f"vigie: the database cannot be used: {error}")
    except BrokenPipeError:
        # The reader has gone, as with `| head`. Python would complain again on its last flush.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        sys.exit(141)
    except KeyboardInterrupt:
        sys.exit(130)
