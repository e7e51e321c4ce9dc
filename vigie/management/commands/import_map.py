from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser

from accounts.models import Centre
from audit.conflicts import Conflict
from dispatch.sites import without_travel_times
from places.actions import import_map
from places.entries import MapError
from places.files import Given
from vigie.demo.commands import run_in_demo
from vigie.demo.folder import DataFolder
from vigie.embedded.processes import StartError


class Command(BaseCommand):
    help = (
        "Import address registers and OpenStreetMap extracts, plain or compressed."
        " Registers replace all of the centre's addresses, and extracts all of its roads."
    )
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("files", metavar="FILE", type=Path, nargs="+")
        parser.add_argument("--centre", required=True, metavar="CODE", help="the centre's code")
        parser.add_argument("--data-dir", type=Path, help="a demo's folder, running or not")

    def handle(self, *args: Any, **options: Any) -> None:
        files, code = options["files"], options["centre"]
        try:
            if options["data_dir"]:
                command = ["import_map", f"--centre={code}", "--", *map(str, files)]
                raise SystemExit(run_in_demo(DataFolder(options["data_dir"]), command))
            self._import(files, code)
        except BrokenPipeError:
            raise
        except MapError as error:
            cause = f"{error.name}: {error}" if error.name else error
            raise CommandError(f"nothing was imported. {cause}") from None
        except (Conflict, StartError, OSError) as error:
            raise CommandError(f"nothing was imported. {error}") from None

    def _import(self, files: list[Path], code: str) -> None:
        codes = sorted(Centre.objects.values_list("code", flat=True))
        if code.upper() not in codes:
            raise CommandError(f"there is no centre {code!r}. The centres are: {', '.join(codes)}.")
        centre = Centre.objects.get(code=code.upper())
        given = [Given(_printable(path.name), path) for path in files]
        done = import_map(None, centre, given, self._show_progress)
        self.stdout.write(f"Imported for {centre}: {done}")
        for label, count in done.summary:
            self.stdout.write(f"  {label}: {count:,}")
        for site in without_travel_times(centre.pk):
            self.stdout.write(f"{site.name}: no travel time. {site.cause}")

    def _show_progress(self, share: float) -> None:
        if self.stdout.isatty():
            self.stdout.write(f"{share:.0%}", ending="\r")
            self.stdout.flush()


def _printable(name: str) -> str:
    """A file's name may be in any encoding."""
    return name.encode(errors="replace").decode()
