from pathlib import Path
from typing import Any

from django.core.management import call_command
from django.core.management.base import BaseCommand, CommandError, CommandParser
from django.db import connection
from django.db.migrations.executor import MigrationExecutor

from accounts.models import Centre
from audit import seal_folder, seals
from vigie.demo import seed
from vigie.demo.folder import DataFolder


class Command(BaseCommand):
    help = "Migrate and fill the demo's database. `vigie demo` runs this."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("folder", type=Path)

    def handle(self, *args: Any, **options: Any) -> None:
        if Centre._meta.db_table in connection.introspection.table_names():
            codes = [plan["centre"]["code"] for plan in seed.centres()]
            if Centre.objects.exclude(code__in=codes).exists():
                raise CommandError("this database holds a real centre: the demo will not touch it.")
        executor = MigrationExecutor(connection)
        if executor.migration_plan(executor.loader.graph.leaf_nodes()):
            call_command("migrate", interactive=False, skip_checks=True)
        folder = DataFolder(options["folder"])
        state = folder.secrets()
        suspect = seals.refused().exists()
        folder.write("secrets.json", state | {"accounts": seed.seed(state["accounts"])})
        # Invented history is backdated, which the seals of an earlier start would take for forgery.
        if not suspect and seals.refused().exists():
            seals.seal_all(seal_folder.required(), {"reason": "The demo added invented history."})
