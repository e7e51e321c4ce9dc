from typing import Any

from django.core import checks
from django.core.management.commands import check

from vigie import privileges, startup


@checks.register(checks.Tags.security, deploy=True)
def _settings(**kwargs: Any) -> list[checks.CheckMessage]:
    found = [*startup.problems(), *startup.seal_folder_problems()]
    return [checks.Error(problem, id="vigie.E001") for problem in found]


@checks.register(checks.Tags.security, deploy=True)
def _role(**kwargs: Any) -> list[checks.CheckMessage]:
    hint = "It could get round the audit trail's guards. See deploy/roles.sql."
    return [
        checks.Warning(f"The database role {power}.", hint, id="vigie.W001")
        for power in (privileges.excess() if kwargs.get("databases") else ())
    ]


class Command(check.Command):
    help = "Check the installation. --deploy adds the settings, and --database default the role."
