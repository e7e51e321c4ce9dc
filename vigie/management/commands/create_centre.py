from typing import Any

from django.conf import settings
from django.core.exceptions import ValidationError
from django.core.management.base import BaseCommand, CommandError, CommandParser
from django.db import transaction
from django.utils import translation
from django.utils.translation import gettext as _

from accounts.actions import create_centre, create_user
from accounts.roles import Role
from protocols.actions.drafting import draft_rulebook
from protocols.engine import files
from vigie.management.passwords import read_password

CENTRE = ("code", "name", "rulebook", "time_zone", "language", "phone_region")


class Command(BaseCommand):
    help = (
        "Create a centre and its administrator, and load its rulebook as drafts."
        " The password is asked for, or read from standard input."
    )
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        def add(name: str, meaning: str, **options: Any) -> None:
            parser.add_argument(name, required=True, help=meaning, **options)

        add("--code", "2 to 6 capitals or digits. It starts each case's reference, for good")
        add("--name", "the centre's name")
        add("--rulebook", "the shipped rulebook to start from", choices=files.shipped_keys())
        add("--time-zone", "such as Europe/Brussels")
        add("--language", "of the pages", choices=[code for code, _name in settings.LANGUAGES])
        add("--phone-region", "such as BE")
        add("--username", "the administrator's")
        add("--full-name", "the administrator's")

    def handle(self, *args: Any, **options: Any) -> None:
        for name in (*CENTRE, "username", "full_name"):
            if not options[name].replace("\xa0", " ").isprintable():
                raise CommandError(f"{_option(name)} holds a character that cannot be stored.")
        person = {name: options[name] for name in ("username", "full_name")}
        password, book = read_password(), files.shipped(options["rulebook"])
        try:
            with transaction.atomic():
                centre = create_centre(**{name: options[name] for name in CENTRE})
                user = create_user(None, centre, person | {"roles": [Role.ADMINISTRATOR]}, password)
                with translation.override(centre.language):
                    amendment = draft_rulebook(None, centre, book, _("The centre’s first rulebook"))
        except ValidationError as error:
            faults = (
                f"{_option(name)}: {' '.join(texts)}" for name, texts in error.message_dict.items()
            )
            raise CommandError("\n  ".join(["nothing was created.", *faults])) from None
        self.stdout.write(
            f"Created {centre} ({centre.code}) and its administrator, {user.username}.\n"
            f"{len(book.protocols)} protocols wait as drafts at {amendment.get_absolute_url()}\n"
            "No call can be taken until a medical director has reviewed and published them.\n"
            "Sign in and add one under Administration."
        )


def _option(field: str) -> str:
    return "--" + field.replace("_", "-")
